package quotedriven

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/table"
	"github.com/hicert-go/hicert/price"
)

// SpreadRow is the maximum spreads for one band of residual life.
type SpreadRow struct {
	// UpToDays is the band's longest life. The last row has none, and leaves it zero.
	UpToDays int `json:"upToDays,omitzero"`
	// MaxSpreads has one figure for each column.
	MaxSpreads []price.Percent `json:"maxSpreads"`
}

// SpreadFigures is the contents of a [SpreadTable].
type SpreadFigures struct {
	// Columns must include [OtherBond], so that every bond has one.
	Columns []Kind      `json:"columns"`
	Rows    []SpreadRow `json:"rows"`
}

func (s SpreadFigures) clone() SpreadFigures {
	s = SpreadFigures{slices.Clone(s.Columns), slices.Clone(s.Rows)}
	for i, r := range s.Rows {
		s.Rows[i].MaxSpreads = slices.Clone(r.MaxSpreads)
	}
	return s
}

// SpreadTable is an immutable table of maximum spreads (tabella spread). The zero value is
// [NineRows].
type SpreadTable struct{ own SpreadFigures }

var nineRows = SpreadFigures{
	[]Kind{CoreGovernment, OtherGovernment, OtherCurrency, Emerging, OtherBond},
	[]SpreadRow{
		row(180, "1.0  1.0   3.0   2.0   2.0"),
		row(365, "1.0  1.5   3.0   2.0   2.0"),
		row(730, "1.0  2.0   6.0   3.0   3.0"),
		row(1095, "2.0  2.5   6.0   4.0   4.0"),
		row(1825, "2.0  3.0   7.0   6.0   6.0"),
		row(2556, "2.5  4.0   7.0   7.0   7.0"),
		row(3650, "3.0  4.5   8.0   8.0   8.0"),
		row(5475, "3.5  5.0   9.0  10.0  10.0"),
		row(0, "3.5  6.0  10.0  11.0  11.0"),
	},
}

var fiveRows = SpreadFigures{
	[]Kind{PublicSector, OtherBond},
	[]SpreadRow{
		row(365, "1.0  2.0"),
		row(1095, "1.5  2.5"),
		row(1825, "2.0  3.0"),
		row(3650, "2.5  3.5"),
		row(0, "3.0  4.0"),
	},
}

func row(upToDays int, percents string) SpreadRow {
	r := SpreadRow{UpToDays: upToDays}
	for p := range strings.FieldsSeq(percents) {
		r.MaxSpreads = append(r.MaxSpreads, price.MustParsePercent(p))
	}
	return r
}

// NineRows returns the table of art. 20 with nine bands and five kinds of bond.
func NineRows() SpreadTable { return SpreadTable{} }

// FiveRows returns the table of art. 20 with five bands and two kinds of bond, which [NineRows]
// appears to replace.
func FiveRows() SpreadTable { return SpreadTable{fiveRows} }

// NewSpreadTable returns a host's own table.
func NewSpreadTable(s SpreadFigures) (SpreadTable, error) {
	var f faults.List
	f.Require(slices.Contains(s.Columns, OtherBond), "Columns must include other-bond")
	for i, k := range s.Columns {
		f.Require(kinds.Has(k) && slices.Index(s.Columns, k) == i, fmt.Sprintf("column %d is unknown or repeated", i+1))
	}
	f.Require(len(s.Rows) > 0, "no rows")
	below := 0
	for i, r := range s.Rows {
		at := fmt.Sprintf("row %d: ", i+1)
		if i == len(s.Rows)-1 {
			f.Require(r.UpToDays == 0, at+"the last row must leave UpToDays zero")
		} else {
			f.Require(r.UpToDays > below, fmt.Sprintf("%sUpToDays must be above %d", at, below))
		}
		f.Require(len(r.MaxSpreads) == len(s.Columns), at+"MaxSpreads must have one figure for each column")
		f.Require(!slices.ContainsFunc(r.MaxSpreads, price.Percent.IsZero), at+"MaxSpreads must be above zero")
		below = r.UpToDays
	}
	if err := f.Err("spread table"); err != nil {
		return SpreadTable{}, err
	}
	return SpreadTable{s.clone()}, nil
}

func (t SpreadTable) figures() SpreadFigures {
	if t.own.Rows == nil {
		return nineRows
	}
	return t.own
}

// Figures returns a copy of the table's contents.
func (t SpreadTable) Figures() SpreadFigures { return t.figures().clone() }

// Kind returns the column that a bond takes in this table.
func (t SpreadTable) Kind(b Bond) Kind {
	kind := OtherBond
	for _, k := range t.figures().Columns {
		if k.fits(b) {
			kind = min(kind, k)
		}
	}
	return kind
}

// MaxSpread returns the maximum spread with so many calendar days left to maturity, and false if
// they are negative or the table has no such column.
func (t SpreadTable) MaxSpread(kind Kind, days int) (price.Percent, bool) {
	s := t.figures()
	column := slices.Index(s.Columns, kind)
	if column < 0 || days < 0 {
		return price.Percent{}, false
	}
	i := slices.IndexFunc(s.Rows, func(r SpreadRow) bool { return days <= r.UpToDays || r.UpToDays == 0 })
	return s.Rows[i].MaxSpreads[column], true
}

// Equal reports whether both tables have the same columns and rows.
func (t SpreadTable) Equal(other SpreadTable) bool { return t.String() == other.String() }

// String prints the columns, then every row.
func (t SpreadTable) String() string {
	s := t.figures()
	lines := []string{fmt.Sprintf("columns %v", s.Columns)}
	for _, r := range s.Rows {
		bound := "above"
		if r.UpToDays > 0 {
			bound = fmt.Sprintf("up to %d days", r.UpToDays)
		}
		lines = append(lines, fmt.Sprintf("%s: %s", bound, r.MaxSpreads))
	}
	return strings.Join(lines, "; ")
}

// MarshalJSON returns the figures.
func (t SpreadTable) MarshalJSON() ([]byte, error) { return json.Marshal(t.figures()) }

// UnmarshalJSON reads figures, and checks them as [NewSpreadTable] does.
func (t *SpreadTable) UnmarshalJSON(data []byte) error {
	return table.Unmarshal(t, data, NewSpreadTable)
}
