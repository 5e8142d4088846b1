package audit

import (
	"cmp"
	"maps"
	"math"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

const never = math.MaxInt64

// listing is one instrument as the log has it so far.
type listing struct {
	monitor spread.Monitor
	due     int64 // when the timetable next moves on
	stage   stage
	today   *day // nil if it has no session today
	days    []*day

	suspended bool
	since     int64 // when the suspension began
	// overnight is the place among days of the first after a suspension that lasted to the close, until a
	// row shows whether it was a halt and went on. It is 0 when there is no such doubt.
	overnight int
	// surelyHalt and breach are what the rows said of that suspension: see wasHalt.
	surelyHalt, breach bool
	// The latest rows that only a halt, or only a breach of Limit 2, can have caused.
	haltedAt, breachedAt int64

	delisted bool
	heard    bool // whether it has had a row

	instrument trading.Instrument // with the terms of the session under way, or else of the last
	next       trading.Instrument // its reference price, method and agreement for the next
	exceptions exceptions
	trades     map[int64]*trade // until they settle
	place      int
}

// stage is how far a day's timetable has got (art. 12).
type stage int

const (
	beforeSession stage = iota
	preTrading
	continuous
	afterSession
)

// exceptions is what notices have set. A zero field has no exception.
type exceptions struct {
	maxSpread   price.Percent
	minQuantity trading.Quantity
	hours       calendar.Hours
	preTrading  time.Duration
}

// day is a [Day] in the making.
type day struct {
	Day
	own       account // the Specialist's
	others    map[trading.Member]*account
	session   calendar.Session
	held      bool // whether its session started
	finished  bool // and ended
	lot       trading.Quantity
	method    trading.Method
	agreement trading.Agreement
	strip     strip
}

func newListing(i trading.Instrument) *listing {
	return &listing{instrument: i, next: i, due: never, stage: afterSession}
}

func (a *auditor) startDay(l *listing) {
	if n := len(l.days); n > 0 && a.date == a.date.FirstOfMonth() && l.days[n-1].Date.AddMonths(1).FirstOfMonth() == a.date {
		if a.month(lastMonth(l.days)).MiFID && l.next.Method == trading.BidOffer {
			l.next.Agreement = trading.MiFID // art. 8 a
		}
	}
	if a.rules.Book.Calendar.IsOpen(a.date) && !l.delisted {
		a.openDay(l)
	}
}

func (a *auditor) openDay(l *listing) {
	i := &l.instrument
	l.today = &day{Day: Day{Date: a.date, ISIN: i.ISIN, Specialist: i.Specialist}, lot: i.Lot, method: l.next.Method, agreement: l.next.Agreement}
	l.days, l.stage = append(l.days, l.today), beforeSession
	l.monitor.StartDay(a.date.At(0), a.terms(l))
	a.plan(l)
}

// plan works out today's session from the hours in force, and when its next stage starts.
func (a *auditor) plan(l *listing) {
	d := l.today
	if d == nil || l.stage == afterSession {
		l.due = never
		return
	}
	schedule := a.schedule(l, l.exceptions)
	d.Hours = schedule.Hours
	d.session, _ = schedule.Session(d.Date)
	l.due = [...]time.Time{d.session.PreTrading, d.session.Open, d.session.Close}[l.stage].UnixNano()
}

// schedule returns an instrument's timetable under some exceptions.
func (a *auditor) schedule(l *listing, e exceptions) calendar.Schedule {
	return calendar.Schedule{Hours: cmp.Or(e.hours, l.instrument.Hours), PreTrading: cmp.Or(e.preTrading, a.rules.Book.Timing.PreTrading)}
}

// advance goes through the stages that have started by now.
func (a *auditor) advance(l *listing, now int64) {
	for l.due <= now {
		a.nextStage(l, l.due)
	}
}

// nextStage starts the next stage at a time, which is later than the timetable's if a notice has moved that
// into the past.
func (a *auditor) nextStage(l *listing, at int64) {
	l.stage++
	switch l.stage {
	case preTrading:
		a.startSession(l, at)
	case afterSession:
		l.today.finished = true
		if l.suspended {
			l.suspended, l.overnight, l.breach = false, len(l.days), l.breachedAt == l.since
			l.surelyHalt = at-l.since > int64(a.rules.Book.Timing.Suspension) || l.haltedAt >= l.since
		}
	default:
	}
	l.setPhase(at)
	a.plan(l)
}

func (a *auditor) startSession(l *listing, at int64) {
	i, d, rules := &l.instrument, l.today, &a.rules.Book
	last := i.Maturity.DelistingDayBy(rules.Calendar, rules.Settlement, rules.DelistingDays)
	if !last.IsZero() && !d.Date.Before(last) { // art. 20
		l.delisted, l.stage = true, afterSession
		return
	}
	i.Reference, i.Method, i.Agreement = l.next.Reference, l.next.Method, l.next.Agreement
	d.held, d.method, d.agreement = true, i.Method, i.Agreement
	l.monitor.StartDay(nanos.Time(at), a.terms(l))
}

// terms returns what the Specialist owes (art. 8).
func (a *auditor) terms(l *listing) spread.Terms {
	t, _ := a.rules.Spread.Terms(l.instrument) // both have been checked
	t.MaxSpread, t.MinQuantity = cmp.Or(l.exceptions.maxSpread, t.MaxSpread), cmp.Or(l.exceptions.minQuantity, t.MinQuantity)
	return t
}

func (l *listing) inSession() bool { return l.stage == preTrading || l.stage == continuous }

func (l *listing) setPhase(at int64) {
	phase := [...]calendar.Phase{calendar.Closed, calendar.PreTrading, calendar.Continuous, calendar.Closed}[l.stage]
	if l.suspended && l.inSession() {
		phase = calendar.Suspended
	}
	l.monitor.SetPhase(nanos.Time(at), phase)
	l.trace(at)
}

// trace keeps the day's strip in step with the monitor.
func (l *listing) trace(at int64) {
	if l.today != nil {
		l.today.strip.set(at, l.stage == continuous, l.monitor.Meter.State)
	}
}

// endDay gives the day its verdict, as of a time if the session is still under way.
func (l *listing) endDay(at int64) {
	d := l.today
	var remaining time.Duration
	if l.stage != afterSession {
		remaining = d.session.Close.Sub(nanos.Time(at))
	}
	if l.monitor.Phase != calendar.Continuous { // the time until the open is not owed
		remaining = min(remaining, d.session.Close.Sub(d.session.Open))
	}
	d.Presence = l.monitor.Day(nanos.Time(at), remaining)
	d.strip.set(at, false, spread.State{})
	d.Gaps, d.strip = d.strip.export(), strip{}
	d.own.orders = nil // the close has cancelled them (art. 15)
	for _, other := range d.others {
		other.orders = nil
	}
	l.today, l.stage, l.due = nil, afterSession, never
}

func (l *listing) forgetSettled(today calendar.Date) {
	maps.DeleteFunc(l.trades, func(_ int64, t *trade) bool { return !t.settles.After(today) })
}

// wasHalt judges a suspension that lasted to a close, when no later row tells what it was. One of Limit 2 is
// short, and starts by cancelling the order or the quote that caused it (art. 19). Logs that lack some
// members' rows may lack that one, so there a short suspension is taken to be of Limit 2.
func (a *auditor) wasHalt(l *listing) bool {
	return l.surelyHalt || !l.breach && len(a.members) > 1 && !a.oneSided
}

// settleOvernight ends the doubt about a suspension that lasted to a close. A log need not say whether it
// ended there, as one of Limit 2 does, so the days since have been counted as owed. If it was a halt, they
// are excused after all. They can have had no quote, since a quote would have ended the doubt.
func (l *listing) settleOvernight(halt bool, now int64) {
	if l.overnight == 0 {
		return
	}
	days := l.days[l.overnight:]
	l.overnight = 0
	if !halt {
		return
	}
	l.suspended = true
	l.setPhase(now)
	for _, d := range days {
		if d == l.today {
			l.monitor.StartDay(nanos.Time(now), l.monitor.Terms)
			d.strip.excuse()
			continue
		}
		d.Presence = spread.Presence{}.Judge(d.Presence.Required, 0)
		for i, g := range d.Gaps {
			d.Gaps[i] = Gap{From: g.From, To: g.To, Excused: g.Excused + g.Lost}
		}
	}
}
