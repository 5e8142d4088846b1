package book

import (
	"cmp"
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// CheckAt is [Checker.Check] for an order that reaches the venue at t. It also refuses one outside
// the instrument's hours and trading days (art. 12) or after its delisting (art. 20), one that
// pre-trading does not take (art. 14), and a good-till time that is past or beyond that day's close.
//
// The reason is the one that a book would give, if its Specialist is quoting and trading is not
// suspended. Limit 1 moves with each close, so make a new checker for each day's prices.
func (c Checker) CheckAt(o Order, t time.Time) error {
	if err := calendar.Check(t); err != nil {
		return err
	}
	if err := wellFormedWithAnyID(o); err != nil {
		return err
	}
	if err := c.timetable.takes(&o, t); err != nil {
		return err
	}
	if err := c.Check(o); err != nil || o.Validity != GoodTill {
		return err
	}
	session, _ := c.timetable.schedule().Session(calendar.DateOf(t))
	return checkExpiry(o.Until, t, session.Close)
}

// timetable is when an instrument takes orders.
type timetable struct {
	// A pointer, so that Checker stays a comparable type. It is nil in a checker that was never made.
	calendar   *calendar.Calendar
	hours      calendar.Hours
	preTrading time.Duration

	delisting calendar.Date // no date if the instrument never matures
	delisted  bool          // already, perhaps by a knock-out

	// A notice of later hours does not take a day back to an earlier phase. On the day of such a
	// notice, the book stays at the stage that it had reached until the new hours catch up.
	noticeDay calendar.Date
	reached   stage
}

// stage is a part of a day. Unlike a phase, it tells the morning's closed hours from the evening's.
type stage uint8

const (
	beforeSession stage = iota
	inPreTrading
	inContinuous
	afterSession
)

// defaultCalendar is shared, so that two checkers made alike compare equal with ==. It is never written.
var defaultCalendar calendar.Calendar

func newTimetable(i *trading.Instrument, r *ruleSet) timetable {
	days := &r.Calendar
	if days.Equal(defaultCalendar) {
		days = &defaultCalendar
	}
	return timetable{
		calendar: days, hours: cmp.Or(r.Hours, i.Hours), preTrading: r.Timing.PreTrading,
		delisting: i.Maturity.DelistingDayBy(r.Calendar, r.Settlement, r.DelistingDays),
	}
}

func (tt *timetable) schedule() calendar.Schedule {
	s := calendar.Schedule{Hours: tt.hours, PreTrading: tt.preTrading}
	if tt.calendar != nil {
		s.Calendar = *tt.calendar
	}
	return s
}

// timetable returns the book's own, notices included.
func (b *Book) timetable() timetable {
	tt, s := newTimetable(&b.instrument, b.rules), b.schedule(b.notice)
	tt.hours, tt.preTrading, tt.delisted = s.Hours, s.PreTrading, b.phase == calendar.Delisted
	if !tt.delisting.IsZero() { // the replay of an old journal may have another day
		tt.delisting = b.delistingDay()
	}
	if b.notice == &noNotice {
		return tt
	}
	today, reached := calendar.DateOf(b.time()), beforeSession
	switch {
	case b.day.date.After(today):
		reached = afterSession
	case b.day.session == calendar.Continuous:
		reached = inContinuous
	case b.day.session == calendar.PreTrading:
		reached = inPreTrading
	}
	if reached > tt.stageAt(b.time()) {
		tt.noticeDay, tt.reached = today, reached
	}
	return tt
}

func (tt *timetable) stageAt(t time.Time) stage {
	date, at := calendar.DateOf(t), beforeSession
	session, trades := tt.schedule().Session(date)
	switch {
	case !trades || !t.Before(session.Close):
		at = afterSession
	case !t.Before(session.Open):
		at = inContinuous
	case !t.Before(session.PreTrading):
		at = inPreTrading
	}
	if date == tt.noticeDay {
		return max(at, tt.reached)
	}
	return at
}

// takes returns the refusal of o by the phase at t, or nil.
func (tt *timetable) takes(o *Order, t time.Time) error {
	if err := tt.schedule().Validate(); err != nil {
		return faults.Invalid("timetable", err.Error())
	}
	switch at := tt.stageAt(t); {
	case !tt.delisting.IsZero() && !calendar.DateOf(t).Before(tt.delisting):
		return faults.Refuse(trading.ErrPhase, "the instrument is delisted from "+tt.delisting.String(), "art. 20")
	case tt.delisted:
		return faults.Refuse(trading.ErrPhase, "the instrument is delisted", "art. 12")
	case at == beforeSession || at == afterSession:
		return faults.Refuse(trading.ErrPhase, "the instrument is closed"+tt.whyClosed(t), "art. 12")
	case at == inPreTrading && o.needsContinuous():
		return notInPreTrading()
	}
	return nil
}

func (tt *timetable) whyClosed(t time.Time) string {
	date := calendar.DateOf(t)
	session, trades := tt.schedule().Session(date)
	switch {
	case !trades:
		return fmt.Sprintf(": %s is not a trading day", date)
	case date == tt.noticeDay:
		return fmt.Sprintf(": the session of %s has ended", date)
	}
	return fmt.Sprintf(" at %s in Rome: on %s it takes orders from %s to %s",
		calendar.TimeOfDayOf(t), date, calendar.TimeOfDayOf(session.PreTrading), calendar.TimeOfDayOf(session.Close))
}
