package hicerttest

import (
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Step is one call to an engine, and what came of it.
type Step struct {
	Time time.Time
	// Command is nil for a step in which only time passed. Timers must have such a step of their own.
	Command market.Command
	Err     error
	Events  []book.Event
	// Display is the book afterwards, or nil if it is not known.
	Display *Display
}

// Display is what [Engine.Entries] gives for each side.
type Display struct {
	Bids []book.Entry `json:"bids"`
	Asks []book.Entry `json:"asks"`
}

// Auditor checks the steps of one instrument against every [Invariant]. It does no matching: it
// follows the events, and asks of each whether it can be right.
type Auditor struct {
	instrument trading.Instrument
	terms      limits.Terms
	checker    book.Checker
	dynamic    price.Price
	phase      calendar.Phase

	now     time.Time
	entries []*entry
	flagged bool
	ranks   int

	request  rfe.Number
	deadline time.Time // zero unless the request is open
	barrier  int

	// The pass under way: its range if it has one, the order that set it off, and the takers if it
	// follows a validation.
	within   *price.Band
	missed   bool
	incoming *entry
	takers   []*entry

	err error
	// passedKeptRank says that err is about a quote side which is ahead only because it was
	// restated unchanged. That it then keeps its priority is our choice.
	passedKeptRank bool
}

// NewAuditor returns an auditor for an instrument whose book is empty at start.
func NewAuditor(instrument trading.Instrument, start time.Time) (*Auditor, error) {
	if _, err := NewBook(instrument, start); err != nil {
		return nil, err
	}
	a := &Auditor{instrument: instrument, phase: calendar.Schedule{Hours: instrument.Hours}.PhaseAt(start)}
	a.setReference(instrument.Reference)
	return a, nil
}

func (a *Auditor) setReference(p price.Price) {
	a.instrument.Reference, a.dynamic = p, p
	a.terms = limits.Guide().Terms(a.instrument.Type.Class(), p)
	a.checker, _ = book.NewChecker(a.instrument) // with a price that is not one, nothing passes
}

// Audit checks the next step, and returns a [*Violation] for the first invariant that it breaks.
// From then on it returns that same error.
func (a *Auditor) Audit(step Step) error {
	if a == nil || a.instrument.Specialist == "" {
		return faults.Invalid("auditor", "it was not made by NewAuditor")
	}
	a.now, a.incoming = step.Time, nil
	if step.Err != nil && len(essence(step.Events)) > 0 {
		a.fail(RefusalChangesNothing, fmt.Sprintf("a refused command has the event %q", step.Events[0].Summary()))
	}
	a.startPass()
	unanswered := step.Command
	for i := 0; i < len(step.Events) && a.err == nil; i++ {
		e := &step.Events[i]
		if !e.Time.Equal(a.now) {
			a.now = e.Time
			a.startPass()
		}
		a.follow(e, &unanswered)
	}
	a.now = step.Time
	switch unanswered.(type) {
	case market.Submit, market.Modify, market.Cancel, market.Quote:
		a.require(step.Err != nil, CommandsAnswered, "an accepted command has no event")
	}
	a.checkAtRest(step)
	return a.err
}

func (a *Auditor) fail(invariant Invariant, detail string) {
	if a.err == nil {
		a.err = &Violation{invariant, a.now, detail}
	}
}

func (a *Auditor) require(ok bool, invariant Invariant, detail string) {
	if !ok {
		a.fail(invariant, detail)
	}
}

func (a *Auditor) startPass() {
	a.within, a.missed, a.takers = nil, false, nil
	if q := a.quote(); quoted(q, a.instrument.Method) {
		within := rangeOf(q)
		a.within = &within
	}
}

func (a *Auditor) find(p trading.Party, side trading.Side) *entry {
	for _, e := range a.entries {
		if e.quote == p.Quote && (e.quote && e.Side == side || !e.quote && e.Member == p.Member && e.ID == p.Order) {
			return e
		}
	}
	return nil
}

func (a *Auditor) order(o *book.Order) *entry {
	return a.find(trading.Party{Member: o.Member, Order: o.ID}, 0)
}

func (a *Auditor) quoteSide(side trading.Side) *entry {
	return a.find(trading.Party{Quote: true}, side)
}

func (a *Auditor) quote() (q trading.Quote) {
	for i, side := range [...]*trading.QuoteSide{&q.Bid, &q.Ask} {
		if e := a.quoteSide(sides[i]); e != nil {
			*side = trading.QuoteSide{Quantity: e.open, Price: e.Price}
		}
	}
	return q
}

func (a *Auditor) reachesQuote(o *entry) bool {
	facing := a.quoteSide(o.Side.Opposite())
	return !o.quote && facing != nil && o.allows(facing.Price)
}

func (a *Auditor) rfeOpen() bool { return !a.deadline.IsZero() }

func (a *Auditor) remove(gone *entry) {
	a.entries = slices.DeleteFunc(a.entries, func(e *entry) bool { return e == gone })
}

// display returns a side's entries that are not staged, in rank order.
func (a *Auditor) display(side trading.Side) []book.Entry {
	shown := slices.DeleteFunc(slices.Clone(a.entries), func(e *entry) bool { return e.Side != side || e.staged })
	slices.SortFunc(shown, byPriceTime)
	entries := make([]book.Entry, len(shown))
	for i, e := range shown {
		entries[i] = book.Entry{Price: e.Price, Party: e.party()}
	}
	return entries
}

// checkAtRest checks what must hold between two steps.
func (a *Auditor) checkAtRest(step Step) {
	a.require(!a.rfeOpen() || !a.now.After(a.deadline), RFEClosesOnce, "an RFE is open past its deadline")
	for _, e := range a.entries {
		e.staged = e.staged && a.rfeOpen()
		a.require(e.Validity != book.FOK || e.open == e.Quantity, FOKAllOrNothing, "a FOK order is filled in part")
		a.require(e.Validity < book.IOC || e.staged, IOCNeverRests, "an IOC or FOK order rests")
		a.require(e.Until.IsZero() || e.Until.After(a.now), ExpiresOnTime, "an order is live past its time")
	}
	if a.phase != calendar.Closed && a.phase != calendar.Delisted {
		a.require(calendar.TimeOfDayOf(a.now) < a.instrument.WithDefaults().Hours.Close, NothingOutlivesClose, "the session goes on past the close")
	}
	bids, asks := a.display(trading.Buy), a.display(trading.Sell)
	if a.phase == calendar.Continuous && quoted(a.quote(), a.instrument.Method) && len(asks) > 0 && !bids[0].Price.Less(asks[0].Price) {
		a.fail(NotCrossed, fmt.Sprintf("bid %s crosses ask %s", bids[0], asks[0]))
	}
	if shown := step.Display; shown != nil && (!sameEntries(shown.Bids, bids) || !sameEntries(shown.Asks, asks)) {
		invariant := DisplayAgrees
		if step.Err != nil {
			invariant = RefusalChangesNothing
		}
		a.fail(invariant, fmt.Sprintf("the display is %v, and the events imply %v", *shown, [2][]book.Entry{bids, asks}))
	}
}
