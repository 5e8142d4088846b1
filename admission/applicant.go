package admission

import (
	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/trading"
)

// Tie is what links a Specialist to the issuer (Book 2, Definitions). The zero value is no link.
type Tie uint8

// Being the issuer, and the four relevant relationships with one.
const (
	IsIssuer           Tie = iota + 1
	SameGroup              // control either way, affiliation, or one banking group
	Placement              // the Specialist or its group places the issue
	LiquidityAgreement     // the issuer has engaged it to support liquidity
	Distribution           // the issue is distributed through the venue
)

var ties = enum.New[Tie]("tie", "", "is-issuer", "same-group", "placement", "liquidity-agreement", "distribution")

// String returns the name of t.
func (t Tie) String() string { return ties.String(t) }

// MarshalText returns the name of t.
func (t Tie) MarshalText() ([]byte, error) { return ties.Marshal(t) }

// UnmarshalText reads a name, in any case.
func (t *Tie) UnmarshalText(text []byte) error { return ties.Unmarshal(t, text) }

// Applicant is the member that applies.
type Applicant struct {
	Member trading.Member `json:"member"`
	// Role is the role in which it applies: a member may hold both (art. 2).
	Role trading.Role `json:"role"`
	Tie  Tie          `json:"tie"`

	// What art. 4 asks of a Specialist that uses the RFE.
	RFESystems      bool `json:"rfeSystems,omitzero"`      // its systems and procedures can handle one
	RFEPriceOnly    bool `json:"rfePriceOnly,omitzero"`    // it has undertaken to use it only to check its price
	RFELimitsMisses bool `json:"rfeLimitsMisses,omitzero"` // it has undertaken to keep non-validations few

	// What art. 11 asks: the first of an issuer, the second of any other Specialist.
	Accounts    bool `json:"accounts,omitzero"`    // its audited accounts are on its website
	IssuerAsked bool `json:"issuerAsked,omitzero"` // it has required the issuer to publish accounts and KIDs
}
