package spread

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/table"
	"github.com/hicert-go/hicert/price"
)

// Row is the maximum spread for one band of reference prices.
type Row struct {
	// UpTo is the band's highest price. The last row has none, and leaves it zero.
	UpTo      price.Price   `json:"upTo,omitzero"`
	MaxSpread price.Percent `json:"maxSpread"`
}

func upTo(r Row) price.Price { return r.UpTo }

// Table is an immutable table of maximum spreads (Trading Guide §5). The zero value is [Guide].
type Table struct{ own []Row }

var guide = []Row{
	{price.MustParse("0.005"), price.MustParsePercent("200%")},
	{price.MustParse("0.10"), price.MustParsePercent("50%")},
	{price.MustParse("1"), price.MustParsePercent("30%")},
	{price.MustParse("3"), price.MustParsePercent("20%")},
	{price.MustParse("30"), price.MustParsePercent("10%")},
	{price.MustParse("90"), price.MustParsePercent("6%")},
	{MaxSpread: price.MustParsePercent("4%")},
}

// Guide returns the table of the Trading Guide of 11 April 2022.
func Guide() Table { return Table{} }

// NewTable returns a host's own table.
func NewTable(rows []Row) (Table, error) {
	f := table.Check(rows, upTo, func(r Row, f *faults.List) { f.Require(!r.MaxSpread.IsZero(), "MaxSpread must be above zero") })
	if err := f.Err("spread table"); err != nil {
		return Table{}, err
	}
	return Table{slices.Clone(rows)}, nil
}

func (t Table) rows() []Row {
	if t.own == nil {
		return guide
	}
	return t.own
}

// Rows returns a copy of the table's rows.
func (t Table) Rows() []Row { return slices.Clone(t.rows()) }

// MaxSpread returns the maximum spread for a previous reference price.
func (t Table) MaxSpread(reference price.Price) price.Percent {
	return table.Find(t.rows(), upTo, reference).MaxSpread
}

// Equal reports whether both tables have the same rows.
func (t Table) Equal(other Table) bool { return slices.Equal(t.rows(), other.rows()) }

// String prints every row.
func (t Table) String() string {
	var rows []string
	for _, r := range t.rows() {
		rows = append(rows, fmt.Sprintf("%s: %s", table.Bound(r.UpTo), r.MaxSpread))
	}
	return strings.Join(rows, "; ")
}

// MarshalJSON returns the rows.
func (t Table) MarshalJSON() ([]byte, error) { return json.Marshal(t.rows()) }

// UnmarshalJSON reads rows, and checks them as [NewTable] does.
func (t *Table) UnmarshalJSON(data []byte) error { return table.Unmarshal(t, data, NewTable) }
