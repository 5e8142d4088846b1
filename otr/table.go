package otr

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/table"
)

// Row is the limits for one role.
type Row struct {
	// Number is the highest ratio of orders to trades that is allowed.
	Number int64 `json:"number"`
	// MinOrders is the fewest orders with which there can be a violation.
	MinOrders int64 `json:"minOrders"`
	// Volume is the highest ratio of ordered to traded volume that is allowed.
	Volume int64 `json:"volume"`
}

// Figures is the contents of a [Table].
type Figures struct {
	OrderFlowProvider Row `json:"orderFlowProvider"`
	Specialist        Row `json:"specialist"`
}

// Table is an immutable table of limits (Trading Guide §8). The zero value is [Guide].
type Table struct{ own Figures }

// Guide returns the table of the Trading Guide of 11 April 2022, in both its languages.
func Guide() Table { return Table{} }

// ItalianAlternative returns the stricter table that only the Italian Guide shows. That text prevails
// over the English, and is a revision in force from 26 April 2024. It strikes out neither of its two
// tables, and we take this one to hold from that date. It is never the default: a market takes it
// in its rules, or in an amendment.
func ItalianAlternative() Table {
	return Table{Figures{Row{4_000, 100_000, 20_000_000}, Row{20_000, 200_000, 100_000_000}}}
}

// NewTable returns a host's own table, in which every figure must be above zero. To change a few,
// start from [Table.Figures].
func NewTable(figures Figures) (Table, error) {
	var f faults.List
	check := func(role string, r Row) {
		f.Require(r.Number > 0, role+".Number must be above zero")
		f.Require(r.MinOrders > 0, role+".MinOrders must be above zero")
		f.Require(r.Volume > 0, role+".Volume must be above zero")
	}
	check("OrderFlowProvider", figures.OrderFlowProvider)
	check("Specialist", figures.Specialist)
	if err := f.Err("OTR table"); err != nil {
		return Table{}, err
	}
	return Table{figures}, nil
}

// Figures returns the table's contents.
func (t Table) Figures() Figures {
	return cmp.Or(t.own, Figures{Row{5_000, 100_000, 50_000_000}, Row{50_000, 500_000, 500_000_000}})
}

// Equal reports whether both tables have the same figures.
func (t Table) Equal(other Table) bool { return t.Figures() == other.Figures() }

// String prints every figure.
func (t Table) String() string {
	row := func(r Row) string {
		return fmt.Sprintf("number %d, volume %d, from %d orders", r.Number, r.Volume, r.MinOrders)
	}
	f := t.Figures()
	return "order flow provider: " + row(f.OrderFlowProvider) + "; specialist: " + row(f.Specialist)
}

// MarshalJSON returns the figures.
func (t Table) MarshalJSON() ([]byte, error) { return json.Marshal(t.Figures()) }

// UnmarshalJSON reads figures, and checks them as [NewTable] does.
func (t *Table) UnmarshalJSON(data []byte) error { return table.Unmarshal(t, data, NewTable) }
