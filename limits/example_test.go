package limits_test

import (
	"fmt"

	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// A broker works out the day's terms once, and checks each order against them.
func Example() {
	reference := price.MustParse("100")
	terms := limits.Guide().Terms(trading.Investment, reference)

	fmt.Println("Limit 1:", terms.Limit1, terms.Limit1.Band(reference))
	fmt.Println(terms.CheckLimit1(reference, price.MustParse("120.01")))
	fmt.Println(terms.CheckSize(100_001, reference))
	// Output:
	// Limit 1: 20% 80.00 to 120.00
	// price 120.01 is beyond Limit 1, which allows 80.00 to 120.00 (art. 19 a)
	// quantity 100001 is above the maximum of 100000 (Trading Guide §7)
}

func ExampleTerms_TriggersStress() {
	dynamic := price.MustParse("100")
	terms := limits.Guide().Terms(trading.Investment, dynamic)
	for _, text := range []string{"105", "105.01", "110.01"} {
		trade := price.MustParse(text)
		fmt.Println(trade, "suspends:", terms.BreachesLimit2(dynamic, trade), "stress:", terms.TriggersStress(dynamic, trade))
	}
	// Output:
	// 105.00 suspends: false stress: false
	// 105.01 suspends: true stress: false
	// 110.01 suspends: true stress: true
}

// A refresh weighs all quotes alike; the close favours the latest.
func ExamplePrices() {
	prices := limits.NewPrices(price.MustParse("2"))
	for _, bid := range []string{"2.00", "2.30"} {
		prices.Sample(trading.Quote{Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(bid)}})
	}
	prices.Refresh()
	fmt.Println("dynamic", prices.Dynamic)
	prices.Close()
	fmt.Println("reference", prices.Reference)
	// Output:
	// dynamic 2.15
	// reference 2.20
}

// A notice switches Limit 1 off for the cheapest instruments.
func ExampleNewTable() {
	figures := limits.Guide().Figures()
	figures.Rows[0].Limit1 = limits.Off()
	table, err := limits.NewTable(figures)
	fmt.Println(table.Terms(trading.Leverage, price.MustParse("0.004")).Limit1, err)
	// Output: off <nil>
}
