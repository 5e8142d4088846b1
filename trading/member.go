// Package trading holds the words that all the rules share: the [Instrument] and its [ISIN], the
// [Member], the [Side], the [Quote], the [Trade], and the [Refusal] that says why a command
// failed. They are plain values that print, compare and marshal to JSON.
package trading

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hicert-go/hicert/internal/enum"
)

// Member names a market participant.
type Member string

// Validate refuses a name that is empty, over 64 bytes, or not printable UTF-8.
func (m Member) Validate() error {
	name := string(m)
	if name == "" || len(name) > 64 || !utf8.ValidString(name) || strings.ContainsFunc(name, unprintable) {
		return &Refusal{Reason: ErrInvalid, Detail: fmt.Sprintf("member %.70q must be 1 to 64 bytes of printable UTF-8", name)}
	}
	return nil
}

// unprintable covers invisible characters too, with which two members could print alike.
func unprintable(r rune) bool { return !unicode.IsPrint(r) }

// Role is the part that a member plays in an instrument (art. 2).
type Role uint8

// The roles.
const (
	OrderFlowProvider Role = iota + 1
	Specialist
)

var roles = enum.New[Role]("role", "", "order-flow-provider", "specialist")

// String returns the name of r.
func (r Role) String() string { return roles.String(r) }

// MarshalText returns the name of r.
func (r Role) MarshalText() ([]byte, error) { return roles.Marshal(r) }

// UnmarshalText reads a name, in any case.
func (r *Role) UnmarshalText(text []byte) error { return roles.Unmarshal(r, text) }

// Account is the capacity in which a member deals (art. 16).
type Account uint8

// The types of account.
const (
	Agency           Account = iota // for a client
	Principal                       // on the member's own account
	MatchedPrincipal                // between two clients, at no risk to the member
)

var accounts = enum.New[Account]("account", "agency", "principal", "matched-principal")

// IsValid reports whether a is one of the types of account.
func (a Account) IsValid() bool { return a <= MatchedPrincipal }

// String returns the name of a.
func (a Account) String() string { return accounts.String(a) }

// MarshalText returns the name of a.
func (a Account) MarshalText() ([]byte, error) { return accounts.Marshal(a) }

// UnmarshalText reads a name, in any case.
func (a *Account) UnmarshalText(text []byte) error { return accounts.Unmarshal(a, text) }

// Origin is what art. 16 asks an order to say about where it comes from.
type Origin struct {
	Account      Account `json:"account,omitzero"`
	Algorithm    bool    `json:"algorithm,omitzero"`
	DirectAccess bool    `json:"directAccess,omitzero"`
}
