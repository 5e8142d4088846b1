package trading

import "github.com/hicert-go/hicert/internal/enum"

// Method is how the Specialist quotes (art. 15).
type Method uint8

// The quoting methods.
const (
	BidOffer Method = iota
	BidOnly
)

var methods = enum.New[Method]("method", "bid-offer", "bid-only")

// String returns the name of m.
func (m Method) String() string { return methods.String(m) }

// MarshalText returns the name of m.
func (m Method) MarshalText() ([]byte, error) { return methods.Marshal(m) }

// UnmarshalText reads a name, in any case.
func (m *Method) UnmarshalText(text []byte) error { return methods.Unmarshal(m, text) }

// Agreement is the Specialist's market making agreement (art. 8).
type Agreement uint8

// The agreements. A bid-only Specialist's is always voluntary.
const (
	Voluntary Agreement = iota
	MiFID
)

var agreements = enum.New[Agreement]("agreement", "voluntary", "mifid")

// String returns the name of a.
func (a Agreement) String() string { return agreements.String(a) }

// MarshalText returns the name of a.
func (a Agreement) MarshalText() ([]byte, error) { return agreements.Marshal(a) }

// UnmarshalText reads a name, in any case.
func (a *Agreement) UnmarshalText(text []byte) error { return agreements.Unmarshal(a, text) }

// Conditions is what the venue has declared for an instrument (art. 9). The zero value is normal.
type Conditions struct {
	// Stress is stressed market conditions, which ease the Specialist's obligations.
	Stress bool `json:"stress,omitzero"`
	// Exempt is exceptional circumstances, which lift them.
	Exempt bool `json:"exempt,omitzero"`
}
