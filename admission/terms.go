package admission

import (
	"cmp"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
)

// Terms is the time limits of art. 7. The zero value is the rulebook's.
type Terms struct {
	// Calendar says which days are business days: Milan's if zero.
	Calendar calendar.Calendar `json:"calendar,omitzero"`
	// Days is the Admission Period, in business days: 7 if zero.
	Days int `json:"days,omitzero"`
	// AutomatedDays is the stricter period that the Listing Guide may set for automated
	// listing: Days if zero.
	AutomatedDays int `json:"automatedDays,omitzero"`
	// AnswerMonths is how many calendar months an applicant has to answer: 2 if zero.
	AnswerMonths int `json:"answerMonths,omitzero"`
}

// Validate returns a refusal that names every fault, or nil.
func (t Terms) Validate() error {
	var f faults.List
	f.Require(min(t.Days, t.AutomatedDays, t.AnswerMonths) >= 0, "no term may be negative")
	f.Require(t.AutomatedDays <= max(t.days(), 0), "AutomatedDays may not exceed Days (art. 7)")
	return f.Err("terms")
}

func (t Terms) days() int { return cmp.Or(t.Days, 7) }

// due returns the last day of an Admission Period, which starts on the day after completion.
func (t Terms) due(completed calendar.Date, automated bool) calendar.Date {
	if automated {
		return t.Calendar.Add(completed, cmp.Or(t.AutomatedDays, t.days()))
	}
	return t.Calendar.Add(completed, t.days())
}

func (t Terms) answerBy(requested calendar.Date) calendar.Date {
	return requested.AddMonths(cmp.Or(t.AnswerMonths, 2))
}
