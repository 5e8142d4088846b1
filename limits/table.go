package limits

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

// Row is the price limits for one band of reference prices (Trading Guide §2).
type Row struct {
	// UpTo is the band's highest price. The last row has none, and leaves it zero.
	UpTo   price.Price            `json:"upTo,omitzero"`
	Limit1 Limit                  `json:"limit1"`
	Limit2 trading.ByClass[Limit] `json:"limit2"`
}

func upTo(r Row) price.Price { return r.UpTo }

// Figures is the contents of a [Table].
type Figures struct {
	Rows []Row `json:"rows"`
	// MaxQuantity caps the maximum quantity, which is otherwise MaxTurnover over the reference
	// price (Trading Guide §7).
	MaxQuantity trading.Quantity             `json:"maxQuantity"`
	MaxTurnover trading.ByClass[price.Price] `json:"maxTurnover"`
	Stress      trading.ByClass[Limit]       `json:"stress"`
}

// Table is an immutable table of limits. The zero value is [Guide].
type Table struct{ own *Figures }

var guide = &Figures{
	Rows: []Row{
		row("0.005", "2000%", "800%", "400%"),
		row("0.10", "600%", "300%", "150%"),
		row("1", "300%", "150%", "75%"),
		row("3", "200%", "100%", "50%"),
		row("30", "100%", "50%", "25%"),
		row("70", "60%", "20%", "10%"),
		row("90", "30%", "12%", "6%"),
		row("300", "20%", "10%", "5%"),
		row("0", "15%", "6%", "3%"),
	},
	MaxQuantity: 10_000_000,
	MaxTurnover: trading.ByClass[price.Price]{Leverage: price.MustParse("5000000"), Investment: price.MustParse("10000000")},
	Stress:      byClass("20%", "10%"),
}

func row(upTo, limit1, leverage, investment string) Row {
	return Row{price.MustParse(upTo), Of(price.MustParsePercent(limit1)), byClass(leverage, investment)}
}

func byClass(leverage, investment string) trading.ByClass[Limit] {
	return trading.ByClass[Limit]{Leverage: Of(price.MustParsePercent(leverage)), Investment: Of(price.MustParsePercent(investment))}
}

// Guide returns the table of the Trading Guide of 11 April 2022.
func Guide() Table { return Table{} }

// NewTable returns a host's own table. To change a few figures, start from [Table.Figures].
func NewTable(figures Figures) (Table, error) {
	set := func(l trading.ByClass[Limit]) bool { return !l.Leverage.IsZero() && !l.Investment.IsZero() }
	f := table.Check(figures.Rows, upTo, func(r Row, f *faults.List) {
		f.Require(!r.Limit1.IsZero(), "Limit1 is not set")
		f.Require(set(r.Limit2), "Limit2 is not set for both classes")
	})
	f.Require(figures.MaxQuantity > 0 && figures.MaxQuantity <= trading.MaxQuantity, "MaxQuantity must be from 1 to 1000000000")
	f.Require(figures.MaxTurnover.Leverage.IsPositive() && figures.MaxTurnover.Investment.IsPositive(),
		"MaxTurnover must be above zero for both classes")
	f.Require(set(figures.Stress), "Stress is not set for both classes")
	if err := f.Err("limit table"); err != nil {
		return Table{}, err
	}
	figures.Rows = slices.Clone(figures.Rows)
	return Table{&figures}, nil
}

func (t Table) figures() *Figures {
	if t.own == nil {
		return guide
	}
	return t.own
}

// Figures returns a copy of the table's contents.
func (t Table) Figures() Figures {
	f := *t.figures()
	f.Rows = slices.Clone(f.Rows)
	return f
}

// Terms returns the limits for a class and a previous reference price. Without a valid class and
// a price above zero, they allow no quantity.
func (t Table) Terms(class trading.Class, reference price.Price) Terms {
	f := t.figures()
	r := table.Find(f.Rows, upTo, reference)
	terms := Terms{Limit1: r.Limit1, Limit2: r.Limit2.Of(class), MaxTurnover: f.MaxTurnover.Of(class), Stress: f.Stress.Of(class)}
	if reference.IsPositive() {
		terms.MaxQuantity = min(f.MaxQuantity, trading.Quantity(terms.MaxTurnover.Units()/reference.Units()))
	}
	return terms
}

// Equal reports whether both tables have the same figures.
func (t Table) Equal(other Table) bool { return t.String() == other.String() }

// String prints every figure. Of a pair, the first is for leverage and the second for investment.
func (t Table) String() string {
	var s strings.Builder
	f := t.figures()
	for _, r := range f.Rows {
		fmt.Fprintf(&s, "%s: %s, %s/%s; ", table.Bound(r.UpTo), r.Limit1, r.Limit2.Leverage, r.Limit2.Investment)
	}
	fmt.Fprintf(&s, "quantity %d; turnover %s/%s; stress %s/%s",
		f.MaxQuantity, f.MaxTurnover.Leverage, f.MaxTurnover.Investment, f.Stress.Leverage, f.Stress.Investment)
	return s.String()
}

// MarshalJSON returns the figures.
func (t Table) MarshalJSON() ([]byte, error) { return json.Marshal(t.figures()) }

// UnmarshalJSON reads figures, and checks them as [NewTable] does.
func (t *Table) UnmarshalJSON(data []byte) error { return table.Unmarshal(t, data, NewTable) }
