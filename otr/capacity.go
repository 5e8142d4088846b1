package otr

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/table"
	"github.com/hicert-go/hicert/trading"
)

// CapacityRow is the transactions per second for one band of instrument counts.
type CapacityRow struct {
	// UpTo is the band's highest count. The last row has none, and leaves it zero.
	UpTo int `json:"upTo,omitzero"`
	TPS  int `json:"tps"`
}

// CapacityTable is an immutable table of transactional capacity (Trading Guide §9). The zero
// value is [GuideCapacity].
type CapacityTable struct {
	own trading.ByClass[[]CapacityRow]
}

var guideCapacity = trading.ByClass[[]CapacityRow]{
	Leverage:   []CapacityRow{{25, 25}, {50, 50}, {150, 150}, {300, 200}, {TPS: 250}},
	Investment: []CapacityRow{{50, 10}, {150, 25}, {300, 50}, {600, 100}, {TPS: 150}},
}

// GuideCapacity returns the table of the Trading Guide of 11 April 2022.
func GuideCapacity() CapacityTable { return CapacityTable{} }

// NewCapacityTable returns a host's own table. Bounds must rise, and each TPS be from 1 to
// 1,000,000,000.
func NewCapacityTable(rows trading.ByClass[[]CapacityRow]) (CapacityTable, error) {
	var f faults.List
	for _, class := range [...]trading.Class{trading.Leverage, trading.Investment} {
		column, below := rows.Of(class), 0
		f.Require(len(column) > 0, class.String()+": no rows")
		for i, r := range column {
			row := fmt.Sprintf("%s row %d: ", class, i+1)
			if i == len(column)-1 {
				f.Require(r.UpTo == 0, row+"the last row must leave UpTo zero")
			} else {
				f.Require(r.UpTo > below, fmt.Sprintf("%sUpTo must be above %d", row, below))
			}
			f.Require(r.TPS > 0 && r.TPS <= 1_000_000_000, row+"TPS must be from 1 to 1000000000")
			below = r.UpTo
		}
	}
	if err := f.Err("capacity table"); err != nil {
		return CapacityTable{}, err
	}
	return CapacityTable{clone(rows)}, nil
}

func clone(rows trading.ByClass[[]CapacityRow]) trading.ByClass[[]CapacityRow] {
	rows.Leverage, rows.Investment = slices.Clone(rows.Leverage), slices.Clone(rows.Investment)
	return rows
}

func (t CapacityTable) rows() trading.ByClass[[]CapacityRow] {
	if t.own.Leverage == nil {
		return guideCapacity
	}
	return t.own
}

// Rows returns a copy of the table's rows.
func (t CapacityTable) Rows() trading.ByClass[[]CapacityRow] { return clone(t.rows()) }

// TPS returns the transactions per second of a Specialist that serves so many instruments. It is
// the sum over the two classes, and a class with no instruments adds nothing.
func (t CapacityTable) TPS(instruments trading.ByClass[int]) int {
	rows := t.rows()
	return tps(rows.Leverage, instruments.Leverage) + tps(rows.Investment, instruments.Investment)
}

func tps(rows []CapacityRow, instruments int) int {
	if instruments < 1 {
		return 0
	}
	return rows[slices.IndexFunc(rows, func(r CapacityRow) bool { return instruments <= r.UpTo || r.UpTo == 0 })].TPS
}

// Equal reports whether both tables have the same rows.
func (t CapacityTable) Equal(other CapacityTable) bool { return t.String() == other.String() }

// String prints every row.
func (t CapacityTable) String() string {
	column := func(rows []CapacityRow) string {
		var s strings.Builder
		last := len(rows) - 1
		for _, r := range rows[:last] {
			fmt.Fprintf(&s, "up to %d: %d, ", r.UpTo, r.TPS)
		}
		return fmt.Sprintf("%sabove: %d", &s, rows[last].TPS)
	}
	return "leverage " + column(t.rows().Leverage) + "; investment " + column(t.rows().Investment)
}

// MarshalJSON returns the rows.
func (t CapacityTable) MarshalJSON() ([]byte, error) { return json.Marshal(t.rows()) }

// UnmarshalJSON reads rows, and checks them as [NewCapacityTable] does.
func (t *CapacityTable) UnmarshalJSON(data []byte) error {
	return table.Unmarshal(t, data, NewCapacityTable)
}

// QuarterOf returns the first day of d's calendar quarter, for which capacity is assigned
// (Trading Guide §9). No date has no quarter.
func QuarterOf(d calendar.Date) calendar.Date {
	if d.IsZero() {
		return d
	}
	year, month, _ := d.Date()
	return calendar.NewDate(year, month-(month-1)%3, 1)
}
