package admission

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Admit admits the instrument at the head of the queue, and returns it ready to list (art. 7). If
// a requirement is unmet it refuses with [ErrUnmet], and leaves the venue to interrupt or reject.
func (r *Register) Admit(today calendar.Date, n Number) (trading.Instrument, error) {
	if err := r.grant(today, n, Admitted); err != nil {
		return trading.Instrument{}, err
	}
	return r.files[n-1].Application.Instrument.WithDefaults(), nil
}

// Declare is [Register.Admit] for a programme: it declares or confirms that its issues are
// admissible (art. 7).
func (r *Register) Declare(today calendar.Date, n Number) error {
	return r.grant(today, n, Admissible)
}

func (r *Register) grant(today calendar.Date, n Number, outcome Status) error {
	return r.change(today, n, func(f *File, today calendar.Date) error {
		if f.Application.Kind.aboutProgramme() != (outcome == Admissible) {
			return faults.Invalid("decision", "Admit is for an instrument, and Declare for a programme")
		}
		if err := r.inTurn(*f); err != nil {
			return err
		}
		u := unmet(f.Application.Unmet(today))
		if err := u.refusal(ErrUnmet); err != nil {
			return err
		}
		f.enter(outcome, today)
		return nil
	})
}

// Reject rejects the application at the head of the queue (art. 7). The venue may do so even if
// no requirement is unmet (art. 5).
func (r *Register) Reject(today calendar.Date, n Number, grounds string) error {
	return r.change(today, n, func(f *File, today calendar.Date) error {
		if grounds == "" {
			return errNoGrounds
		}
		if err := r.inTurn(*f); err != nil {
			return err
		}
		f.enter(Rejected, today)
		f.Grounds = grounds
		return nil
	})
}

// Withdraw ends an open file at the applicant's wish.
func (r *Register) Withdraw(today calendar.Date, n Number) error {
	return r.change(today, n, func(f *File, today calendar.Date) error {
		f.enter(Withdrawn, today)
		return nil
	})
}

// inTurn is the time priority of art. 7.
func (r *Register) inTurn(f File) error {
	switch {
	case f.Status != Examining:
		return f.wrongStatus()
	case f.Number != r.queue[0]:
		return faults.Refuse(ErrTurn, fmt.Sprintf("application %d was complete before application %d", r.queue[0], f.Number), "art. 7")
	}
	return nil
}
