package hicerttest

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// appointment is the start of a phase or, with no phase, a refresh of the dynamic price.
type appointment struct {
	at    time.Time
	phase calendar.Phase
}

// planDay writes the timetable of the first session from day on that is not over.
func (r *reference) planDay(day calendar.Date) {
	for r.timetable = nil; len(r.timetable) == 0; day = day.AddDays(1) {
		if !calendar.Milan().IsOpen(day) {
			continue
		}
		opens := day.At(r.instrument.Hours.Open)
		starts := opens.Add(-15 * time.Minute)
		r.closes = day.At(r.instrument.Hours.Close)
		for _, hhmm := range []int{810, 905, 935, 1430, 1530, 1800, 2030} {
			if at := day.At(calendar.NewTimeOfDay(hhmm/100, hhmm%100, 0)); !at.Before(starts) && at.Before(r.closes) {
				r.timetable = append(r.timetable, appointment{at: at})
			}
		}
		r.timetable = append(r.timetable, appointment{starts, calendar.PreTrading}, appointment{opens, calendar.Continuous}, appointment{r.closes, calendar.Closed})
		r.timetable = slices.DeleteFunc(r.timetable, func(a appointment) bool { return !a.at.After(r.now) })
		slices.SortStableFunc(r.timetable, func(a, b appointment) int { return a.at.Compare(b.at) })
	}
}

func (r *reference) Advance(now time.Time) []book.Event {
	r.relied = nil
	for r.fireNext(now) {
	}
	if now.After(r.now) {
		r.now = now.In(calendar.Rome())
	}
	return r.drain()
}

// fireNext fires the first timer due by now. Of those due together, the first named goes first.
func (r *reference) fireNext(now time.Time) bool {
	var (
		first time.Time
		fire  func()
	)
	timer := func(at time.Time, f func()) {
		if !at.IsZero() && !at.After(now) && (fire == nil || at.Before(first)) {
			first, fire = at, f
		}
	}
	for _, e := range r.entries {
		timer(e.Until, r.expire)
	}
	if len(r.timetable) > 0 {
		timer(r.timetable[0].at, r.keepAppointment)
	}
	timer(r.resumes, r.resume)
	if r.rfeOpen() && now.After(r.request.Deadline) {
		timer(r.request.Deadline, func() { r.miss(rfe.Timeout, book.CauseTimeout) })
	}
	if fire != nil {
		r.now = first.In(calendar.Rome())
		fire()
	}
	return fire != nil
}

func (r *reference) expire() {
	r.cancelEach(book.CauseExpired, func(o *entry) bool { return o.Until.Equal(r.now) })
	if r.now.Before(r.closes) {
		r.withdrawIfIdle()
	}
}

func (r *reference) resume() {
	r.resumes = time.Time{}
	if r.announcePhase() {
		r.match(nil)
	}
}

func (r *reference) keepAppointment() {
	phase := r.timetable[0].phase
	r.timetable = r.timetable[1:]
	delisting := r.instrument.Maturity.DelistingDay(calendar.Milan(), calendar.TARGET())
	switch {
	case phase == 0:
		if len(r.samples) > 0 {
			r.rely(averaging)
			r.dynamic = r.average(0)
			r.emit(book.Event{Kind: book.DynamicSet, Price: r.dynamic})
		}
		return
	case phase == calendar.Closed:
		r.empty(book.CauseClose)
		if len(r.samples) > 0 {
			r.rely(averaging)
			r.instrument.Reference = r.average(1)
		}
		r.dynamic, r.samples = r.instrument.Reference, nil
		r.emit(book.Event{Kind: book.ReferenceSet, Price: r.dynamic})
		r.planDay(calendar.DateOf(r.now))
	case !delisting.IsZero() && !calendar.DateOf(r.now).Before(delisting):
		phase, r.timetable = calendar.Delisted, nil
	}
	if r.halted && phase == calendar.PreTrading {
		r.rely(haltLasts)
	}
	r.session = phase
	r.announcePhase()
	r.match(nil)
}

func (r *reference) empty(cause book.Cause) {
	r.closeRFE(rfe.Aborted)
	r.cancelEach(cause, anyEntry)
	r.removeQuote(cause)
	r.resumes = time.Time{}
}

func (r *reference) announcePhase() (changed bool) {
	e := book.Event{Kind: book.PhaseChanged, Phase: r.session}
	if inSession := r.session == calendar.PreTrading || r.session == calendar.Continuous; inSession && r.halted {
		e.Phase, e.Cause = calendar.Suspended, book.CauseHalt
	} else if !r.resumes.IsZero() {
		e.Phase, e.Cause = calendar.Suspended, book.CauseLimit2
	}
	if changed, r.phase = e.Phase != r.phase, e.Phase; changed {
		r.emit(e)
	}
	return changed
}

func (r *reference) intervene(command market.Command) error {
	if r.phase == calendar.Delisted {
		return trading.ErrPhase
	}
	switch command.(type) {
	case market.Halt:
		r.closeRFE(rfe.Aborted)
		r.halted = true
		r.announcePhase()
		r.finish()
	case market.Resume:
		if !r.resumes.IsZero() {
			r.rely(haltLasts)
		}
		r.halted = false
		r.resume()
	default:
		r.empty(book.CauseDelisted)
		r.session, r.timetable = calendar.Delisted, nil
		r.announcePhase()
	}
	return nil
}
