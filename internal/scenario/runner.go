package scenario

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

// runner is the market that a scenario plays on.
type runner struct {
	line  int
	emit  func(answer)
	clock calendar.ManualClock
	date  calendar.Date

	instrument trading.Instrument
	book       *book.Book
	names      names
}

func newRunner(emit func(answer)) *runner { return &runner{emit: emit} }

func (r *runner) execute(w *words) error {
	first := next(w, "a time", parseWord)
	switch strings.ToLower(first) {
	case "instrument":
		return r.declare(w)
	case "day":
		return r.startDay(w)
	}
	at, err := calendar.ParseTimeOfDay(first)
	switch {
	case w.err != nil:
		return w.err
	case err != nil && (first[0] < '0' || first[0] > '9'):
		return fmt.Errorf("a line starts with instrument, day, a time or #, not with %.40q", first)
	case err != nil:
		return err
	case r.book == nil:
		return errors.New("an instrument line and a day line must come before the first command")
	}
	action := r.parseCommand(w)
	if err := w.end(); err != nil {
		return err
	}
	if err := r.moveTo(r.date.At(at)); err != nil {
		return err
	}
	return action()
}

func (r *runner) declare(w *words) error {
	instrument := parseInstrument(w)
	if err := w.end(); err != nil {
		return err
	}
	r.instrument = instrument
	return instrument.Validate()
}

func parseInstrument(w *words) trading.Instrument {
	i := trading.Instrument{ISIN: next(w, "the ISIN", trading.ParseISIN), Specialist: specialist}
	if !option(w, "type", &i.Type, parseText[trading.Type]) || !option(w, "ref", &i.Reference, ParsePrice) {
		w.fail(errors.New("an instrument needs type= and ref="))
	}
	option(w, "lot", &i.Lot, parsePositive)
	option(w, "min-qty", &i.MinQuantity, parsePositive)
	option(w, "hours", &i.Hours, calendar.ParseHours)
	option(w, "maturity", &i.Maturity.Date, parseDate)
	option(w, "fixing", &i.Maturity.Fixing, parseDate)
	i.RFE = w.flag("rfe")
	if w.flag("bid-only") {
		i.Method = trading.BidOnly
	}
	if w.flag("mifid") {
		i.Agreement = trading.MiFID
	}
	return i
}

func (r *runner) startDay(w *words) (err error) {
	r.date = next(w, "the date", parseDate)
	if err := w.end(); err != nil {
		return err
	}
	if r.book != nil {
		return r.moveTo(r.date.At(0))
	}
	r.clock.Set(r.date.At(0))
	r.book, err = book.New(r.instrument, &r.clock)
	return err
}

func (r *runner) moveTo(t time.Time) error {
	if err := calendar.Check(t); err != nil {
		return err
	}
	if now := r.clock.Now(); t.Before(now) {
		return fmt.Errorf("time goes back: it is already %s %s", calendar.DateOf(now), calendar.TimeOfDayOf(now))
	}
	r.clock.Set(t)
	r.drain()
	return nil
}

// settle prints what came of a command: its events, or a rejection of subject.
func (r *runner) settle(subject string, err error) error {
	if refusal := (*trading.Refusal)(nil); errors.As(err, &refusal) {
		r.emit(answer{Line: r.line, Time: r.clock.Now(), Text: "rejected " + subject + " " + string(refusal.Reason), Refusal: refusal})
		return nil
	}
	r.drain()
	return err
}

func (r *runner) drain() {
	for e := range r.book.Events() {
		text := describe(&e, &r.names)
		if text == "" {
			continue
		}
		if !e.Time.Equal(r.clock.Now()) {
			text = calendar.TimeOfDayOf(e.Time).String() + " " + text
		}
		r.emit(answer{Line: r.line, Time: e.Time, Text: text, Event: &e})
	}
}

func (r *runner) say(text string) { r.emit(answer{Line: r.line, Time: r.clock.Now(), Text: text}) }

// describe returns an event's line, or nothing for a kind that scenarios leave out.
func describe(e *book.Event, n *names) string {
	switch e.Kind {
	case book.Accepted, book.Modified:
		return e.Kind.String() + " " + n.byID[e.Order.ID].text
	case book.Cancelled:
		defer n.finish(e.Order.ID)
		return fmt.Sprintf("cancelled %s %d %s", n.byID[e.Order.ID].text, e.Open, e.Cause)
	case book.Traded:
		t := &e.Trade
		text := fmt.Sprintf("trade %d %d@%s buy=%s sell=%s", t.Number, t.Quantity, t.Price, n.of(t.Buyer), n.of(t.Seller))
		for _, p := range [...]trading.Party{t.Buyer, t.Seller} {
			if !p.Quote && p.Open == 0 {
				n.finish(p.Order)
			}
		}
		return text
	case book.Quoted:
		return "quoted"
	case book.PhaseChanged:
		return "phase " + e.Phase.String()
	case book.Busted, book.Upheld:
		return fmt.Sprintf("%s %d", e.Kind, e.Trade.Number)
	case book.Unquoted, book.RFEOpened, book.RFEClosed, book.DynamicSet, book.StaticSet, book.ReferenceSet,
		book.StressChanged, book.ExemptionChanged:
		return e.Summary()
	default:
		return ""
	}
}
