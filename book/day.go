package book

import (
	"cmp"
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// day is where the book stands in its timetable. Times are Unix nanoseconds, or never.
type day struct {
	date    calendar.Date  // the trading day under way or, while closed, the next
	session calendar.Phase // the phase by the timetable, or delisted; suspensions are left out
	halted  bool           // by the venue, until Resume
	inDoubt bool           // see [ErrInDoubt]
	down    bool           // only while a market plays through an outage

	closes    int64
	changes   int64 // when session next changes
	refreshes int64 // the next refresh of the dynamic price
	resumes   int64 // the end of a Limit 2 suspension
}

func (b *Book) schedule(n *notice) calendar.Schedule {
	return calendar.Schedule{
		Calendar:   b.rules.Calendar,
		Hours:      cmp.Or(n.Hours, b.rules.Hours, b.instrument.Hours),
		PreTrading: cmp.Or(n.Timing.PreTrading, b.rules.Timing.PreTrading),
	}
}

// startDay finds a new book's place in the timetable.
func (b *Book) startDay() error {
	schedule, date := b.schedule(b.notice), calendar.DateOf(b.time())
	// On the delisting day itself, the delisting is still to come until pre-trading would start.
	session, _ := schedule.Session(date)
	if b.matured(date) && (date != b.delistingDay() || !b.time().Before(session.PreTrading)) {
		return faults.Refuse(trading.ErrPhase, fmt.Sprintf("%s is delisted from %s", b.instrument.ISIN, b.delistingDay()), "art. 20")
	}
	if !b.time().Before(session.Close) {
		date = date.AddDays(1)
	}
	b.day = day{date: b.rules.Calendar.OnOrAfter(date), session: schedule.PhaseAt(b.time()), resumes: never}
	b.phase = b.day.session
	b.plan()
	return nil
}

// plan works out when the day closes, when its phase next changes, and when the dynamic price is next
// refreshed. Call it after any change to the date, the session or the hours.
func (b *Book) plan() {
	d := &b.day
	session, _ := b.schedule(b.notice).Session(d.date)
	d.closes, d.changes, d.refreshes = session.Close.UnixNano(), never, never
	switch d.session {
	case calendar.Closed:
		d.changes = session.PreTrading.UnixNano()
	case calendar.PreTrading:
		d.changes = session.Open.UnixNano()
		b.planRefresh()
	case calendar.Continuous:
		d.changes = d.closes
		b.planRefresh()
	default:
	}
	b.due = min(b.nextTimer(), b.timeout())
}

func (b *Book) planRefresh() {
	b.day.refreshes = never
	for _, at := range b.timing().Refreshes {
		if due := b.day.date.At(at).UnixNano(); due > b.now && due < b.day.closes {
			b.day.refreshes = due
			return
		}
	}
}

// refresh runs at set times of the day, and moves the dynamic price to the average of the Specialist's
// latest quotes, if it has entered any (art. 18 c, Trading Guide §4).
func (b *Book) refresh() {
	refreshed := b.prices.Refresh()
	if refreshed {
		b.emit(DynamicSet).Price = b.prices.Dynamic
	}
	b.planRefresh()
}

// nextSession moves on to the timetable's next phase (art. 12).
func (b *Book) nextSession() {
	switch d := &b.day; {
	case d.session == calendar.Continuous:
		b.close()
	case d.session == calendar.PreTrading:
		d.session = calendar.Continuous
	case b.matured(d.date):
		d.session = calendar.Delisted
	default:
		d.session = calendar.PreTrading
	}
	b.plan()
	b.updatePhase()
	b.resumeMatching()
}

// close empties the book (art. 15), and publishes the reference price (art. 17).
func (b *Book) close() {
	b.empty(CauseClose)
	b.prices.Close()
	b.deriveTerms()
	b.emit(ReferenceSet).Price = b.prices.Reference
	b.day.session, b.day.date = calendar.Closed, b.rules.Calendar.Add(b.day.date, 1)
}

func (b *Book) empty(cause Cause) {
	if b.rfe.IsOpen() {
		b.closeRFE(rfe.Aborted)
	}
	for _, o := range b.orders.All() {
		b.cancel(o, cause)
	}
	if b.quote.exists() {
		b.removeQuote(cause)
	}
	b.publishLevels()
	b.orders.Reset()
	b.staging, b.day.resumes = staging{}, never
}

// updatePhase derives the phase, and announces a change.
func (b *Book) updatePhase() {
	if phase, cause := b.day.phase(); phase != b.phase {
		b.phase = phase
		e := b.emit(PhaseChanged)
		e.Phase, e.Cause = phase, cause
	}
}

// phase returns the phase that members see, and the cause if that is a suspension. Several causes can
// hold at once, and then the first of these cases is the one given.
func (d *day) phase() (calendar.Phase, Cause) {
	switch {
	case d.session == calendar.Closed || d.session == calendar.Delisted:
	case d.halted:
		return calendar.Suspended, CauseHalt
	case d.down:
		return calendar.Suspended, CauseOutage
	case d.resumes != never:
		return calendar.Suspended, CauseLimit2
	}
	return d.session, 0
}

// delistingDay returns the first day on which the instrument no longer trades (art. 20). The first case
// repeats an earlier release's fault, for the replay of its journals.
func (b *Book) delistingDay() calendar.Date {
	if m := b.instrument.Maturity; m.Fixing == m.Date && b.has(revision.FixingAtMaturity) {
		return b.rules.Calendar.OnOrAfter(m.Fixing)
	}
	return b.instrument.Maturity.DelistingDayBy(b.rules.Calendar, b.rules.Settlement, b.rules.DelistingDays)
}

// matured reports whether art. 20 keeps the instrument from trading on date.
func (b *Book) matured(date calendar.Date) bool {
	return !b.instrument.Maturity.Date.IsZero() && !date.Before(b.delistingDay())
}
