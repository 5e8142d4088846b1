package admission

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/enum"
)

// Status is where an application stands (art. 7).
type Status uint8

// The statuses. The last four are final.
const (
	Incomplete  Status = iota + 1 // the documentation has never been complete
	Examining                     // the Admission Period is running
	Interrupted                   // it has stopped, and the venue waits for the applicant
	Admitted                      // the instrument may be listed
	Admissible                    // the programme is declared admissible, or confirmed
	Rejected                      // the venue decided against it
	Withdrawn                     // by the applicant, or by its silence
)

var statuses = enum.New[Status]("status", "",
	"incomplete", "examining", "interrupted", "admitted", "admissible", "rejected", "withdrawn")

// String returns the name of s.
func (s Status) String() string { return statuses.String(s) }

// MarshalText returns the name of s.
func (s Status) MarshalText() ([]byte, error) { return statuses.Marshal(s) }

// UnmarshalText reads a name, in any case.
func (s *Status) UnmarshalText(text []byte) error { return statuses.Unmarshal(s, text) }

// Number numbers a register's files from 1.
type Number uint64

// File is an application and its progress.
type File struct {
	Number      Number        `json:"number"`
	Application Application   `json:"application"`
	Submitted   calendar.Date `json:"submitted"`
	Status      Status        `json:"status"`
	// Since is the day on which it took that status.
	Since calendar.Date `json:"since"`
	// Due is the venue's last day to decide, while the status is [Examining].
	Due calendar.Date `json:"due,omitzero"`
	// AnswerBy is the applicant's last day to answer, while the venue waits. A file that is
	// withdrawn for want of an answer keeps it.
	AnswerBy calendar.Date `json:"answerBy,omitzero"`
	// Grounds is what the venue last told the applicant in this status.
	Grounds string `json:"grounds,omitzero"`
}

// String prints f as "1 instrument IT0005000010 by SPEC: examining, due 2026-03-11".
func (f File) String() string {
	s := fmt.Sprintf("%d %s: %s", f.Number, f.Application, f.Status)
	if !f.Due.IsZero() {
		s += ", due " + f.Due.String()
	}
	if !f.AnswerBy.IsZero() {
		s += ", answer by " + f.AnswerBy.String()
	}
	return s
}

// enter starts a status afresh, without the dates and grounds of the last.
func (f *File) enter(s Status, today calendar.Date) {
	*f = File{Number: f.Number, Application: f.Application, Submitted: f.Submitted, Status: s, Since: today}
}

// on returns a copy of f as it stands today. The deemed withdrawal of art. 7 is worked out on
// each look, so that it needs no timer.
func (f File) on(today calendar.Date) File {
	if !f.AnswerBy.IsZero() && today.After(f.AnswerBy) {
		f.Status, f.Since = Withdrawn, f.AnswerBy.AddDays(1)
	}
	f.Application = f.Application.clone()
	return f
}

func (f File) open() bool { return f.Status < Admitted }
