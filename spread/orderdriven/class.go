package orderdriven

import "github.com/hicert-go/hicert/internal/enum"

// Class is the kind of instrument, which decides the grounds for showing bids only (art. 20).
type Class uint8

// The classes.
const (
	Debt       Class = iota + 1 // bonds and other debt (obbligazioni e altri titoli di debito)
	BankBond                    // debt that is a bank's bond (obbligazioni di emittenti bancari)
	EquityLike                  // shares and the like, covered warrants, certificates and funds (OICR)
)

var classes = enum.New[Class]("class", "", "debt", "bank-bond", "equity-like")

// String returns the name of c.
func (c Class) String() string { return classes.String(c) }

// MarshalText returns the name of c.
func (c Class) MarshalText() ([]byte, error) { return classes.Marshal(c) }

// UnmarshalText reads a name, in any case.
func (c *Class) UnmarshalText(text []byte) error { return classes.Unmarshal(c, text) }
