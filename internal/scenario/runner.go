package scenario

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// runner is the market that a scenario plays on.
type runner struct {
	line    int
	emit    func(answer)
	stopped func() bool // whether the output has failed
	clock   calendar.ManualClock
	date    calendar.Date

	market  *market.Market
	waiting []trading.Instrument // declared before the first day
	names   map[trading.ISIN]*names
	isin    trading.ISIN // the instrument that commands go to
	doubts  *doubts
}

func newRunner(emit func(answer)) *runner {
	return &runner{emit: emit, names: map[trading.ISIN]*names{}, doubts: newDoubts()}
}

func (r *runner) execute(w *words) error {
	first := next(w, "a time", parseWord)
	switch strings.ToLower(first) {
	case "instrument":
		return r.declare(w)
	case "day":
		return r.startDay(w)
	case "use":
		return r.use(w)
	}
	at, err := parseTime(first)
	switch {
	case w.err != nil:
		return w.err
	case err != nil && (first[0] < '0' || first[0] > '9'):
		return fmt.Errorf("a line starts with instrument, use, day, a time or #, not with %.40q", first)
	case err != nil:
		return err
	case r.market == nil || r.isin.IsZero():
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
	if r.names[instrument.ISIN] != nil {
		return fmt.Errorf("instrument %s is declared twice", instrument.ISIN)
	}
	r.isin, r.names[instrument.ISIN] = instrument.ISIN, new(names)
	if r.market != nil {
		return r.market.Apply(market.List{Instrument: instrument})
	}
	r.waiting = append(r.waiting, instrument)
	return instrument.Validate()
}

func (r *runner) use(w *words) error {
	r.isin = next(w, "the ISIN", trading.ParseISIN)
	if r.names[r.isin] == nil {
		w.fail(fmt.Errorf("instrument %s is not declared", r.isin))
	}
	return w.end()
}

func parseInstrument(w *words) trading.Instrument {
	i := trading.Instrument{ISIN: next(w, "the ISIN", trading.ParseISIN), Specialist: specialist}
	if !option(w, "type", &i.Type, parseText[trading.Type]) || !option(w, "ref", &i.Reference, w.reference) {
		w.fail(errors.New("an instrument needs type= and ref="))
	}
	option(w, "lot", &i.Lot, ParsePositive)
	option(w, "min-qty", &i.MinQuantity, ParsePositive)
	option(w, "hours", &i.Hours, parseHours)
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
	if len(w.list) == 3 { // as in 23 December 2026
		w.list = []string{strings.Join(w.list, " ")}
	}
	r.date = next(w, "the date", parseDate)
	if err := w.end(); err != nil {
		return err
	}
	if r.market != nil {
		return r.moveTo(r.date.At(0))
	}
	r.clock.Set(r.date.At(0))
	r.market, err = market.New(&r.clock)
	for i := 0; i < len(r.waiting) && err == nil; i++ {
		err = r.market.Apply(market.List{Instrument: r.waiting[i]})
	}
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

// send returns the action of a command that needs nothing looked up.
func (r *runner) send(subject string, command market.Command) action {
	return func() error { return r.settle(subject, r.market.Apply(command)) }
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
	for e := range r.market.Events() {
		text := describe(&e, r.names[e.ISIN])
		if text == "" {
			continue
		}
		if e.ISIN != r.isin {
			text = e.ISIN.String() + " " + text
		}
		if !e.Time.Equal(r.clock.Now()) {
			text = calendar.TimeOfDayOf(e.Time).String() + " " + text
		}
		r.emit(answer{Line: r.line, Time: e.Time, Text: text, Event: &e})
		if r.stopped() {
			return
		}
	}
}

func (r *runner) say(text string) { r.emit(answer{Line: r.line, Time: r.clock.Now(), Text: text}) }
