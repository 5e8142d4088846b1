package quotedriven

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/table"
	"github.com/hicert-go/hicert/trading"
)

// QuantityRow is the minimum quantities in one currency, as nominal. Zero is the text's dash.
type QuantityRow struct {
	Currency trading.Currency `json:"currency"`
	// ItalyGermany is for those states' bonds, and OtherGovernment for any other state's.
	ItalyGermany    trading.Quantity `json:"italyGermany,omitzero"`
	OtherGovernment trading.Quantity `json:"otherGovernment,omitzero"`
	// Supranational is for agencies too, and Corporate for banks.
	Supranational trading.Quantity `json:"supranational,omitzero"`
	Corporate     trading.Quantity `json:"corporate,omitzero"`
}

// QuantityTable is an immutable table of minimum quantities (tabella quantità minima). The zero
// value is that of art. 20.
type QuantityTable struct{ own []QuantityRow }

var quantities = []QuantityRow{
	{"EUR", 150_000, 50_000, 100_000, 50_000},
	{"USD", 0, 50_000, 100_000, 50_000},
	{"GBP", 0, 40_000, 80_000, 40_000},
	{"TRY", 0, 75_000, 150_000, 75_000},
	{"ZAR", 0, 350_000, 700_000, 350_000},
	{"BRL", 0, 90_000, 180_000, 90_000},
	{"MXN", 0, 425_000, 850_000, 425_000},
	{"CAD", 0, 25_000, 50_000, 25_000},
}

// NewQuantityTable returns a host's own table.
func NewQuantityTable(rows []QuantityRow) (QuantityTable, error) {
	var f faults.List
	f.Require(len(rows) > 0, "no rows")
	seen := map[trading.Currency]bool{}
	for i, r := range rows {
		row := fmt.Sprintf("row %d: ", i+1)
		f.Require(r.Currency.IsValid(), row+badCurrency)
		f.Require(!seen[r.Currency], row+"Currency is repeated")
		f.Require(min(r.ItalyGermany, r.OtherGovernment, r.Supranational, r.Corporate) >= 0, row+"a quantity is negative")
		seen[r.Currency] = true
	}
	if err := f.Err("quantity table"); err != nil {
		return QuantityTable{}, err
	}
	return QuantityTable{slices.Clone(rows)}, nil
}

func (t QuantityTable) rows() []QuantityRow {
	if t.own == nil {
		return quantities
	}
	return t.own
}

// Rows returns a copy of the table's rows.
func (t QuantityTable) Rows() []QuantityRow { return slices.Clone(t.rows()) }

// MinQuantity returns the least nominal on each side, and false where the table has a dash or
// lacks the currency.
func (t QuantityTable) MinQuantity(issuer Issuer, currency trading.Currency) (q trading.Quantity, ok bool) {
	i := slices.IndexFunc(t.rows(), func(r QuantityRow) bool { return r.Currency == currency })
	if i < 0 {
		return 0, false
	}
	switch r := t.rows()[i]; issuer {
	case Italy, Germany: // Germany is also "not Italy", but the line that names it wins
		q = r.ItalyGermany
	case France, OtherEUOrUSState, OtherState:
		q = r.OtherGovernment
	case Supranational, Agency:
		q = r.Supranational
	case Corporate:
		q = r.Corporate
	}
	return q, q > 0
}

// Equal reports whether both tables have the same rows.
func (t QuantityTable) Equal(other QuantityTable) bool { return slices.Equal(t.rows(), other.rows()) }

// String prints every row, as in "USD: - 50000 100000 50000".
func (t QuantityTable) String() string {
	var rows []string
	for _, r := range t.rows() {
		row := fmt.Sprintf("%s: %d %d %d %d", r.Currency, r.ItalyGermany, r.OtherGovernment, r.Supranational, r.Corporate)
		rows = append(rows, strings.ReplaceAll(row, " 0", " -"))
	}
	return strings.Join(rows, "; ")
}

// MarshalJSON returns the rows.
func (t QuantityTable) MarshalJSON() ([]byte, error) { return json.Marshal(t.rows()) }

// UnmarshalJSON reads rows, and checks them as [NewQuantityTable] does.
func (t *QuantityTable) UnmarshalJSON(data []byte) error {
	return table.Unmarshal(t, data, NewQuantityTable)
}
