// Package ticks says which prices an order or a quote may have (art. 16, Trading Guide §4).
//
// A price must be above zero and a multiple of its tick, and the price itself picks the tick:
//
//	up to 0.005   0.0001
//	up to 0.10    0.0005
//	up to 1       0.001
//	up to 3       0.005
//	above         0.01
//
// [Guide] is that [Table]. It checks a price, rounds one, and counts ticks across the bands.
package ticks

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/table"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Row is one band of prices and its tick.
type Row struct {
	// UpTo is the band's highest price. The last row has none, and leaves it zero.
	UpTo price.Price `json:"upTo,omitzero"`
	Tick price.Price `json:"tick"`
}

func upTo(r Row) price.Price { return r.UpTo }

// Table is an immutable table of ticks. The zero value is [Guide].
type Table struct{ own []Row }

var guide = []Row{
	{price.MustParse("0.005"), price.MustParse("0.0001")},
	{price.MustParse("0.10"), price.MustParse("0.0005")},
	{price.MustParse("1"), price.MustParse("0.001")},
	{price.MustParse("3"), price.MustParse("0.005")},
	{Tick: price.MustParse("0.01")},
}

// Guide returns the table of the Trading Guide of 11 April 2022.
func Guide() Table { return Table{} }

// NewTable returns a host's own table. Bounds must rise, and each be on its own row's tick.
func NewTable(rows []Row) (Table, error) {
	f := table.Check(rows, upTo, func(r Row, f *faults.List) {
		f.Require(r.Tick.IsPositive(), "Tick must be above zero")
		f.Require(!r.Tick.IsPositive() || r.UpTo.Units()%r.Tick.Units() == 0, "UpTo must be a multiple of Tick")
	})
	if err := f.Err("tick table"); err != nil {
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

// find returns the index of the row that p picks.
func find(rows []Row, p price.Price) int {
	i := len(rows) - 1
	for i > 0 && !rows[i-1].UpTo.Less(p) {
		i--
	}
	return i
}

// Tick returns the tick at p.
func (t Table) Tick(p price.Price) price.Price {
	rows := t.rows()
	return rows[find(rows, p)].Tick
}

// Band returns the prices above zero that have their tick from the same row as p.
func (t Table) Band(p price.Price) price.Band {
	var below int64
	rows := t.rows()
	i := find(rows, p)
	if i > 0 {
		below = rows[i-1].top()
	}
	return price.Band{Low: price.FromUnits(below + 1), High: price.FromUnits(rows[i].top())}
}

// Check refuses, with [trading.ErrTick], a price that is not on the table.
func (t Table) Check(p price.Price) error {
	if tick := t.Tick(p); !p.IsPositive() || p.Units()%tick.Units() != 0 {
		return refuse(p, tick)
	}
	return nil
}

func refuse(p, tick price.Price) error {
	d := faults.Say("price ").Price(p)
	if p.IsPositive() {
		d = d.Say(" is off the ").Price(tick).Say(" tick")
	} else {
		d = d.Say(" is not above zero")
	}
	r := d.Refuse(trading.ErrTick, "Trading Guide §4")
	r.Price, r.Tick = p, tick
	return r
}

// rank counts the table's prices at or below p.
func (t Table) rank(p price.Price) int64 {
	var rank, below int64
	for _, row := range t.rows() {
		top := max(min(p.Units(), row.top()), below)
		rank += top/row.Tick.Units() - below/row.Tick.Units()
		below = top
	}
	return rank
}

// nth returns the table's nth price, counting from 1.
func (t Table) nth(n int64) (price.Price, bool) {
	if n < 1 {
		return price.Price{}, false
	}
	var below int64
	for _, row := range t.rows() {
		tick := row.Tick.Units()
		inRow := row.top()/tick - below/tick
		if n <= inRow {
			return price.FromUnits((below/tick + n) * tick), true
		}
		n, below = n-inRow, row.top()
	}
	return price.Price{}, false
}

func (r Row) top() int64 {
	if r.UpTo.IsZero() {
		return math.MaxInt64
	}
	return r.UpTo.Units()
}

// Down returns the highest price on the table at or below p, and false if there is none.
func (t Table) Down(p price.Price) (price.Price, bool) { return t.nth(t.rank(p)) }

// Up returns the lowest price on the table at or above p, and false if there is none.
func (t Table) Up(p price.Price) (price.Price, bool) {
	return t.nth(t.rank(price.FromUnits(max(p.Units(), 1)-1)) + 1)
}

// Nearest returns the price on the table nearest to p, and the lower of two that are as near.
func (t Table) Nearest(p price.Price) price.Price {
	down, hasDown := t.Down(p)
	up, hasUp := t.Up(p)
	if !hasDown || hasUp && up.Units()-p.Units() < p.Units()-down.Units() {
		return up
	}
	return down
}

// Step returns the price n ticks above p, or below if n is negative. It refuses a p that is not
// on the table, and a step that leaves it.
func (t Table) Step(p price.Price, n int64) (price.Price, error) {
	if err := t.Check(p); err != nil {
		return price.Price{}, err
	}
	stepped, ok := t.nth(t.rank(p) + n) // an overflow is negative, and so no price
	if !ok {
		return price.Price{}, faults.Refuse(trading.ErrTick, fmt.Sprintf("there is no price %d ticks from %s", n, p), "Trading Guide §4")
	}
	return stepped, nil
}

// Between returns the n with which [Table.Step] goes from one price on the table to another.
func (t Table) Between(from, to price.Price) (int64, error) {
	for _, p := range [...]price.Price{from, to} {
		if err := t.Check(p); err != nil {
			return 0, err
		}
	}
	return t.rank(to) - t.rank(from), nil
}

// Equal reports whether both tables have the same rows.
func (t Table) Equal(other Table) bool { return slices.Equal(t.rows(), other.rows()) }

// String prints every row.
func (t Table) String() string {
	var rows []string
	for _, r := range t.rows() {
		rows = append(rows, fmt.Sprintf("%s: %s", table.Bound(r.UpTo), r.Tick))
	}
	return strings.Join(rows, "; ")
}

// MarshalJSON returns the rows.
func (t Table) MarshalJSON() ([]byte, error) { return json.Marshal(t.rows()) }

// UnmarshalJSON reads rows, and checks them as [NewTable] does.
func (t *Table) UnmarshalJSON(data []byte) error { return table.Unmarshal(t, data, NewTable) }
