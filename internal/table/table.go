// Package table holds what the Trading Guide's tables share: rows picked by a price, each of
// which includes its upper bound, and a last row that has none.
package table

import (
	"fmt"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/lenient"
	"github.com/hicert-go/hicert/price"
)

// Check lists the faults of the rows' bounds, and those that check finds in each row.
func Check[R any](rows []R, upTo func(R) price.Price, check func(R, *faults.List)) faults.List {
	var all faults.List
	all.Require(len(rows) > 0, "no rows")
	var below price.Price
	for i, row := range rows {
		var f faults.List
		if i == len(rows)-1 {
			f.Require(upTo(row).IsZero(), "the last row must leave UpTo zero")
		} else {
			f.Require(below.Less(upTo(row)), "UpTo must be above "+below.String())
		}
		check(row, &f)
		for _, fault := range f {
			all = append(all, fmt.Sprintf("row %d: %s", i+1, fault))
		}
		below = upTo(row)
	}
	return all
}

// Find returns the row that p picks.
func Find[R any](rows []R, upTo func(R) price.Price, p price.Price) R {
	last := len(rows) - 1
	for _, row := range rows[:last] {
		if !upTo(row).Less(p) {
			return row
		}
	}
	return rows[last]
}

// Bound prints a row's upper bound.
func Bound(upTo price.Price) string {
	if upTo.IsZero() {
		return "above"
	}
	return "up to " + upTo.String()
}

// Unmarshal sets a table from the JSON of its contents, through its checked constructor.
func Unmarshal[T, Contents any](t *T, data []byte, build func(Contents) (T, error)) error {
	var contents Contents
	if err := lenient.Unmarshal(data, &contents); err != nil {
		return err
	}
	built, err := build(contents)
	if err == nil {
		*t = built
	}
	return err
}
