package admission

import (
	"fmt"
	"slices"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// The reasons for a refusal, besides [trading.ErrInvalid], [trading.ErrUnknown] and
// [trading.ErrDuplicate].
const (
	ErrApplicant trading.Reason = "applicant" // not a Specialist, or not this instrument's
	ErrProgramme trading.Reason = "programme" // the programme lacks its declaration or confirmation
	ErrStatus    trading.Reason = "status"    // the file's status does not allow the command
	ErrTurn      trading.Reason = "turn"      // another application was complete first
	ErrUnmet     trading.Reason = "unmet"     // [Application.Unmet] is not empty
)

// Register is the venue's record of applications, all of which it keeps. The zero value is empty
// and has the rulebook's [Terms]. It is not safe for concurrent use, and must not be copied.
//
// A day before that of the last accepted command is taken to be that day.
type Register struct {
	terms  Terms
	today  calendar.Date
	files  []File
	queue  []Number           // the files under examination, in order
	latest map[subject]Number // the newest file on each subject
}

// NewRegister returns an empty register with other terms than the rulebook's.
func NewRegister(terms Terms) (*Register, error) {
	if err := terms.Validate(); err != nil {
		return nil, err
	}
	return &Register{terms: terms}, nil
}

// File returns file n as it stands today, and whether there is one.
func (r *Register) File(today calendar.Date, n Number) (File, bool) {
	if n == 0 || n > Number(len(r.files)) {
		return File{}, false
	}
	return r.files[n-1].on(r.day(today)), true
}

// Queue returns the files under examination, in the order in which they must be decided (art. 7).
func (r *Register) Queue() []File {
	var files []File
	for _, n := range r.queue {
		files = append(files, r.files[n-1].on(r.today))
	}
	return files
}

// Overdue returns the files of the queue whose last day has passed. They still await a decision:
// art. 7 gives silence no effect.
func (r *Register) Overdue(today calendar.Date) []File {
	var files []File
	for _, f := range r.Queue() {
		if r.day(today).After(f.Due) {
			files = append(files, f)
		}
	}
	return files
}

func (r *Register) day(today calendar.Date) calendar.Date {
	if today.After(r.today) {
		return today
	}
	return r.today
}

var errNoDay = faults.Invalid("day", "it is missing")

// change runs a step on a copy of an open file, and keeps the copy only if the step succeeds.
func (r *Register) change(today calendar.Date, n Number, step func(f *File, today calendar.Date) error) error {
	f, ok := r.File(today, n)
	switch {
	case today.IsZero():
		return errNoDay
	case !ok:
		return faults.Refuse(trading.ErrUnknown, fmt.Sprintf("there is no application %d", n), "")
	case !f.open():
		return f.wrongStatus()
	}
	today = r.day(today)
	if err := step(&f, today); err != nil {
		return err
	}
	r.keep(f, today)
	return nil
}

// keep stores f, which joins the back of the queue or leaves it as its status requires.
func (r *Register) keep(f File, today calendar.Date) {
	switch was, is := r.files[f.Number-1].Status == Examining, f.Status == Examining; {
	case is && !was:
		r.queue = append(r.queue, f.Number)
	case was && !is:
		i := slices.Index(r.queue, f.Number)
		r.queue = slices.Delete(r.queue, i, i+1)
	}
	r.files[f.Number-1], r.today = f, today
}

func (f File) wrongStatus() error {
	return faults.Refuse(ErrStatus, fmt.Sprintf("application %d is %s", f.Number, f.Status), "art. 7")
}
