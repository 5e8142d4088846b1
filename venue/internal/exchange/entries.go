package exchange

import (
	"slices"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// The values of MDEntryType and of MDUpdateAction.
const (
	entryBid, entryOffer, entryTrade    = "0", "1", "2"
	actionNew, actionChange, actionDrop = "0", "1", "2"
)

const (
	maxDepth   = 200 // levels on a side
	maxEntries = 100 // in one update
)

func capped(depth int) int {
	if depth == 0 {
		return maxDepth
	}
	return min(depth, maxDepth)
}

// level is all that is on display at one price. Orders are anonymous, and the quote is not (art. 3).
type level struct {
	book.Level
	specialist trading.Member // if its quote is there
	flagged    bool
}

// display returns the bids and the offers, best first.
func display(b book.View, depth int) (sides [2][]level) {
	q, _ := b.CurrentQuote()
	for i, own := range [...]trading.QuoteSide{q.Bid, q.Ask} {
		for _, l := range b.Depth([...]trading.Side{trading.Buy, trading.Sell}[i], depth) {
			shown := level{Level: l}
			if l.Price == own.Price {
				shown.specialist, shown.flagged = b.Instrument().Specialist, q.RFE
			}
			sides[i] = append(sides[i], shown)
		}
	}
	return sides
}

// pick returns the levels that a watch has asked for.
func (w *watch) pick(sides [2][]level) (levels []level) {
	for i, entryType := range [...]string{entryBid, entryOffer} {
		if strings.Contains(w.types, entryType) {
			levels = append(levels, sides[i][:min(len(sides[i]), capped(w.depth))]...)
		}
	}
	return levels
}

func (l *level) entryType() string {
	if l.Side == trading.Buy {
		return entryBid
	}
	return entryOffer
}

func (l *level) addTo(m *fix.Message) {
	m.Add(fix.MDEntryPx, l.Price.String()).Add(fix.MDEntrySize, number(l.Quantity))
	if l.flagged {
		const nonFirm = "I"
		m.Add(fix.QuoteCondition, nonFirm)
	}
	m.Add(fix.MDEntryOriginator, string(l.specialist)).Add(fix.NumberOfOrders, number(l.Orders))
}

func addTrade(m *fix.Message, t *trading.Trade) {
	date, time, _ := strings.Cut(stamp(t.Time), "-")
	m.Add(fix.MDEntryPx, t.Price.String()).Add(fix.MDEntrySize, number(t.Quantity)).Add(fix.MDEntryDate, date).Add(fix.MDEntryTime, time)
}

// snapshot returns a W with the levels shown, and those of the events that are trades.
func (w *watch) snapshot(events []book.Event) fix.Message {
	trades := slices.DeleteFunc(slices.Clone(events), func(e book.Event) bool { return e.Kind != book.Traded || !strings.Contains(w.types, entryTrade) })
	m := fix.Message{Type: "W"}
	addInstrument(m.Add(fix.MDReqID, w.id), w.feed.isin).Add(fix.NoMDEntries, number(len(w.shown)+len(trades)))
	for i := range w.shown {
		w.shown[i].addTo(m.Add(fix.MDEntryType, w.shown[i].entryType()))
	}
	for i := range trades {
		addTrade(m.Add(fix.MDEntryType, entryTrade), &trades[i].Trade)
	}
	return m
}

// update returns the messages that take a watcher from what it has been shown to these levels.
func (w *watch) update(levels []level, trades []book.Event) (messages []fix.Message) {
	if !strings.Contains(w.types, entryTrade) {
		trades = nil
	}
	before := w.shown
	w.shown = levels
	switch {
	case len(trades) == 0 && slices.Equal(before, levels):
		return nil
	case w.whole:
		return []fix.Message{w.snapshot(trades)}
	}
	var entries []fix.Message
	entry := func(action, entryType, id string) *fix.Message {
		entries = append(entries, fix.Message{})
		return addInstrument(entries[len(entries)-1].Add(fix.MDUpdateAction, action).Add(fix.MDEntryType, entryType).Add(fix.MDEntryID, id), w.feed.isin)
	}
	for i := range trades {
		action := actionNew
		if trades[i].Kind == book.Busted {
			action = actionDrop
		}
		addTrade(entry(action, entryTrade, number(trades[i].Trade.Number)), &trades[i].Trade)
	}
	was, is := byPlace(before), byPlace(levels)
	for _, l := range before {
		if _, stays := is[l.place()]; !stays {
			entry(actionDrop, l.entryType(), l.id()).Add(fix.MDEntryPx, l.Price.String())
		}
	}
	for _, l := range levels {
		switch old, known := was[l.place()]; {
		case !known:
			l.addTo(entry(actionNew, l.entryType(), l.id()))
		case old != l:
			l.addTo(entry(actionChange, l.entryType(), l.id()))
		}
	}
	for part := range slices.Chunk(entries, maxEntries) {
		m := fix.Message{Type: "X"}
		m.Add(fix.MDReqID, w.id).Add(fix.NoMDEntries, number(len(part)))
		for _, e := range part {
			m.Fields = append(m.Fields, e.Fields...)
		}
		messages = append(messages, m)
	}
	return messages
}

func (l *level) place() book.Level { return book.Level{Side: l.Side, Price: l.Price} }

func (l *level) id() string { return l.Side.String() + "@" + l.Price.String() }

func byPlace(levels []level) map[book.Level]level {
	places := make(map[book.Level]level, len(levels))
	for _, l := range levels {
		places[l.place()] = l
	}
	return places
}
