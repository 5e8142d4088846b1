package book

import (
	"math"
	"time"

	"github.com/hicert-go/hicert/internal/nanos"
)

// never is the due time of a timer that is not set.
const never = math.MaxInt64

func (b *Book) time() time.Time { return nanos.Time(b.now) }

// Advance reads the clock, and fires the timers that are due. Every other method does so too.
func (b *Book) Advance() error {
	if b.keptUp() {
		return nil
	}
	return b.catchUp()
}

// keptUp is a short cut for Advance, small enough to be inlined. If the clock is a manual one and no
// timer is due, it moves the book's time on and reports true. Otherwise the caller must use catchUp.
// With any other clock b.manual is nil, and reads as 0.
func (b *Book) keptUp() bool {
	now := b.manual.UnixNano()
	if now < b.now || now >= b.due {
		return false
	}
	b.now = now
	return true
}

func (b *Book) catchUp() error {
	if b.clock == nil {
		return errNotMade
	}
	if b.day.inDoubt {
		return ErrInDoubt
	}
	now, err := nanos.Read(b.clock)
	if err == nil && now > b.now {
		if now >= b.due {
			b.fire(now)
		}
		b.now = now
	}
	return err
}

// look is Advance for a query. A query has no error to return, so if the clock is out of range it
// answers as of the last good reading.
func (b *Book) look() { _ = b.Advance() }

// Now returns the book's time: the latest that its clock has shown.
func (b *Book) Now() time.Time {
	b.look()
	if b.now == 0 {
		return time.Time{}
	}
	return b.time()
}

// NextDeadline returns the first time at which a timer will fire, and false if none is set, as in a
// delisted book. A host can sleep until then, or move its clock there. A command may bring the time
// nearer, so ask again after each. An RFE times out 1 ns after its deadline.
func (b *Book) NextDeadline() (time.Time, bool) {
	b.look()
	if b.day.inDoubt || b.clock == nil {
		return time.Time{}, false
	}
	b.due = min(b.nextTimer(), b.timeout())
	if b.due == never {
		return time.Time{}, false
	}
	return nanos.Time(b.due), true
}

func (b *Book) nextTimer() int64 {
	return min(b.orders.NextExpiry(), b.day.refreshes, b.day.changes, b.day.resumes)
}

// timeout returns when the open RFE times out, or never. An answer at the deadline itself is still in
// time, so this is the first instant past it.
func (b *Book) timeout() int64 {
	if !b.rfe.IsOpen() {
		return never
	}
	return b.rfe.Last.Deadline.UnixNano() + 1
}

// fire runs the timers due by now, each at its own time.
func (b *Book) fire(now int64) {
	for {
		next, timeout := b.nextTimer(), b.timeout()
		b.due = min(next, timeout)
		if b.due > now {
			return
		}
		if timeout <= next {
			b.now = b.rfe.Last.Deadline.UnixNano() // the events bear the deadline, not the instant after it
			b.timeOutRFE()
		} else {
			b.now = max(next, b.now) // a notice may have moved a timer into the past
			b.fireNext(next)
		}
		b.publishLevels()
	}
}

// fireNext runs one timer. Those due at the same instant go in the order of these cases.
func (b *Book) fireNext(due int64) {
	switch due {
	case b.orders.NextExpiry():
		b.expire()
	case b.day.refreshes:
		b.refresh()
	case b.day.changes:
		b.nextSession()
	default:
		b.day.resumes = never
		b.updatePhase()
		b.resumeMatching()
	}
}

// expire cancels the good-till orders whose time has come (Trading Guide §3).
func (b *Book) expire() {
	expiring := b.orders.Expiring(b.staging.room().scratch[:0], b.now)
	for _, o := range expiring {
		b.cancel(o, CauseExpired)
	}
	b.staging.recycle(expiring)
	if b.now < b.day.closes {
		b.withdrawIdleRFE()
	}
}
