package audit

import (
	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
)

// The figures that a row can put in doubt.
const (
	everyFigure = "every figure"
	presence    = "the presence"
)

const stamp = "2006-01-02 15:04:05.000"

// apply takes in one row.
func (a *auditor) apply(r *row) {
	if a.err != nil || !a.reach(r) {
		return
	}
	a.report.Rows++
	a.ended = r.kind == kindEnd
	l := r.listing
	switch {
	case a.ended:
		return
	case l == nil:
		a.problem(r, "those of the instrument that it means, on "+a.date.String(), "%.20q is not among the instruments", r.id)
		return
	}
	a.advance(l, r.at)
	if r.stated != 0 && !a.goesBack(r) {
		return
	}
	if r.member != "" {
		a.applyMember(l, r)
	} else {
		a.venueHeard = true
		a.applyVenue(l, r)
	}
	l.heard = true
}

// goesBack lists a row that is out of order. It reports whether the row is of today, and so can be taken as
// of now.
func (a *auditor) goesBack(r *row) bool {
	const format = "the time goes back from %s, on line %d, to %s, so the row is %s"
	from, to := nanos.Time(r.at).Format(stamp), nanos.Time(r.stated).Format(stamp)
	date := calendar.DateOf(nanos.Time(r.stated))
	if date == a.date {
		a.problem(r, everyFigure, format, from, r.behind, to, "taken as of the later time")
		return true
	}
	for i := len(r.listing.days) - 1; i >= 0 && !r.listing.days[i].Date.Before(date); i-- {
		d := r.listing.days[i]
		d.InDoubt = d.InDoubt || d.Date == date
	}
	a.problem(r, everyFigure+" of "+date.String()+", and", format, from, r.behind, to, "left out")
	return false
}

func (a *auditor) applyMember(l *listing, r *row) {
	// The close and a delisting end RFEs, orders and the quote, and their rows come after the session's end.
	windsUp := r.kind == kindRFE || r.kind == kindCancel || r.kind == kindUnquote
	switch {
	case l.today == nil && !l.delisted:
		a.problem(r, everyFigure, "the venue is closed on %s, so this %s is left out", a.date, r.kind)
		return
	case l.today == nil || !l.inSession() && !windsUp:
		a.problem(r, everyFigure, "%s at %s, so this %s is left out", l.whyClosed(), calendar.TimeOfDayOf(nanos.Time(r.at)), r.kind)
		return
	case len(r.id) == 0 && r.member != l.instrument.Specialist:
		a.problem(r, everyFigure, "the Specialist is %s, so this %s of %s is left out", l.instrument.Specialist, r.kind, r.member)
		return
	case l.overnight != 0 && !windsUp:
		l.settleOvernight(false, r.at)
	case l.suspended && !windsUp:
		a.problem(r, presence, "trading has been suspended since %s and takes no %s, so it is taken to resume here", nanos.Time(l.since).Format(stamp), r.kind)
		l.suspended = false
		l.setPhase(r.at)
	}
	l.noteCause(r)
	switch r.kind {
	case kindQuote:
		a.quote(l, r)
	case kindUnquote:
		a.unquote(l, r)
	case kindOrder:
		a.enter(l, r)
	case kindModify:
		a.modify(l, r)
	case kindCancel:
		a.cancel(l, r)
	case kindFill:
		a.fill(l, r)
	default:
		l.today.RFE.Open()
		l.today.RFE.Close(r.result, l.monitor.Conditions)
	}
}

// noteCause keeps what a cancellation says about the kind of a suspension.
func (l *listing) noteCause(r *row) {
	switch {
	case r.kind != kindCancel && r.kind != kindUnquote:
	case r.cause == book.CauseLimit2:
		l.breachedAt = r.at
	case r.cause == book.CauseHalt:
		l.haltedAt = r.at
	}
}

func (l *listing) whyClosed() string {
	if l.delisted {
		return "the instrument is delisted"
	}
	return "the hours are " + l.today.Hours.String() + " and the book is closed"
}

func (a *auditor) applyVenue(l *listing, r *row) {
	switch r.kind {
	case kindBust:
		a.bust(l, r)
	case kindSuspend:
		l.settleOvernight(a.wasHalt(l), r.at)
		if !l.suspended {
			l.suspended, l.since = true, r.at
		} else if r.at > l.since { // nothing trades in a suspension, so nothing can breach Limit 2
			l.haltedAt = r.at
		}
	case kindResume:
		l.settleOvernight(true, r.at)
		l.suspended = false // a resumption with no suspension does nothing, as on the venue
	case kindStress, kindExempt:
		conditions := l.monitor.Conditions
		if r.kind == kindStress {
			conditions.Stress = r.on
		} else {
			conditions.Exempt = r.on
		}
		l.monitor.SetConditions(nanos.Time(r.at), conditions)
	case kindReference:
		l.next.Reference = r.price
	case kindNotice:
		a.notify(l, r)
	case kindList:
		a.relist(l, r)
	case kindOpen:
		if l.today == nil && !l.delisted {
			a.openDay(l)
			a.catchUp(l, r.at)
		}
	case kindDelist:
		l.settleOvernight(a.wasHalt(l), r.at)
		if l.inSession() {
			l.today.finished = true
		}
		l.delisted, l.stage, l.due = true, afterSession, never
	default:
	}
	l.setPhase(r.at)
}

// catchUp starts at once the stages whose time is past, after a change of the timetable.
func (a *auditor) catchUp(l *listing, now int64) {
	a.plan(l)
	for l.due <= now {
		a.nextStage(l, now)
	}
}

// relist starts an instrument's life. Until this row it has been judged like any other, which is taken back.
func (a *auditor) relist(l *listing, r *row) {
	if l.heard && !l.delisted {
		a.problem(r, everyFigure, "the instrument has had rows already, so this listing is left out")
		return
	}
	days := l.days
	if !l.heard {
		days = nil
	}
	*l = listing{instrument: l.instrument, next: l.next, place: l.place, days: days, due: never, stage: afterSession}
	a.notify(l, r)
	if n := len(days); a.rules.Book.Calendar.IsOpen(a.date) && (n == 0 || days[n-1].Date != a.date) {
		a.openDay(l)
		late := r.at >= l.today.session.Close.UnixNano()
		a.catchUp(l, r.at)
		l.today.held = l.today.held && !late
	}
}

func counts(c book.Cause) bool {
	return c == book.CauseRequested || c == book.CauseIOC || c == book.CauseFOK
}
