package mistrade

import (
	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Procedure is who asks for a cancellation (art. 22).
type Procedure uint8

// The procedures.
const (
	Joint      Procedure = iota + 1 // the counterparties together
	Unilateral                      // one of them alone
	ByVenue                         // the venue itself, with no limit of time or count
)

var procedures = enum.New[Procedure]("procedure", "", "joint", "unilateral", "by-venue")

// String returns the name of p.
func (p Procedure) String() string { return procedures.String(p) }

// MarshalText returns the name of p.
func (p Procedure) MarshalText() ([]byte, error) { return procedures.Marshal(p) }

// UnmarshalText reads a name, in any case.
func (p *Procedure) UnmarshalText(text []byte) error { return procedures.Unmarshal(p, text) }

// Request asks to cancel trades of one instrument.
type Request struct {
	Procedure Procedure `json:"procedure"`
	// Trades is the contested trades. A repeated number counts once.
	Trades []trading.TradeNumber `json:"trades"`

	// Theoretical is the price against which a unilateral request is judged: see [Estimate].
	Theoretical price.Price `json:"theoretical,omitzero"`
	// ManifestError is the venue's finding that the trades of a unilateral request all come from
	// one manifest error. A quantity that merely does not suit the investor is not one.
	ManifestError bool `json:"manifestError,omitzero"`

	// By is the member that asks, and may be left out. It must be the buyer or the seller in every
	// one of the trades. That the others agree to a joint request is for the host to establish.
	By trading.Member `json:"by,omitzero"`
}
