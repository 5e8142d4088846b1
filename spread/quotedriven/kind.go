package quotedriven

import (
	"slices"

	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/trading"
)

// Kind is a column of a [SpreadTable].
type Kind uint8

// The kinds. The columns overlap and the text does not rank them, so a bond takes the first in this
// order that it fits and that the table has.
const (
	OtherCurrency   Kind = iota + 1 // not in EUR, GBP, USD, AUD or CAD (valuta diversa)
	Emerging                        // titoli emergenti
	CoreGovernment                  // titoli di Stato Italia, Francia, Germania
	OtherGovernment                 // altri titoli di Stato
	PublicSector                    // EU and US states and local authorities, and supranationals
	OtherBond                       // altre obbligazioni
)

var kinds = enum.New[Kind]("kind", "",
	"other-currency", "emerging", "core-government", "other-government", "public-sector", "other-bond")

func (k Kind) fits(b Bond) bool {
	issuedBy := func(these ...Issuer) bool { return slices.Contains(these, b.Issuer) }
	switch k {
	case OtherCurrency:
		return !slices.Contains([]trading.Currency{"EUR", "GBP", "USD", "AUD", "CAD"}, b.Currency)
	case Emerging:
		return b.Emerging
	case CoreGovernment:
		return issuedBy(Italy, France, Germany)
	case OtherGovernment:
		return issuedBy(OtherEUOrUSState, OtherState)
	case PublicSector:
		return b.PublicBacking || issuedBy(Italy, France, Germany, OtherEUOrUSState, Supranational)
	default:
		return true
	}
}

// String returns the name of k.
func (k Kind) String() string { return kinds.String(k) }

// MarshalText returns the name of k.
func (k Kind) MarshalText() ([]byte, error) { return kinds.Marshal(k) }

// UnmarshalText reads a name, in any case.
func (k *Kind) UnmarshalText(text []byte) error { return kinds.Unmarshal(k, text) }
