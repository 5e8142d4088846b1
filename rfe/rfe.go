// Package rfe is the Request for Execution on its own, with no book (art. 15, 23).
//
// When an order would trade with a flagged quote, the venue asks the Specialist to confirm its
// price. A [Machine] opens and numbers those requests, and closes each with one [Outcome]. The
// Specialist has 600 ms, and an answer at the deadline itself is in time. [Figures] adds up the
// results for the fair-use review of art. 23.
//
// Time is an argument, so a Specialist's developer can play the venue in a unit test.
package rfe

import (
	"cmp"
	"time"

	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Window is how long the Specialist has to answer (art. 15, Detailed Rules).
const Window = 600 * time.Millisecond

// Number numbers an instrument's requests from 1, across days.
type Number uint64

// Request is the message to the Specialist. It says nothing about any order.
type Request struct {
	ISIN   trading.ISIN `json:"isin,omitzero"`
	Number Number       `json:"number"`
	// Deadline is the last instant at which an answer is in time.
	Deadline time.Time `json:"deadline"`
}

// Outcome is how a request ended.
type Outcome uint8

// The outcomes.
const (
	Validated Outcome = iota + 1 // the Specialist confirmed, at the same prices or at new ones
	Timeout                      // the Specialist did not answer in time
	Unquoted                     // the Specialist removed the quote
	Withdrawn                    // no order was waiting for the quote any more
	Aborted                      // the close, a delisting or a halt came first
)

var outcomes = enum.New[Outcome]("outcome", "", "validated", "timeout", "unquoted", "withdrawn", "aborted")

// Missed reports whether o is a non-validation, which art. 23 holds against the Specialist.
func (o Outcome) Missed() bool { return o == Timeout || o == Unquoted }

// String returns the name of o.
func (o Outcome) String() string { return outcomes.String(o) }

// MarshalText returns the name of o.
func (o Outcome) MarshalText() ([]byte, error) { return outcomes.Marshal(o) }

// UnmarshalText reads a name, in any case.
func (o *Outcome) UnmarshalText(text []byte) error { return outcomes.Unmarshal(o, text) }

// Result is the end of a request.
type Result struct {
	Outcome Outcome `json:"outcome"`
	// Elapsed is how long the request was open.
	Elapsed time.Duration `json:"elapsed"`
}

// Machine holds one instrument's requests, of which at most one is open. The zero value is ready
// to use. It is a plain value, so it can be copied and stored.
type Machine struct {
	// ISIN is put on each request.
	ISIN trading.ISIN `json:"isin,omitzero"`
	// Window is the time allowed for requests opened from now on: [Window] if zero.
	Window time.Duration `json:"window,omitzero"`
	// Last is the latest request.
	Last Request `json:"last,omitzero"`
	// Opened is when Last opened, and zero once it is closed.
	Opened time.Time `json:"opened,omitzero"`
}

// IsOpen reports whether a request is open. One that is past its deadline stays open until
// [Machine.Expire] is called.
func (m *Machine) IsOpen() bool { return !m.Opened.IsZero() }

// Open starts the next request. It refuses with [trading.ErrRFEOpen] if one is open.
func (m *Machine) Open(now time.Time) (Request, error) {
	switch {
	case now.IsZero() || m.Window < 0:
		return Request{}, faults.Invalid("RFE", "it needs a time, and a Window that is not negative")
	case m.IsOpen():
		return Request{}, faults.Say("RFE ").Number(uint64(m.Last.Number)).Say(" is still open").Refuse(trading.ErrRFEOpen, "art. 15")
	}
	m.Opened, m.Last = now, Request{m.ISIN, m.Last.Number + 1, now.Add(cmp.Or(m.Window, Window))}
	return m.Last, nil
}

// Check refuses, with [trading.ErrNoRFE], unless request n can still be answered at now. An
// answer names its request so that a late one cannot validate the next.
func (m *Machine) Check(now time.Time, n Number) error {
	switch {
	case !m.IsOpen() && n > 0 && n <= m.Last.Number:
		return notOpen(faults.Say("RFE ").Number(uint64(n)).Say(" has closed"))
	case !m.IsOpen():
		return notOpen(faults.Say("no RFE is open"))
	case n != m.Last.Number:
		return notOpen(faults.Say("RFE ").Number(uint64(m.Last.Number)).Say(" is open, not RFE ").Number(uint64(n)))
	case now.After(m.Last.Deadline):
		return notOpen(faults.Say("RFE ").Number(uint64(n)).Say(" timed out ").Say(now.Sub(m.Last.Deadline).String()).Say(" ago"))
	}
	return nil
}

func notOpen(d faults.Detail) error { return d.Refuse(trading.ErrNoRFE, "art. 15") }

// Close ends request n with any outcome but [Timeout], if [Machine.Check] allows.
func (m *Machine) Close(now time.Time, n Number, outcome Outcome) (Result, error) {
	if !outcomes.Has(outcome) || outcome == Timeout {
		return Result{}, faults.Invalid("outcome", outcome.String()+" cannot be given to Close")
	}
	if err := m.Check(now, n); err != nil {
		return Result{}, err
	}
	return m.end(now, outcome), nil
}

// Expire times out the open request if now is past its deadline, and reports whether it did.
// The request ends at its deadline, however late the call.
func (m *Machine) Expire(now time.Time) (Result, bool) {
	if !m.IsOpen() || !now.After(m.Last.Deadline) {
		return Result{}, false
	}
	return m.end(m.Last.Deadline, Timeout), true
}

func (m *Machine) end(at time.Time, outcome Outcome) Result {
	result := Result{outcome, max(at.Sub(m.Opened), 0)}
	m.Opened = time.Time{}
	return result
}
