package maker

import "github.com/hicert-go/hicert/internal/enum"

// Ground is the reason that a market maker has given the venue for showing bids only (art. 20).
// Each segment's package says when it holds.
type Ground uint8

// The grounds.
const (
	NoGround        Ground = iota // none has been notified, so both sides are owed
	LowHolding                    // it holds too little to sell (disponibilità)
	Hardship                      // public events make stock too costly to find (reperimento oneroso)
	IssuerAgreement               // it has agreed with a bank to bid for its bonds (accordo con l'Emittente)
)

var grounds = enum.New[Ground]("ground", "none", "low-holding", "hardship", "issuer-agreement")

// String returns the name of g.
func (g Ground) String() string { return grounds.String(g) }

// MarshalText returns the name of g.
func (g Ground) MarshalText() ([]byte, error) { return grounds.Marshal(g) }

// UnmarshalText reads a name, in any case.
func (g *Ground) UnmarshalText(text []byte) error { return grounds.Unmarshal(g, text) }
