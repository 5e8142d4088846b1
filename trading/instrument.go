package trading

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/price"
)

// Currency is an ISO 4217 code, such as "EUR".
type Currency string

// IsValid reports whether c is three capital letters.
func (c Currency) IsValid() bool {
	return len(c) == 3 && strings.Trim(string(c), "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
}

// Segment is where an instrument's trades settle (art. 13).
type Segment uint8

// The settlement segments.
const (
	Domestic Segment = iota
	ICSD             // an international central securities depository
)

var segments = enum.New[Segment]("segment", "domestic", "icsd")

// String returns the name of s.
func (s Segment) String() string { return segments.String(s) }

// MarshalText returns the name of s.
func (s Segment) MarshalText() ([]byte, error) { return segments.Marshal(s) }

// UnmarshalText reads a name, in any case.
func (s *Segment) UnmarshalText(text []byte) error { return segments.Unmarshal(s, text) }

// Instrument is a certificate or a covered warrant, as it is admitted to trading. The first four
// fields are required.
type Instrument struct {
	ISIN ISIN `json:"isin"`
	Type Type `json:"type"`
	// Reference is the reference price of the previous session (art. 17).
	Reference  price.Price `json:"reference"`
	Specialist Member      `json:"specialist"`

	Currency Currency `json:"currency,omitzero"` // EUR if empty
	Lot      Quantity `json:"lot,omitzero"`      // 1 if zero
	// MinQuantity is the least that the Specialist owes on a side (art. 8): 1 if zero.
	MinQuantity Quantity `json:"minQuantity,omitzero"`
	// Hours is one of [calendar.GuideHours]: 09:05 to 17:30 if zero.
	Hours     calendar.Hours `json:"hours,omitzero"`
	Method    Method         `json:"method,omitzero"`
	Agreement Agreement      `json:"agreement,omitzero"`
	// RFE is the RFE Instrument Flag: the Specialist may flag its quotes (art. 6).
	RFE      bool              `json:"rfe,omitzero"`
	Segment  Segment           `json:"segment,omitzero"`
	Maturity calendar.Maturity `json:"maturity,omitzero"`
}

// WithDefaults returns i with its optional fields filled in.
func (i Instrument) WithDefaults() Instrument {
	i.Currency = cmp.Or(i.Currency, "EUR")
	i.Lot = cmp.Or(i.Lot, 1)
	i.MinQuantity = cmp.Or(i.MinQuantity, 1)
	i.Hours = cmp.Or(i.Hours, calendar.StandardHours())
	return i
}

// RoleOf returns the part that m plays in this instrument.
func (i Instrument) RoleOf(m Member) Role {
	if m == i.Specialist {
		return Specialist
	}
	return OrderFlowProvider
}

// Validate returns an [ErrInvalid] refusal that names every fault, or nil.
func (i Instrument) Validate() error {
	i = i.WithDefaults()
	var faults []string
	require := func(ok bool, fault string) {
		if !ok {
			faults = append(faults, fault)
		}
	}
	require(!i.ISIN.IsZero(), "ISIN is missing")
	require(types.Has(i.Type), "Type is not one of the ten types (Trading Guide §1)")
	require(i.Reference.IsPositive(), "Reference must be above zero")
	require(i.Specialist.Validate() == nil, "Specialist must be a name of 1 to 64 printable bytes (art. 2)")
	require(i.Currency.IsValid(), "Currency must be three capital letters")
	require(i.Lot > 0 && i.Lot <= MaxQuantity, "Lot must be from 1 to 1000000000")
	require(i.MinQuantity > 0 && i.MinQuantity <= MaxQuantity, "MinQuantity must be from 1 to 1000000000")
	require(i.Hours.InGuide(), "Hours must open at 08:10, 09:05, 14:30 or 15:30 "+
		"and close at 17:30, 18:30, 20:00, 21:55 or 22:55 (Trading Guide §4)")
	require(methods.Has(i.Method), "Method is unknown")
	require(agreements.Has(i.Agreement), "Agreement is unknown")
	require(i.Method != BidOnly || i.Agreement != MiFID, "the MiFID Agreement needs bid-offer quotes (art. 8)")
	require(segments.Has(i.Segment), "Segment is unknown")
	if err := i.Maturity.Validate(); err != nil {
		faults = append(faults, fmt.Sprintf("Maturity: %v", err))
	}
	if faults == nil {
		return nil
	}
	return &Refusal{Reason: ErrInvalid, Detail: "invalid instrument: " + strings.Join(faults, "; ")}
}
