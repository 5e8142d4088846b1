package auction

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/price"
)

// Phase is the kind of period that a share is in.
type Phase uint8

// The phases.
const (
	Observation Phase = iota + 1 // Periodo di osservazione
	Control                      // Periodo di controllo
	Extension                    // the periods after a control period that fell short
)

var phases = enum.New[Phase]("phase", "", "observation", "control", "extension")

// String returns the name of p.
func (p Phase) String() string { return phases.String(p) }

// MarshalText returns the name of p.
func (p Phase) MarshalText() ([]byte, error) { return phases.Marshal(p) }

// UnmarshalText reads a name, in any case.
func (p *Phase) UnmarshalText(text []byte) error { return phases.Unmarshal(p, text) }

// State is where a share stands on a day.
type State struct {
	Date  calendar.Date `json:"date"`
	Phase Phase         `json:"phase"`
	// Period numbers the phase's intermediate periods from 1, and LastDay ends this one. Both are
	// zero in the [Extension], where no date changes anything.
	Period  int           `json:"period,omitzero"`
	LastDay calendar.Date `json:"lastDay,omitzero"`

	// Reference is the reference price (Prezzo di riferimento).
	Reference price.Price `json:"reference"`
	// Limits is those in force: the venue's own up to and on IntervenedUntil, if that is set.
	Limits          Limits        `json:"limits"`
	IntervenedUntil calendar.Date `json:"intervenedUntil,omitzero"`
	Thresholds      Thresholds    `json:"thresholds"`

	// Turnover counts from the start of the observation or control period, and PeriodTurnover
	// from that of the intermediate period or the extension.
	Turnover       Amount `json:"turnover,omitzero"`
	PeriodTurnover Amount `json:"periodTurnover,omitzero"`
}

// String prints s as "observation 2 at 10.00, entry 10% auction 8%".
func (s State) String() string {
	period := s.Phase.String()
	if s.Period != 0 {
		period += fmt.Sprintf(" %d", s.Period)
	}
	return fmt.Sprintf("%s at %s, %s", period, s.Reference, s.Limits)
}
