package admission

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Submit opens a file for an application. It is [Incomplete], except that a notice
// [UnderProgramme] completes its own documentation (art. 7).
//
// It refuses, in this order, an application that is malformed, from a member that may not apply
// ([ErrApplicant]), for something already applied for or granted ([trading.ErrDuplicate]), or
// that rests on a declaration that it lacks ([ErrProgramme]).
func (r *Register) Submit(today calendar.Date, a Application) (Number, error) {
	if today.IsZero() {
		return 0, errNoDay
	}
	today = r.day(today)
	if err := a.receivable(); err != nil {
		return 0, err
	}
	if err := r.follows(a, today); err != nil {
		return 0, err
	}
	f := File{Number: Number(len(r.files) + 1), Application: a.clone(), Submitted: today}
	f.enter(Incomplete, today)
	if a.Kind == UnderProgramme {
		if err := r.complete(&f, today); err != nil {
			return 0, err
		}
	}
	if r.latest == nil {
		r.latest = map[subject]Number{}
	}
	r.latest[a.subject()] = f.Number
	r.files = append(r.files, File{})
	r.keep(f, today)
	return f.Number, nil
}

// Update replaces the facts in an open file, when the applicant corrects them or the venue
// establishes them. It moves no date. The kind, member, ISIN and programme cannot change.
func (r *Register) Update(today calendar.Date, n Number, a Application) error {
	return r.change(today, n, func(f *File, _ calendar.Date) error {
		if err := a.receivable(); err != nil {
			return err
		}
		old := f.Application
		if a.Kind != old.Kind || a.subject() != old.subject() || a.programme() != old.programme() {
			return faults.Invalid("update", "the kind, member, ISIN and programme cannot change")
		}
		if a.Kind == UnderProgramme {
			a.Document = old.Document
		}
		f.Application = a.clone()
		return nil
	})
}

func (a Application) receivable() error {
	if err := a.Validate(); err != nil {
		return err
	}
	var u unmet
	u.whoMayApply(a.Applicant)
	return u.refusal(ErrApplicant)
}

// follows checks a against the last file on its subject: an instrument has one Specialist
// (art. 2), and a programme one declaration, which is only confirmed from then on (art. 7).
func (r *Register) follows(a Application, today calendar.Date) error {
	last, found := r.File(today, r.latest[a.subject()])
	declared := last.Status == Admissible || last.Application.Kind == ForConfirmation
	switch {
	case found && last.open() || last.Status == Admitted:
		return faults.Refuse(trading.ErrDuplicate,
			fmt.Sprintf("application %d for %s is %s", last.Number, a.subject(), last.Status), "art. 2, 7")
	case a.Kind == ForProgramme && declared:
		return faults.Refuse(trading.ErrDuplicate,
			fmt.Sprintf("programme %s has had its declaration: apply for a confirmation", a.subject()), "art. 7")
	case a.Kind == ForConfirmation && !declared:
		return faults.Refuse(ErrProgramme, fmt.Sprintf("programme %s has no declaration to confirm", a.subject()), "art. 7")
	}
	return nil
}
