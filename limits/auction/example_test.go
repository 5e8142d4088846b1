package auction_test

import (
	"fmt"
	"log"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/limits/auction"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// A share trades too little for a year, is repriced from the book, and recovers in the control
// period. The venue's figures are made up.
func Example() {
	day, eur, pct := calendar.MustParseDate, price.MustParse, price.MustParsePercent
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	upTo := func(high string) auction.Range { return auction.Range{High: pct(high)} }

	share, err := auction.New(auction.Terms{
		Months: 2, Prevalence: pct("75%"),
		Ranges: auction.Ranges{Minimum: upTo("1%"), Reference: upTo("5%"), Entry: upTo("20%"), Auction: upTo("20%"), Widening: upTo("5%")},
	}, auction.Listing{
		Start: day("2026-01-01"), Reference: eur("10"), Shares: 1_000_000,
		Choices: auction.Choices{
			// 10,000 is due in each period, and 100,000 makes a new reference price.
			Rates:     auction.Rates{Minimum: pct("0.1%"), Reference: pct("1%")},
			Limits:    auction.Limits{Entry: limits.Of(pct("10%")), Auction: limits.Of(pct("8%"))},
			Widenings: []auction.Limits{{Entry: limits.Of(pct("5%")), Auction: limits.Of(pct("4%"))}},
		},
	})
	check(err)
	fmt.Println(share.State().CheckOrder(eur("8.50")))

	for _, result := range []auction.Result{
		{Date: day("2026-01-16"), Quantity: 400, Price: eur("9.80")},
		{Date: day("2026-03-13"), Quantity: 1800, Price: eur("9.50")},
		{Date: day("2026-07-10"), Quantity: 1200, Price: eur("9.00")},
		{Date: day("2026-12-18"), Book: auction.Book{Sell: trading.QuoteSide{Quantity: 40_000, Price: eur("8.00")}}},
		{Date: day("2027-03-12"), Quantity: 3000, Price: eur("6.00")},
		{Date: day("2027-05-14"), Quantity: 2000, Price: eur("6.50")},
	} {
		check(share.Record(result))
	}
	check(share.Advance(day("2027-07-01")))
	for e := range share.Events() {
		fmt.Println(e)
	}
	// Output:
	// price 8.50 is beyond the order-entry limit, which allows 9.00 to 11.00 (art. 71)
	// 2026-03-01 widened (minimum-missed): observation 2 at 10.00, entry 15% auction 12%
	// 2026-05-01 stepped-back (average-inside): observation 3 at 10.00, entry 10% auction 8%
	// 2026-07-01 widened (minimum-missed): observation 4 at 10.00, entry 15% auction 12%
	// 2026-09-01 held (cumulative-missed): observation 5 at 10.00, entry 15% auction 12%
	// 2026-11-01 widened (minimum-missed): observation 6 at 10.00, entry 20% auction 16%
	// 2027-01-01 control-started (sellers-prevail): control 1 at 8.00, entry 20% auction 16%
	// 2027-03-01 doubled (minimum-missed): control 2 at 8.00, entry 40% auction 32%
	// 2027-05-01 held (minimum-reached): control 3 at 8.00, entry 40% auction 32%
	// 2027-07-01 observation-started (liquidity-met): observation 1 at 6.20, entry 10% auction 8%
}
