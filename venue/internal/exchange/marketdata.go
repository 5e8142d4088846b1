package exchange

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// maxWatches is how many subscriptions to one instrument's data a member may have.
const maxWatches = 4

// marketData is who watches what. It reads only public events, and the book as it is displayed.
type marketData struct {
	feeds   map[trading.ISIN]*feed
	changed []*feed
	byID    map[requestKey][]*watch // by MDReqID
}

type feed struct {
	isin    trading.ISIN
	status  map[trading.Member]string // the SecurityStatusReqID
	watches []*watch
	// Since the last round: whether the book may have changed, and the trades and busts.
	changed bool
	trades  []book.Event
}

// watch is one subscription to one instrument.
type watch struct {
	feed   *feed
	member trading.Member
	id     string
	depth  int    // 0 for all levels
	types  string // the MDEntryTypes
	whole  bool   // each change is sent as a new snapshot
	shown  []level
}

func (d *marketData) feed(isin trading.ISIN) *feed {
	if d.feeds == nil {
		d.feeds, d.byID = map[trading.ISIN]*feed{}, map[requestKey][]*watch{}
	}
	if d.feeds[isin] == nil {
		d.feeds[isin] = &feed{isin: isin, status: map[trading.Member]string{}}
	}
	return d.feeds[isin]
}

func (d *marketData) drop(key requestKey) {
	for _, w := range d.byID[key] {
		w.feed.watches = slices.DeleteFunc(w.feed.watches, func(other *watch) bool { return other == w })
	}
	delete(d.byID, key)
}

func (d *marketData) forget(member trading.Member) {
	for key := range d.byID {
		if key.Member == member {
			d.drop(key)
		}
	}
	for _, f := range d.feeds {
		delete(f.status, member)
	}
}

// The values of MDReqRejReason.
var dataCodes = map[trading.Reason]string{trading.ErrUnknown: "0", trading.ErrDuplicate: "1", trading.ErrFull: "2", errUnsupported: "8"}

func (x *Exchange) marketDataRequest(m *message) action {
	m.need(fix.SubscriptionRequestType)
	key, kind := requestKey{Member: m.Member, ID: m.id(fix.MDReqID, true)}, m.oneOf(fix.SubscriptionRequestType, "012")
	if kind == unsubscribe {
		return answer(func() { x.data.drop(key) })
	}
	asked := watch{member: m.Member, id: key.ID, types: strings.Join(m.Message.All(fix.MDEntryType), ""), whole: m.oneOf(fix.MDUpdateType, "01") == "0"}
	if text := m.get(fix.MarketDepth); text != "" {
		depth, err := strconv.ParseUint(text, 10, 31)
		if err != nil {
			m.fail(fix.MarketDepth, badFormat, "is not a number of levels")
		}
		asked.depth = int(depth)
	}
	if asked.types == "" {
		asked.types = entryBid + entryOffer + entryTrade
	}
	if !strings.ContainsAny(asked.types, entryBid+entryOffer+entryTrade) {
		m.refuse(errUnsupported, "the venue has bids (269=0), offers (269=1) and trades (269=2)")
	}
	isins := m.isins()
	return answer(func() {
		x.checkWatches(m, key, isins, kind == subscribe)
		if m.refusal != nil {
			r := fix.Message{Type: "Y"}
			x.refuseMessage(m, *r.Add(fix.MDReqID, key.ID).Add(fix.MDReqRejReason, code(m.refusal, dataCodes, "")), m.refusal.Error())
			return
		}
		for _, isin := range isins {
			x.postpone(m.Member, func() { x.startWatch(asked, isin, kind == subscribe) })
		}
	})
}

func (x *Exchange) checkWatches(m *message, key requestKey, isins []trading.ISIN, lasting bool) {
	if x.data.byID[key] != nil {
		m.refuse(trading.ErrDuplicate, "the MDReqID is that of a subscription that is running")
	}
	for _, isin := range isins {
		if x.listed(m, isin) == nil || !lasting {
			continue
		}
		own := slices.DeleteFunc(slices.Clone(x.data.feed(isin).watches), func(w *watch) bool { return w.member != m.Member })
		if len(own) >= maxWatches {
			m.refuse(trading.ErrFull, "a member may have %d subscriptions to one instrument", maxWatches)
		}
	}
}

// startWatch sends a snapshot, and goes on from there if the watch is to last.
func (x *Exchange) startWatch(w watch, isin trading.ISIN, lasting bool) {
	w.feed = x.data.feed(isin)
	// The trades so far belong to those who were watching. If the market fails here, the round finds out.
	_ = x.publish()
	displays, err := x.displays([]*feed{w.feed}, w.depth)
	in := x.state.Instruments[isin]
	if err != nil || in == nil {
		return
	}
	var last []book.Event
	if in.LastTrade.Number != 0 {
		last = []book.Event{{Kind: book.Traded, Trade: in.LastTrade}}
	}
	w.shown = w.pick(displays[0])
	x.Gateway.Tell(w.member, w.snapshot(last))
	if key := (requestKey{Member: w.member, ID: w.id}); lasting {
		w.feed.watches, x.data.byID[key] = append(w.feed.watches, &w), append(x.data.byID[key], &w)
	}
}

func (x *Exchange) followData(e *book.Event) {
	f := x.data.feeds[e.ISIN]
	if f == nil || !e.Kind.IsPublic() {
		return
	}
	seen, _ := e.Public()
	if seen.Kind == book.PhaseChanged {
		for member, id := range f.status {
			x.Gateway.Tell(member, phaseMessage(id, seen.ISIN, seen.Phase, seen.Time, true))
		}
	}
	if len(f.watches) == 0 {
		return
	}
	if seen.Kind == book.Traded || seen.Kind == book.Busted {
		f.trades = append(f.trades, seen)
	}
	if !f.changed {
		f.changed, x.data.changed = true, append(x.data.changed, f)
	}
}

// publish sends each watcher what a round has changed.
func (x *Exchange) publish() error {
	changed := x.data.changed
	if len(changed) == 0 {
		return nil
	}
	x.data.changed = nil
	displays, err := x.displays(changed, 1)
	for i := 0; err == nil && i < len(changed); i++ {
		f := changed[i]
		for _, w := range f.watches {
			for _, m := range w.update(w.pick(displays[i]), f.trades) {
				x.Gateway.Tell(w.member, m)
			}
		}
		f.changed, f.trades = false, nil
	}
	return err
}

// displays returns the levels of some books, as deep as their watchers need and at least to depth.
func (x *Exchange) displays(feeds []*feed, depth int) ([][2][]level, error) {
	displays := make([][2][]level, len(feeds))
	return displays, x.Market.Do(x.ctx, func(v market.View) error {
		for i, f := range feeds {
			deepest := capped(depth)
			for _, w := range f.watches {
				deepest = max(deepest, capped(w.depth))
			}
			if b, err := v.Book(f.isin); err == nil { // one that has been freed shows nothing
				displays[i] = display(b, deepest)
			}
		}
		return nil
	})
}
