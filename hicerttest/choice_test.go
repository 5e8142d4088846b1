package hicerttest

import (
	"errors"
	"flag"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

var dissent = flag.Int("dissent", 3, "how many random scripts an engine that differs with a choice must pass")

// dissenters are engines that keep to the texts, and each decide one open point otherwise.
var dissenters = map[*choice]NewEngine{
	averaging:    bookUnder(book.Rules{Averaging: limits.Averaging{Samples: 3}}),
	refreshTimes: bookUnder(book.Rules{Timing: book.Timing{Refreshes: []calendar.TimeOfDay{calendar.NewTimeOfDay(9, 5, 0), calendar.NewTimeOfDay(9, 35, 0), calendar.NewTimeOfDay(15, 0, 0)}}}),
	tradingDays:  bookUnder(book.Rules{Calendar: calendar.TARGET()}),
	preTradingTime: func(i trading.Instrument, start time.Time) (Engine, error) {
		if i.WithDefaults().Hours.Open == calendar.NewTimeOfDay(9, 5, 0) {
			return NewBook(i, start)
		}
		return bookUnder(book.Rules{Timing: book.Timing{PreTrading: 10 * time.Minute}})(i, start)
	},
	reasonGiven: on(func(r *reference, c market.Submit) ([]book.Event, error) {
		if err := r.takesOrders(); err != nil {
			return nil, err
		}
		return r.Apply(c)
	}).plant,
	orderOfEvents: on(func(r *reference, c market.CancelAll) ([]book.Event, error) {
		idle := !r.rfeOpen()
		events, err := r.Apply(c)
		if idle {
			slices.Reverse(events)
		}
		return events, err
	}).plant,
	killSwitch: on(func(r *reference, c market.CancelAll) ([]book.Event, error) {
		r.cancelEach(book.CauseKillSwitch, func(o *entry) bool { return o.Member == c.Member })
		r.withdrawIfIdle()
		return r.drain(), nil
	}).plant,
	haltLasts: on(func(r *reference, c market.Resume) ([]book.Event, error) {
		if r.resumes.IsZero() {
			return r.Apply(c)
		}
		r.halted = false // and the suspension runs its course
		return nil, nil
	}).plant,
	flagRefused: before(func(r *reference, c *market.Quote) { c.Quote.RFE = c.Quote.RFE && r.instrument.RFE }).plant,
	totalQuantity: before(func(r *reference, c *market.Modify) {
		if o := r.find(c.Change.Member, c.Change.ID); o != nil && c.Change.Quantity > 0 {
			c.Change.Quantity += o.Quantity - o.open
		}
	}).plant,
	unchangedSide: before(func(r *reference, c *market.Quote) {
		q := c.Quote
		if r.takesQuotes() == nil && !r.rfeOpen() && r.checkQuote(q) == nil && (r.instrument.RFE || !q.RFE) {
			r.remove(r.quoteSide(trading.Buy))
			r.remove(r.quoteSide(trading.Sell))
		}
	}).plant,
	staysFlagged: after(book.RFEClosed, func(r *reference, _ *book.Event) { r.flagged = r.flagged && !r.confirmed }).plant,
	onlyCancellations: on(func(r *reference, c market.Quote) ([]book.Event, error) {
		if r.phase == calendar.Suspended {
			r.phase = calendar.PreTrading
			defer func() { r.phase = calendar.Suspended }()
		}
		return r.Apply(c)
	}).plant,
	preTradingOrders: on(func(r *reference, c market.Submit) ([]book.Event, error) {
		if r.phase != calendar.PreTrading || c.Order.Validity != book.IOC || c.Order.MarketToLimit {
			return r.Apply(c)
		}
		c.Order.Validity = book.Day
		if _, err := r.Apply(c); err != nil {
			return nil, err
		}
		o := r.find(c.Order.Member, c.Order.ID)
		o.Validity = book.IOC
		r.emit(book.Event{Kind: book.Accepted, Order: o.Order})
		r.finish()
		return r.drain(), nil
	}).plant,
	limit2Culprit: before(func(r *reference, _ *market.Submit) {
		for _, e := range r.entries {
			e.changed += 1 << 20 // so what rests is to blame
		}
	}).plant,
}

func TestAChoiceIsNamedAndCanBeAllowed(t *testing.T) {
	t.Parallel()
	for c, newEngine := range dissenters {
		t.Run(c.text, func(t *testing.T) {
			t.Parallel()
			var failure *Failure
			err := TestEngine(newEngine, Config{})
			if !errors.As(err, &failure) || failure.Choice != c.text || !strings.Contains(err.Error(), "# a difference with a choice of this library: "+c.text) {
				t.Errorf("got %v", err)
			}
			if err := TestEngine(newEngine, Config{Scripts: *dissent, AllowChoices: true}); err != nil {
				t.Errorf("when it is allowed: %v", err)
			}
		})
	}
}

// An engine that differs with a choice at the start of a script is still audited to its end.
func TestABreachAfterAnAllowedChoice(t *testing.T) {
	f := after(book.Traded, func(_ *reference, e *book.Event) { e.Trade.Price = ticksFrom(e.Trade.Price, 1) })
	f.advance = after(book.DynamicSet, func(_ *reference, e *book.Event) { e.Price = plus(e.Price, 1) }).advance
	script := everyKind()
	script.Records[0].Time = script.Day.At(calendar.NewTimeOfDay(9, 0, 0)) // before the refreshes
	var failure *Failure
	if err := Check(f.plant, script); !errors.As(err, &failure) || failure.Choice != averaging.text {
		t.Errorf("got %v", err)
	}
	if err := (Config{AllowChoices: true}).try(f.plant, script); err == nil || !errors.Is(err, WithinLimit) {
		t.Errorf("when choices are allowed: got %v", err)
	}
}
