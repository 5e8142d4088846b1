package mistrade

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/table"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Threshold is how far above and below the theoretical price a trade may be, and still stand.
type Threshold struct {
	Up   price.Percent `json:"up"`
	Down price.Percent `json:"down"`
}

// String prints "10%", or "100% up, 50% down" if the two differ.
func (t Threshold) String() string {
	if t.Up == t.Down {
		return t.Up.String()
	}
	return fmt.Sprintf("%s up, %s down", t.Up, t.Down)
}

// Row is the thresholds for one band of theoretical prices.
type Row struct {
	// UpTo is the band's highest price. The last row has none, and leaves it zero.
	UpTo      price.Price                `json:"upTo,omitzero"`
	Threshold trading.ByClass[Threshold] `json:"threshold"`
}

func upTo(r Row) price.Price { return r.UpTo }

// Table is an immutable table of thresholds (Trading Guide §10). The zero value is [Guide].
type Table struct{ own []Row }

var guide = []Row{
	row("0.005", upDown("100%", "50%"), upDown("100%", "50%")),
	row("3", eitherWay("40%"), eitherWay("20%")),
	row("70", eitherWay("10%"), eitherWay("7.5%")),
	row("0", eitherWay("5%"), eitherWay("3.5%")),
}

func row(upTo string, leverage, investment Threshold) Row {
	return Row{price.MustParse(upTo), trading.ByClass[Threshold]{Leverage: leverage, Investment: investment}}
}

func upDown(up, down string) Threshold {
	return Threshold{price.MustParsePercent(up), price.MustParsePercent(down)}
}

func eitherWay(percent string) Threshold { return upDown(percent, percent) }

// Guide returns the table of the Trading Guide of 11 April 2022.
func Guide() Table { return Table{} }

// NewTable returns a host's own table. Bounds must rise, and every threshold be above zero.
func NewTable(rows []Row) (Table, error) {
	set := func(t Threshold) bool { return !t.Up.IsZero() && !t.Down.IsZero() }
	f := table.Check(rows, upTo, func(r Row, f *faults.List) {
		f.Require(set(r.Threshold.Leverage) && set(r.Threshold.Investment), "Threshold must be set both ways for both classes")
	})
	if err := f.Err("mistrade table"); err != nil {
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

// Threshold returns the threshold at a theoretical price. It is zero if class is not valid.
func (t Table) Threshold(class trading.Class, theoretical price.Price) Threshold {
	return table.Find(t.rows(), upTo, theoretical).Threshold.Of(class)
}

// Range returns the no-cancel range: the prices at which a trade stands against a unilateral
// request.
func (t Table) Range(class trading.Class, theoretical price.Price) price.Band {
	threshold := t.Threshold(class, theoretical)
	return price.Around(theoretical, threshold.Down, threshold.Up)
}

// Equal reports whether both tables have the same rows.
func (t Table) Equal(other Table) bool { return slices.Equal(t.rows(), other.rows()) }

// String prints every row. Of a pair, the first is for leverage and the second for investment.
func (t Table) String() string {
	var rows []string
	for _, r := range t.rows() {
		rows = append(rows, fmt.Sprintf("%s: %s/%s", table.Bound(r.UpTo), r.Threshold.Leverage, r.Threshold.Investment))
	}
	return strings.Join(rows, "; ")
}

// MarshalJSON returns the rows.
func (t Table) MarshalJSON() ([]byte, error) { return json.Marshal(t.rows()) }

// UnmarshalJSON reads rows, and checks them as [NewTable] does.
func (t *Table) UnmarshalJSON(data []byte) error { return table.Unmarshal(t, data, NewTable) }
