// Package breaker is the circuit breaker of the Quote Driven and Order Driven segments (art. 56
// and 88, which agree).
//
// A matching engine calls [Breaker.Try] before each trade in continuous trading. If the price is
// beyond either limit the trade is not made, the order that caused it loses what is left of it,
// and the instrument is suspended for a [Pause]. Meanwhile [Breaker.CheckEntry] refuses new and
// modified orders; cancellations need no check. Trading then resumes by itself, unless the venue
// ends the suspension early or prolongs it. All that happens comes out of [Breaker.Events].
//
// Hi-Cert differs: there Limit 1 refuses an order, and only Limit 2 suspends. See package limits.
package breaker

import (
	"iter"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/outbox"
	"github.com/hicert-go/hicert/trading"
)

// Pause is how long a suspension lasts, unless the venue decides otherwise.
const Pause = 2 * time.Minute

const rule = "art. 56, 88"

// Breaker is one instrument's circuit breaker. Each method that takes the time first ends a
// suspension that has run out, and takes a time before the last one as the last one. A time that
// fails [calendar.Check] is an error, and moves nothing. It is not safe for concurrent use.
type Breaker struct {
	terms     Terms
	now       time.Time
	suspended bool
	until     time.Time // zero unless a suspension has a set end
	out       outbox.Outbox[Event]
}

// New returns a breaker that lets trading go on.
func New(t Terms) (*Breaker, error) {
	var b Breaker
	if err := b.SetTerms(t); err != nil {
		return nil, err
	}
	return &b, nil
}

// SetTerms changes the limits for the trades to come. A suspension runs on.
func (b *Breaker) SetTerms(t Terms) error {
	err := t.Validate()
	if err == nil {
		b.terms = t
	}
	return err
}

// Try reports whether a trade may be made. A price strictly beyond either limit suspends trading
// and cancels the incoming order, which is no error. It refuses a malformed match with
// [trading.ErrInvalid], and any other during a suspension with [trading.ErrPhase].
func (b *Breaker) Try(now time.Time, m Match) (bool, error) {
	if err := b.terms.check(m); err != nil {
		return false, err
	}
	if err := b.CheckEntry(now); err != nil {
		return false, err
	}
	first, second := !b.terms.Limit1.Allows(m.Centre1, m.Price), !b.terms.Limit2.Allows(m.Centre2, m.Price)
	if !first && !second {
		return true, nil
	}
	b.suspended, b.until = true, b.now.Add(Pause)
	b.emit(Event{Kind: Suspended, Time: b.now, Until: b.until})
	b.emit(Event{Kind: Cancelled, Time: b.now, Order: m.Incoming, Price: m.Price, Limit1: first, Limit2: second})
	return false, nil
}

// CheckEntry refuses a new order or quote, or a change to one, with [trading.ErrPhase] during a
// suspension.
func (b *Breaker) CheckEntry(now time.Time) error {
	if err := calendar.Check(now); err != nil {
		return err
	}
	if b.Advance(now) == calendar.Suspended {
		return faults.Refuse(trading.ErrPhase, "trading is suspended "+until(b.until), rule)
	}
	return nil
}

// Advance lets time pass, and returns [calendar.Continuous] or [calendar.Suspended]. A suspension
// that has run out is reported as ending when it was due, however late the call.
func (b *Breaker) Advance(now time.Time) calendar.Phase {
	if now.After(b.now) && calendar.Check(now) == nil {
		b.now = now
	}
	if due, ok := b.NextDeadline(); ok && !due.After(b.now) {
		b.resume(due)
	}
	if b.suspended {
		return calendar.Suspended
	}
	return calendar.Continuous
}

// NextDeadline returns when trading is due to resume, and false if it is not suspended or no end is
// set.
func (b *Breaker) NextDeadline() (time.Time, bool) { return b.until, !b.until.IsZero() }

// Resume is the venue ending a suspension now (riattivare le negoziazioni). With none running it
// refuses with [trading.ErrPhase].
func (b *Breaker) Resume(now time.Time) error {
	err := b.requireSuspension(now)
	if err == nil {
		b.resume(b.now)
	}
	return err
}

// Extend is the venue putting off the end of a suspension (diverse disposizioni del Mercato). The
// zero time means until [Breaker.Resume] or another Extend. It refuses with [trading.ErrPhase] if
// none is running, and with [trading.ErrInvalid] an end that is not after now and the one set.
func (b *Breaker) Extend(now, end time.Time) error {
	if err := b.requireSuspension(now); err != nil {
		return err
	}
	if !end.IsZero() && (!end.After(b.now) || !end.After(b.until)) {
		return faults.Invalid("extension", "the end must be after now and after the end already set")
	}
	b.until = end
	b.emit(Event{Kind: Extended, Time: b.now, Until: end})
	return nil
}

// Events takes the events that are waiting, oldest first. Those not reached stay for the next call.
func (b *Breaker) Events() iter.Seq[Event] { return b.out.Drain }

func (b *Breaker) requireSuspension(now time.Time) error {
	if err := calendar.Check(now); err != nil {
		return err
	}
	if b.Advance(now) != calendar.Suspended {
		return faults.Refuse(trading.ErrPhase, "trading is not suspended", rule)
	}
	return nil
}

func (b *Breaker) resume(at time.Time) {
	b.suspended, b.until = false, time.Time{}
	b.emit(Event{Kind: Resumed, Time: at})
}

func (b *Breaker) emit(e Event) { b.out.Events = append(b.out.Events, e) }
