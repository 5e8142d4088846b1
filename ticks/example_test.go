package ticks_test

import (
	"fmt"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
)

// A broker checks a client's limit, and offers the prices on either side that the venue takes.
func Example() {
	table, limit := ticks.Guide(), price.MustParse("2.001")
	fmt.Println(table.Check(limit))

	down, _ := table.Down(limit)
	up, _ := table.Up(limit)
	fmt.Println(down, "or", up, "and the nearest is", table.Nearest(limit))
	// Output:
	// price 2.001 is off the 0.005 tick (Trading Guide §4)
	// 2.00 or 2.005 and the nearest is 2.00
}

// The tick grows from 0.005 to 0.01 on the way.
func ExampleTable_Step() {
	fmt.Println(ticks.Guide().Step(price.MustParse("2.99"), 3))
	fmt.Println(ticks.Guide().Between(price.MustParse("3.01"), price.MustParse("2.99")))
	// Output:
	// 3.01 <nil>
	// -3 <nil>
}

// The venue may give an instrument a tick of its own (art. 16).
func ExampleNewTable() {
	fmt.Println(ticks.NewTable([]ticks.Row{
		{UpTo: price.MustParse("100"), Tick: price.MustParse("0.01")},
		{Tick: price.MustParse("0.05")},
	}))
	// Output: up to 100.00: 0.01; above: 0.05 <nil>
}
