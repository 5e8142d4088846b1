package market

import (
	"fmt"
	"math"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/heap"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/otr"
)

const never = math.MaxInt64

// timers knows when each listing is next due. Every listing has an entry in the large heap, usually for
// its next change of phase or refresh. One that comes due sooner, as for an RFE, keeps that entry and
// gets a second in the small heap. So a command's cost depends on how many listings are busy, and not on
// how many there are.
type timers struct {
	large, small heap.Heap
	midnight     int64
	// Nothing is due before quiet, midnight included, so most calls need not look at the heaps.
	quiet int64
}

func (t *timers) update(l *listing) {
	due := int64(never)
	if next, ok := l.book.NextDeadline(); ok {
		due = next.UnixNano()
	}
	if due == l.due {
		return
	}
	l.due, t.quiet = due, min(t.quiet, due)
	standing, ok := t.large.Due(l.place)
	if ok && due < standing {
		t.small.Set(l.place, due)
		return
	}
	t.small.Drop(l.place)
	if !ok || due > standing {
		t.large.Set(l.place, due)
	}
}

func (t *timers) first() heap.Timer {
	first, ok := t.large.First()
	if !ok {
		return heap.Timer{Due: never}
	}
	if soon, ok := t.small.First(); ok && soon.Before(first) {
		return soon
	}
	return first
}

// next returns when the market next has something to do.
func (t *timers) next() int64 { return min(t.first().Due, t.midnight) }

func (m *Market) start(now int64) {
	m.now, m.reading = now, now
	m.timers.midnight = calendar.DateOf(m.time()).AddDays(1).At(0).UnixNano()
}

func (m *Market) time() time.Time { return nanos.Time(m.now) }

// setClock brings a listing's clock to the market's time. Commands and timers call it before they change
// a listing, so it is also where a walk gets its last look at the listing as it was.
func (m *Market) setClock(l *listing) {
	if m.walks != nil {
		m.preserve(l)
	}
	l.link.Advance(time.Duration(m.now - l.link.UnixNano()))
}

// readClock notes the clock's time in m.reading, which it does not let go back. It fires no timer.
func (m *Market) readClock() error {
	if err := m.Err(); err != nil {
		return err
	}
	if now := m.manual.UnixNano(); now != 0 {
		m.reading = max(m.reading, now)
		return nil
	}
	if m.clock == nil {
		return faults.Invalid("market", "it was not made by New")
	}
	now, err := nanos.Read(m.clock)
	if err == nil {
		m.reading = max(m.reading, now)
	}
	return err
}

// catchUp reads the clock, and fires every timer that is due.
func (m *Market) catchUp() error {
	// The usual case has a short cut: a manual clock, and no timer due. With any other clock m.manual is
	// nil, and reads as 0.
	if now := m.manual.UnixNano(); m.reading <= now && now < m.timers.quiet && m.underWay == 0 {
		m.now, m.reading = now, now
		return nil
	}
	if err := m.readClock(); err != nil {
		return err
	}
	if err := m.checkBehind(); err != nil {
		return err
	}
	for m.fireNext() {
	}
	return nil
}

func (m *Market) checkBehind() error {
	if days := (m.reading - m.now) / int64(24*time.Hour); days > 7 && days*int64(len(m.listings)) > 250_000 {
		return faults.Refuse(ErrBehind, fmt.Sprintf("the clock is %d days ahead of %d instruments: drain the events first", days, len(m.listings)), "")
	}
	return nil
}

// isQuiet reports whether the market has caught up with its clock, and has no timer due.
func (m *Market) isQuiet() bool { return m.now == m.reading && m.now < m.timers.quiet }

// fireNext fires the first timer, and reports false if none is due.
func (m *Market) fireNext() bool {
	if m.reading >= m.timers.quiet {
		m.timers.quiet = m.timers.next()
	}
	if m.reading < m.timers.quiet || m.clock == nil {
		m.now = m.reading
		return false
	}
	m.fireFirst()
	return true
}

func (m *Market) fireFirst() {
	first := m.timers.first()
	m.underWay++
	if m.timers.midnight <= first.Due {
		m.startDate()
	} else {
		l, from := m.listings[first.Owner], len(m.out.Events)
		m.now = first.Due
		m.setClock(l)
		_ = l.book.Advance() // it cannot fail: the time is no later than a reading that was in range
		m.settle(l, from)
	}
	m.underWay--
}

// startDate is the housekeeping at midnight, when every book is empty.
func (m *Market) startDate() {
	m.preserveAll()
	m.now = m.timers.midnight
	today := calendar.DateOf(m.time())
	m.timers.midnight = today.AddDays(1).At(0).UnixNano()
	m.enactDue(today)
	m.forgetKeys()
	for _, l := range m.listings {
		l.register.dropSettled(today)
	}
	if m.rules.FreeDelisted {
		m.freeDelisted(today)
	}
	// The map's random order does no harm, since each member is handled apart from the others.
	for name, member := range m.members {
		member.active = nil
		if otr.QuarterOf(today) == today {
			member.assignCapacity(m.rules.Capacity)
		}
		member.forgetOldMonths(today)
		if member.idle() {
			delete(m.members, name)
		}
	}
}

// NextDeadline returns the first time at which a timer will fire, and false if none is set. A command
// may bring the time nearer, so ask again after each. If timers are due already and [Market.Events] has
// not fired them, that time is past.
func (m *Market) NextDeadline() (time.Time, bool) {
	due := m.timers.first().Due
	if len(m.listings) > 0 && (len(m.amending) > 0 || m.rules.FreeDelisted) {
		due = m.timers.next() // an amendment or a freeing gives events at midnight
	}
	if due == never || m.underWay > 0 {
		return time.Time{}, false
	}
	return nanos.Time(due), true
}

// Now returns the market's time: the latest that its clock has shown at any call.
func (m *Market) Now() time.Time {
	if m.clock == nil {
		return time.Time{}
	}
	return nanos.Time(m.reading)
}
