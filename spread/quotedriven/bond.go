package quotedriven

import (
	"math"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Bond is the facts about a debt security that the obligations depend on.
type Bond struct {
	Issuer Issuer `json:"issuer"`
	// Currency is that of the nominal (divisa). It has no default.
	Currency trading.Currency `json:"currency"`
	// Maturity is the day to which residual life (vita residua) runs. A Perpetual bond has none.
	Maturity  calendar.Date `json:"maturity,omitzero"`
	Perpetual bool          `json:"perpetual,omitzero"`
	// Emerging marks an emerging-market bond (titoli emergenti), which the text does not define.
	Emerging bool `json:"emerging,omitzero"`
	// PublicBacking marks one that a state or local authority of the EU or USA issues or
	// guarantees, where Issuer does not show that. Only [PublicSector] looks at it.
	PublicBacking bool `json:"publicBacking,omitzero"`
	// Unlisted marks one that is on no regulated market (non quotato su mercati regolamentati).
	Unlisted bool `json:"unlisted,omitzero"`
	// MinQuantity is a minimum from a notice, as nominal in Currency. It replaces the table's, and
	// is needed where the table has none.
	MinQuantity trading.Quantity `json:"minQuantity,omitzero"`
}

func (b Bond) check(day calendar.Date, f *faults.List) {
	f.Require(issuers.Has(b.Issuer), "Issuer is missing or unknown")
	f.Require(b.Currency.IsValid(), badCurrency)
	f.Require(b.Perpetual == b.Maturity.IsZero(), "exactly one of Maturity and Perpetual must be set")
	f.Require(b.Maturity.IsZero() || !b.Maturity.Before(day), "Maturity is past")
	f.Require(b.MinQuantity >= 0, "MinQuantity is negative")
	f.Require(!day.IsZero(), "the day is missing")
}

func (b Bond) residualLife(day calendar.Date) int {
	if b.Perpetual {
		return math.MaxInt
	}
	return b.Maturity.Sub(day)
}

const badCurrency = "Currency must be three capital letters"

// Issuer is who issued a bond (emittente), as finely as any of the tables tells them apart.
type Issuer uint8

// The issuers. The first five issue government bonds (titoli di Stato).
const (
	Italy Issuer = iota + 1
	Germany
	France
	OtherEUOrUSState
	OtherState
	Supranational // sovranazionali
	Agency
	Corporate // companies and banks (corporate / bancari)
)

var issuers = enum.New[Issuer]("issuer", "",
	"italy", "germany", "france", "other-eu-or-us-state", "other-state", "supranational", "agency", "corporate")

// String returns the name of i.
func (i Issuer) String() string { return issuers.String(i) }

// MarshalText returns the name of i.
func (i Issuer) MarshalText() ([]byte, error) { return issuers.Marshal(i) }

// UnmarshalText reads a name, in any case.
func (i *Issuer) UnmarshalText(text []byte) error { return issuers.Unmarshal(i, text) }
