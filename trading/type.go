package trading

import (
	"strings"

	"github.com/hicert-go/hicert/internal/enum"
)

// Type is the kind of certificate or covered warrant (Trading Guide §1).
type Type uint8

// The ten types, each with its code.
const (
	Exotic                 Type = iota + 1 // ESOT
	Call                                   // CALL
	Put                                    // PUT
	Bull                                   // BULL
	Bear                                   // BEAR
	FixedLeverage                          // FIXLEV
	OtherLeverage                          // LEV
	CapitalProtected                       // INV-CP
	ConditionallyProtected                 // INV-CCP
	NotProtected                           // INV-NP
)

var types = enum.New[Type]("type", "",
	"ESOT", "CALL", "PUT", "BULL", "BEAR", "FIXLEV", "LEV", "INV-CP", "INV-CCP", "INV-NP")

// Class returns the macro-class of t, or zero if t is not a type.
func (t Type) Class() Class {
	switch {
	case !types.Has(t):
		return 0
	case t < CapitalProtected:
		return Leverage
	}
	return Investment
}

// String returns the code of t.
func (t Type) String() string { return types.String(t) }

// MarshalText returns the code of t.
func (t Type) MarshalText() ([]byte, error) { return types.Marshal(t) }

// UnmarshalText reads a code in any case. "INV CP" and "INV_CP" are "INV-CP".
func (t *Type) UnmarshalText(text []byte) error {
	return types.Unmarshal(t, []byte(strings.NewReplacer(" ", "-", "_", "-").Replace(strings.TrimSpace(string(text)))))
}

// Class is one of the two macro-classes, which pick a column in the Guide's tables.
type Class uint8

// The classes.
const (
	Leverage   Class = iota + 1 // covered warrants and leveraged certificates
	Investment                  // investment certificates
)

var classes = enum.New[Class]("class", "", "leverage", "investment")

// IsValid reports whether c is [Leverage] or [Investment].
func (c Class) IsValid() bool { return classes.Has(c) }

// String returns the name of c.
func (c Class) String() string { return classes.String(c) }

// MarshalText returns the name of c.
func (c Class) MarshalText() ([]byte, error) { return classes.Marshal(c) }

// UnmarshalText reads a name, in any case.
func (c *Class) UnmarshalText(text []byte) error { return classes.Unmarshal(c, text) }

// ByClass is a figure that differs between the two classes.
type ByClass[T any] struct {
	Leverage   T `json:"leverage"`
	Investment T `json:"investment"`
}

// Of returns the figure for c, or the zero figure if c is not a class.
func (b ByClass[T]) Of(c Class) (figure T) {
	switch c {
	case Leverage:
		return b.Leverage
	case Investment:
		return b.Investment
	}
	return figure
}
