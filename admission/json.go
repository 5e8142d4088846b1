package admission

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/lenient"
)

type storedRegister struct {
	Version int           `json:"version"`
	Terms   Terms         `json:"terms,omitzero"`
	Today   calendar.Date `json:"today,omitzero"`
	Files   []File        `json:"files,omitempty"`
	Queue   []Number      `json:"queue,omitempty"`
}

// MarshalJSON writes the whole register with its terms, since a procedure may outlast a process.
// Later releases will read it.
func (r Register) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedRegister{1, r.terms, r.today, r.files, r.queue})
}

// UnmarshalJSON reads what [Register.MarshalJSON] writes, in place of all that r holds.
func (r *Register) UnmarshalJSON(data []byte) error {
	var s storedRegister
	if err := lenient.Unmarshal(data, &s); err != nil {
		return faults.Invalid("register", err.Error())
	}
	if s.Version != 1 {
		return faults.Invalid("register", fmt.Sprintf("it is of version %d, and this release reads version 1", s.Version))
	}
	var f faults.List
	f.Add(s.Terms.Validate())
	latest := map[subject]Number{}
	var examining []Number
	for i, file := range s.Files {
		n := Number(i + 1)
		f.Add(file.Application.Validate())
		f.Require(file.Number == n && statuses.Has(file.Status), fmt.Sprintf("file %d has the wrong number or no status", n))
		if file.Status == Examining {
			f.Require(!file.Due.IsZero() && file.AnswerBy.IsZero(), fmt.Sprintf("file %d has the wrong dates for an examination", n))
			examining = append(examining, n)
		}
		latest[file.Application.subject()] = n
	}
	f.Require(slices.Equal(slices.Sorted(slices.Values(s.Queue)), examining), "the queue is not the files under examination")
	if err := f.Err("register"); err != nil {
		return err
	}
	*r = Register{s.Terms, s.Today, s.Files, s.Queue, latest}
	return nil
}
