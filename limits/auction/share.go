package auction

import (
	"iter"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/outbox"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// The reasons for a refusal, besides [trading.ErrInvalid] and [trading.ErrPhase].
const (
	ErrEntryLimit   trading.Reason = "entry-limit"   // the order is too far from the reference price
	ErrAuctionLimit trading.Reason = "auction-limit" // the theoretical price is
	ErrNotice       trading.Reason = "notice"        // the change is due too soon, or too late
	ErrChanged      trading.Reason = "changed"       // the issuer has used that right in this period
)

// Share follows one share through its periods. Make one with [New]. It is not safe for concurrent
// use, and must not be copied.
//
// A refused command changes nothing, not even the date. A day before the share's own is taken to
// be that day, except by [Share.Record].
type Share struct {
	terms   Terms
	shares  int64
	initial Choices // what an observation period starts with
	today   calendar.Date
	venue   intervention
	out     outbox.Outbox[Event]
	cycle
}

// cycle is all that starts afresh with an observation or a control period.
type cycle struct {
	phase      Phase
	start      calendar.Date
	period     int
	reference  price.Price
	limits     Limits
	thresholds Thresholds
	trades     []trading.QuoteSide // the auctions that traded
	turnover   Amount
	current    intermediate

	// In an observation period.
	capitalisation      Amount
	plan                plan
	widenings, previous int // the widenings in force now, and in the intermediate period before
	notices             []notice
	recalculated        bool // it follows a new average reference price
	changed, revised    bool // the issuer has given that notice
	book                Book
	offered             price.Price

	// In a control period.
	doubling bool
}

// intermediate is all that starts afresh with an intermediate period.
type intermediate struct {
	turnover    Amount
	atReference Amount // what the same quantity is worth at the reference price
	asked       bool   // for the optional widening
}

// New returns a share on the first day of its listing, or a [trading.ErrInvalid] refusal that
// names every fault.
func New(terms Terms, listing Listing) (*Share, error) {
	var f faults.List
	terms.check(&f)
	listing.check(&f, terms.Ranges)
	if err := f.Err("share"); err != nil {
		return nil, err
	}
	s := &Share{terms: terms, shares: listing.Shares, initial: listing.Choices.clone(), today: listing.Start}
	s.observe(listing.Start, listing.Reference)
	return s, nil
}

// State returns where the share stands on the latest day that it was given.
func (s *Share) State() State {
	state := State{
		Date: s.today, Phase: s.phase, Period: s.period, LastDay: s.nextPeriod().AddDays(-1),
		Reference: s.reference, Limits: s.limits, Thresholds: s.thresholds,
		Turnover: s.turnover, PeriodTurnover: s.current.turnover,
	}
	if !s.venue.until.IsZero() {
		state.Limits, state.IntervenedUntil = s.venue.limits, s.venue.until
	}
	return state
}

// Events takes the events not yet taken, oldest first. Those left by a break stay for next time.
func (s *Share) Events() iter.Seq[Event] { return s.out.Drain }

func (s *Share) emit(kind Kind, cause Cause) {
	s.out.Events = append(s.out.Events, Event{Kind: kind, Cause: cause, State: s.State()})
}

// Advance moves to the start of a day, so that every period whose last day is before it has ended.
func (s *Share) Advance(today calendar.Date) error {
	return s.command(today, nil, func(*Share) error { return nil })
}

// command refuses the faults in f. Otherwise it runs a step on a copy that has caught up with the
// date, and keeps the copy only if the step succeeds. The two share slices, which is safe because
// a step overwrites no element in use.
func (s *Share) command(today calendar.Date, f faults.List, step func(*Share) error) error {
	if s.phase == 0 {
		return faults.Invalid("share", "it was not made by New")
	}
	checkDate(&f, "today", today)
	if err := f.Err("command"); err != nil {
		return err
	}
	next := *s
	next.catchUp(today)
	if err := step(&next); err != nil {
		return err
	}
	*s = next
	return nil
}
