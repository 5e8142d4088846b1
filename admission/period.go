package admission

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
)

// Complete records that the documentation of an [Incomplete] or [Interrupted] file is all in. The
// Admission Period starts in full, and the file joins the back of the queue (art. 7). A notice
// [UnderProgramme] needs its programme to be admissible that day.
func (r *Register) Complete(today calendar.Date, n Number) error {
	return r.change(today, n, r.complete)
}

func (r *Register) complete(f *File, today calendar.Date) error {
	if f.Status == Examining {
		return f.wrongStatus()
	}
	if a := &f.Application; a.Kind == UnderProgramme {
		programme, _ := r.File(today, r.latest[a.programme()])
		if programme.Status != Admissible {
			return faults.Refuse(ErrProgramme,
				fmt.Sprintf("programme %s is not declared admissible, or not confirmed since it changed", a.programme()), "art. 7")
		}
		a.Document = programme.Application.Document
	}
	f.enter(Examining, today)
	f.Due = r.terms.due(today, f.Application.Automated)
	return nil
}

var errNoGrounds = faults.Invalid("grounds", "the applicant must be told why (art. 7)")

// Interrupt records that the venue waits for the applicant: for a correction, for more
// information, or because a pause was requested (art. 7). The Admission Period stops, if it had
// begun. Unless [Register.Complete] follows by [File.AnswerBy], the application is withdrawn. A
// second request does not put that day back.
func (r *Register) Interrupt(today calendar.Date, n Number, grounds string) error {
	return r.change(today, n, func(f *File, today calendar.Date) error {
		if grounds == "" {
			return errNoGrounds
		}
		if f.Status == Examining {
			f.enter(Interrupted, today)
		}
		if f.AnswerBy.IsZero() {
			f.AnswerBy = r.terms.answerBy(today)
		}
		f.Grounds = grounds
		return nil
	})
}

// Defer sets a later term for a file under examination, in exceptional circumstances (art. 7).
// The file keeps its place in the queue.
func (r *Register) Defer(today calendar.Date, n Number, due calendar.Date, grounds string) error {
	return r.change(today, n, func(f *File, today calendar.Date) error {
		switch {
		case f.Status != Examining:
			return f.wrongStatus()
		case grounds == "":
			return errNoGrounds
		case !due.After(f.Due) || due.Before(today) || !r.terms.Calendar.IsOpen(due):
			return faults.Invalid("term", fmt.Sprintf("%q must be a business day after %s, and not past", due, f.Due))
		}
		f.Due, f.Grounds = due, grounds
		return nil
	})
}
