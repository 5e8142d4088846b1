package breaker_test

import (
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/limits/breaker"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// An order for 1,000 trades 700 at 104. The next price is too far, so the rest is cancelled.
func Example() {
	b, err := breaker.New(breaker.Terms{
		Limit1: limits.Of(price.MustParsePercent("10%")),
		Limit2: limits.Of(price.MustParsePercent("5%")),
	})
	if err != nil {
		log.Fatal(err)
	}
	now := time.Date(2022, 4, 11, 10, 0, 0, 0, calendar.Rome())
	m := breaker.Match{
		Price: price.MustParse("104"), Centre1: price.MustParse("100"), Centre2: price.MustParse("100"),
		Incoming: trading.Party{Member: "ALFA", Order: 7, Open: 1000},
	}
	fmt.Println(b.Try(now, m))

	m.Price, m.Centre2, m.Incoming.Open = price.MustParse("109.50"), m.Price, 300
	fmt.Println(b.Try(now, m))
	fmt.Println(b.CheckEntry(now.Add(time.Minute)))

	b.Advance(now.Add(time.Hour))
	for e := range b.Events() {
		fmt.Println(e)
	}
	// Output:
	// true <nil>
	// false <nil>
	// trading is suspended until 10:02:00 (art. 56, 88)
	// 10:00:00 suspended until 10:02:00
	// 10:00:00 cancelled 300 of ALFA/7: 109.50 is beyond Limit 2
	// 10:02:00 resumed
}
