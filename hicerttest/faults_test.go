package hicerttest

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/scenario"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// faulty is the reference engine with one fault planted around its commands or its timers.
type faulty struct {
	*reference
	fault
}

type fault struct {
	apply   func(r *reference, c market.Command) ([]book.Event, error)
	advance func(r *reference, now time.Time) []book.Event
}

func (f faulty) Apply(c market.Command) ([]book.Event, error) {
	if f.fault.apply == nil {
		return f.reference.Apply(c)
	}
	return f.fault.apply(f.reference, c)
}

func (f faulty) Advance(now time.Time) []book.Event {
	if f.advance == nil {
		return f.reference.Advance(now)
	}
	return f.advance(f.reference, now)
}

func (f fault) plant(instrument trading.Instrument, start time.Time) (Engine, error) {
	engine, err := NewReference(instrument, start)
	return faulty{engine.(*reference), f}, err
}

// on plants a fault in one type of command.
func on[C market.Command](apply func(*reference, C) ([]book.Event, error)) fault {
	return fault{apply: func(r *reference, command market.Command) ([]book.Event, error) {
		if c, ok := command.(C); ok {
			return apply(r, c)
		}
		return r.Apply(command)
	}}
}

// before plants a fault that tampers with the engine, or with a command, before it is applied.
func before[C market.Command](tamper func(*reference, *C)) fault {
	return on(func(r *reference, c C) ([]book.Event, error) {
		tamper(r, &c)
		return r.Apply(c)
	})
}

// after plants a fault that tampers with each event of a kind, or with the engine after it.
func after(kind book.Kind, tamper func(*reference, *book.Event)) fault {
	each := func(r *reference, events []book.Event) []book.Event {
		for i := range events {
			if events[i].Kind == kind {
				tamper(r, &events[i])
			}
		}
		return events
	}
	return fault{
		func(r *reference, c market.Command) ([]book.Event, error) {
			events, err := r.Apply(c)
			return each(r, events), err
		},
		func(r *reference, now time.Time) []book.Event { return each(r, r.Advance(now)) },
	}
}

func treat(from, as book.Validity) fault {
	return before(func(r *reference, c *market.Submit) {
		if c.Order.Validity == from && r.phase == calendar.Continuous {
			c.Order.Validity, c.Order.Until = as, time.Time{}
		}
	})
}

// unreported plants a fault in which an order trades in a state that the engine hides from itself.
func unreported(hide func(r *reference) (restore func())) fault {
	return on(func(r *reference, c market.Submit) ([]book.Event, error) {
		defer hide(r)()
		return r.Apply(c)
	})
}

var planted = map[string]struct {
	fault
	// audit is the invariant that the auditor must name on its own, if the fault breaks one.
	audit Invariant
}{
	"an IOC trades through its limit": {before(func(r *reference, c *market.Submit) {
		if o := &c.Order; o.Validity == book.IOC && o.Side == trading.Buy && r.check(o.Quantity, o.Price) == nil {
			o.Price = ticksFrom(o.Price, 1)
		}
	}), WithinLimit},
	"an IOC rests":        {treat(book.IOC, book.Day), IOCNeverRests},
	"a FOK fills in part": {treat(book.FOK, book.IOC), FOKAllOrNothing},
	"a partial fill loses priority": {after(book.Traded, func(r *reference, e *book.Event) {
		if o := r.find(e.Trade.Buyer.Member, e.Trade.Buyer.Order); o != nil {
			o.rank = r.newRank()
		}
	}), PriceTimePriority},
	"a size change keeps priority": {before(func(r *reference, c *market.Modify) {
		if o, to := r.find(c.Change.Member, c.Change.ID), c.Change; o != nil && o.Price == to.Price && to.Quantity > o.Quantity-o.open &&
			r.takesOrders() == nil && r.check(to.Quantity, to.Price) == nil && !r.rfeOpen() {
			o.Quantity, o.open = to.Quantity, o.open+to.Quantity-o.Quantity
		}
	}), PriceTimePriority},
	"a refused modification destroys the order": {on(func(r *reference, c market.Modify) ([]book.Event, error) {
		events, err := r.Apply(c)
		if o := r.find(c.Change.Member, c.Change.ID); err != nil && o != nil && !o.staged {
			r.remove(o)
		}
		return events, err
	}), RefusalChangesNothing},
	"a modification leaves the book crossed": {on(func(r *reference, c market.Modify) ([]book.Event, error) {
		if r.phase == calendar.Continuous && r.quoted() && !r.rfeOpen() {
			r.phase = calendar.PreTrading
			defer func() { r.phase = calendar.Continuous }()
		}
		return r.Apply(c)
	}), NotCrossed},
	"an expired order trades": {treat(book.GoodTill, book.Day), ExpiresOnTime},
	"a duplicate ID trades": {on(func(r *reference, c market.Submit) ([]book.Event, error) {
		if o := r.find(c.Order.Member, c.Order.ID); o != nil {
			o.ID += 1000
			defer func() { o.ID -= 1000 }()
		}
		return r.Apply(c)
	}), EntryChecked},
	"a filled order is left behind": {on(func(r *reference, c market.Submit) ([]book.Event, error) {
		resting := r.ordersByTime(displayed)
		events, err := r.Apply(c)
		if i := slices.IndexFunc(resting, func(o *entry) bool { return o.open == 0 }); i >= 0 {
			r.entries = append(r.entries, resting[i])
		}
		return events, err
	}), DisplayAgrees},
	"a band's edge is truncated": {on(func(r *reference, c market.Submit) ([]book.Event, error) {
		i := &r.instrument
		low := limits.Guide().Terms(i.Type.Class(), i.Reference).Limit1.Band(i.Reference).Low
		if edge, _ := ticks.Guide().Down(low); c.Order.Price == edge && edge != low {
			defer func(static price.Price) { i.Reference = static }(i.Reference)
			i.Reference = edge
		}
		return r.Apply(c)
	}), EntryChecked},
	"the reference price picks the tick": {on(func(r *reference, c market.Submit) ([]book.Event, error) {
		if c.Order.Price.Units()%ticks.Guide().Tick(r.instrument.Reference).Units() != 0 && r.takesOrders() == nil &&
			r.check(c.Order.Quantity, c.Order.Price) == nil && r.find(c.Order.Member, c.Order.ID) == nil {
			return nil, trading.ErrTick
		}
		return r.Apply(c)
	}), ""},

	"a trade is for one piece too many": {after(book.Traded, func(_ *reference, e *book.Event) { e.Trade.Quantity++ }), QuantityConserved},
	"an acceptance is not reported":     {after(book.Accepted, func(_ *reference, e *book.Event) { e.Kind = book.TermsChanged }), CommandsAnswered},
	"the RFE flag is ignored":           {before(func(_ *reference, c *market.Quote) { c.Quote.RFE = false }), FlaggedValidated},
	"Limit 2 is ignored": {before(func(r *reference, c *market.Submit) {
		if r.check(c.Order.Quantity, c.Order.Price) == nil {
			r.dynamic = c.Order.Price
		}
	}), WithinLimit2},
	"the quote trades at the order's price": {after(book.Traded, func(r *reference, e *book.Event) {
		if o := r.find(e.Trade.Buyer.Member, e.Trade.Buyer.Order); o != nil && e.Trade.Seller.Quote {
			e.Trade.Price = o.Price
		}
	}), WithinRange},
	"the quote gives a better price than its own": {after(book.Traded, func(_ *reference, e *book.Event) {
		if e.Trade.Seller.Quote {
			e.Trade.Price = price.FromUnits(e.Trade.Price.Units() - 1)
		}
	}), QuotePrice},
	"two orders trade at the buyer's price": {after(book.Traded, func(r *reference, e *book.Event) {
		if o := r.find(e.Trade.Buyer.Member, e.Trade.Buyer.Order); o != nil && !e.Trade.Seller.Quote && rangeOf(r.quote()).Contains(o.Price) {
			e.Trade.Price = o.Price
		}
	}), EarlierPrice},
	"orders trade in pre-trading": {unreported(func(r *reference) func() {
		if r.phase != calendar.PreTrading || !r.quoted() {
			return func() {}
		}
		r.phase = calendar.Continuous
		return func() { r.phase = calendar.PreTrading }
	}), OnlyContinuous},
	"orders trade during an RFE": {on(func(r *reference, c market.Submit) ([]book.Event, error) {
		events, err := r.Apply(c)
		if r.rfeOpen() {
			r.uncross(pass{within: rangeOf(r.quote())})
		}
		return append(events, r.drain()...), err
	}), NoTradeDuringRFE},
	"the open uncrosses with no quote": {fault{advance: func(r *reference, now time.Time) []book.Event {
		events := r.Advance(now)
		if !r.quoted() {
			r.uncross(pass{within: price.Band{High: price.Max()}, firm: true})
		}
		return append(events, r.drain()...)
	}}, NoTradeUnquoted},
	"an RFE lasts a millisecond longer": {after(book.RFEOpened, func(r *reference, _ *book.Event) {
		r.request.Deadline = r.request.Deadline.Add(time.Millisecond)
	}), RFEClosesOnce},
	"the deadline is outside the RFE": {fault{advance: func(r *reference, now time.Time) []book.Event {
		events := r.Advance(now)
		if r.rfeOpen() && now.Equal(r.request.Deadline) {
			r.miss(rfe.Timeout, book.CauseTimeout)
		}
		return append(events, r.drain()...)
	}}, ""},
	"a late answer validates the next RFE": {before(func(r *reference, c *market.Validate) { c.RFE = r.request.Number }), ""},
	"the close forgets the quote": {after(book.Unquoted, func(_ *reference, e *book.Event) {
		if e.Cause == book.CauseClose {
			e.Kind = book.TermsChanged
		}
	}), NothingOutlivesClose},
	"an order passes the validated quote": {on(func(r *reference, c market.ValidateWith) ([]book.Event, error) {
		c.Quote.RFE = true
		if !r.rfeOpen() || c.RFE != r.request.Number || r.setQuote(c.Quote, r.barrier) != nil {
			return r.Apply(c)
		}
		p := r.closeRFE(rfe.Validated)
		r.confirmed = true
		isTaker := func(o *entry) bool { return o.staged || r.reachesQuote(o) }
		first := r.ordersByTime(isTaker)[0].Side
		r.play(p, slices.Concat(r.queue(first, isTaker), r.queue(first.Opposite(), isTaker))) // nobody waits
		return r.drain(), nil
	}), QuoteKeepsPriority},
	"no order is rejected after a validation": {on(func(r *reference, c market.Validate) ([]book.Event, error) {
		events, err := r.Apply(c)
		return slices.DeleteFunc(events, func(e book.Event) bool {
			if e.Cause == book.CauseOutsideQuote && e.Order.Validity == book.Day {
				r.entries = append(r.entries, &entry{Order: e.Order, open: e.Open, rank: r.newRank()})
				return true
			}
			return false
		}), err
	}), ""},
	"an RFE states a later deadline": {after(book.RFEOpened, func(_ *reference, e *book.Event) { e.RFE.Deadline = e.RFE.Deadline.Add(1) }), ""},
	"an RFE tells of the order": {after(book.RFEOpened, func(r *reference, e *book.Event) {
		if waiting := r.ordersByTime(r.reachesQuote); len(waiting) > 0 {
			e.Order.Side = waiting[0].Side
		}
	}), ""},
	"an acknowledgement has another price":   {after(book.Accepted, func(_ *reference, e *book.Event) { e.Order.Price = plus(e.Order.Price, 1) }), ""},
	"a quote is published with another size": {after(book.Quoted, func(_ *reference, e *book.Event) { e.Quote.Bid.Quantity++ }), ""},
	"a trade's time is cut to the second":    {after(book.Traded, func(_ *reference, e *book.Event) { e.Trade.Time = e.Time.Truncate(time.Second) }), ""},
	"events share a number":                  {after(book.Accepted, func(_ *reference, e *book.Event) { e.Seq = 1 }), ""},
	"an RFE is numbered on the public feed":  {after(book.RFEOpened, func(_ *reference, e *book.Event) { e.PublicSeq = uint64(e.RFE.Number) }), ""},
	"a refusal states another tick": {on(func(r *reference, c market.Submit) ([]book.Event, error) {
		events, err := r.Apply(c)
		if errors.Is(err, trading.ErrTick) {
			err = &trading.Refusal{Reason: trading.ErrTick, Tick: price.MustParse("0.01")}
		}
		return events, err
	}), ""},
	"the engine panics": {before(func(*reference, *market.Halt) { panic("not implemented") }), ""},
}

func TestPlantedFaultsAreCaughtAndShrunk(t *testing.T) {
	t.Parallel()
	for name, p := range planted {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var failure *Failure
			// Allowing choices can only let more pass, so what is caught here is caught at the defaults.
			if err := TestEngine(p.plant, Config{AllowChoices: true}); !errors.As(err, &failure) {
				t.Fatalf("got %v", err)
			}
			if failure.verdict() != breach && !strings.HasPrefix(failure.Err.Error(), "panic") {
				t.Errorf("it is not called a breach: %v", failure)
			}
			// Most come down to a handful. One that needs a certain reference price needs ten quotes.
			if n := len(failure.Script.Records); n > 20 || Check(p.plant, failure.Script) == nil || Check(NewBook, failure.Script) != nil {
				t.Errorf("shrunk to %d commands:\n%v", n, failure)
			}
			_, text, _ := strings.Cut(failure.Error(), "\n")
			if same, err := scenario.Check(name, strings.NewReader(text), t.Output()); !same || err != nil {
				t.Errorf("the failure is not a scenario: %v\n%s", err, text)
			}
		})
	}
}

// The auditor needs no reference engine, and no display unless the invariant is about that.
func TestAuditorNamesEachInvariant(t *testing.T) {
	t.Parallel()
	for name, p := range planted {
		found := p.audit == ""
		for seed := uint64(0); seed < 400 && !found; seed++ {
			script := RandomScript(seed, 200)
			engine, _ := p.plant(script.Instrument, script.Day.At(0))
			auditor, _ := NewAuditor(script.Instrument, script.Day.At(0))
			found = errors.Is(script.each(new(int), func(at time.Time, c market.Command) error {
				step := play(engine, at, c)
				if p.audit != DisplayAgrees && p.audit != RefusalChangesNothing {
					step.Display = nil
				}
				return auditor.Audit(step)
			}), p.audit)
		}
		if !found {
			t.Errorf("%s: the auditor never says %q", name, p.audit)
		}
	}
}

// In at least one script in ten, the quote would lose its priority if no taker waited.
func TestScriptsOftenContestTheQuotesPriority(t *testing.T) {
	t.Parallel()
	const scripts = 50
	caught := 0
	for seed := range uint64(scripts) {
		failure := Config{}.try(planted["an order passes the validated quote"].plant, RandomScript(seed, 300))
		if failure != nil && errors.Is(failure, QuoteKeepsPriority) {
			caught++
		}
	}
	if caught < scripts/10 {
		t.Errorf("%d of %d scripts", caught, scripts)
	}
	t.Log(caught, "of", scripts)
}

// Art. 15 ii: c came during the RFE, so the validated bid has b's order ahead of it.
func TestTheValidatedQuoteTradesFirst(t *testing.T) {
	instrument := tableInstrument(trading.Call, price.MustParse("2"))
	instrument.RFE = true
	p := newProbe(instrument, 10)
	then := func(c market.Command) { p.Records = append(p.Records, market.Record{Time: p.at, Command: c}) }
	quote := func(bid, ask string) trading.Quote {
		return trading.Quote{
			Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(bid)}, Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(ask)}, RFE: true,
		}
	}
	then(market.Quote{Quote: quote("1.95", "2.10")})
	p.order(trading.Buy, 10, price.MustParse("2.05"))
	p.order(trading.Sell, 100, price.MustParse("2.06")) // b, with the ID 3
	then(market.Quote{Quote: quote("1.95", "2.05")})
	p.order(trading.Buy, 100, price.MustParse("2.06")) // c
	then(market.ValidateWith{RFE: 1, Quote: quote("2.06", "2.08")})

	engine, _ := NewReference(instrument, p.Day.At(0))
	steps := p.Play(engine)
	var got []string
	for _, e := range steps[len(steps)-1].Events[1:] {
		got = append(got, e.Summary())
	}
	if want := []string{"rfe 1 closed validated", "trade 1 100@2.06 buy=quote sell=ALFA/3"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if err := (Config{AllowChoices: true}).Check(planted["an order passes the validated quote"].plant, p.Script); !errors.Is(err, QuoteKeepsPriority) {
		t.Errorf("when c trades instead: got %v", err)
	}
}

func TestNilEngines(t *testing.T) {
	script := everyKind()
	errs := []error{Check(nil, script), (*Auditor)(nil).Audit(Step{}), new(Auditor).Audit(Step{})}
	for _, engine := range []Engine{nil, (*reference)(nil), (*faulty)(nil)} {
		steps := script.Play(engine)
		if len(steps) != 1 {
			t.Fatalf("%T: %d steps", engine, len(steps))
		}
		newEngine := func(trading.Instrument, time.Time) (Engine, error) { return engine, nil }
		errs = append(errs, steps[0].Err, Check(newEngine, script), TestEngine(newEngine, Config{}))
	}
	for i, err := range errs {
		if !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}

func TestOmit(t *testing.T) {
	t.Parallel()
	noHalt := func(c market.Command) bool { _, halts := c.(market.Halt); return halts }
	if err := TestEngine(planted["the engine panics"].plant, Config{Scripts: 30, Omit: noHalt}); err != nil {
		t.Error(err)
	}
}
