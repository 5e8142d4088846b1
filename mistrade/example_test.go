package mistrade_test

import (
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// A member contests two trades, and the trades around them give the theoretical price.
func Example() {
	ten := time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome())
	records := mistrade.Records{
		{Trade: trading.Trade{Number: 1, Time: ten.Add(-time.Minute), Price: price.MustParse("9.90")}},
		{Trade: trading.Trade{Number: 2, Time: ten, Price: price.MustParse("11.00")}},
		{Trade: trading.Trade{Number: 3, Time: ten, Price: price.MustParse("11.01")}},
		{Trade: trading.Trade{Number: 4, Time: ten.Add(time.Minute), Price: price.MustParse("10.05")}},
	}
	request := mistrade.Request{Procedure: mistrade.Unilateral, Trades: []trading.TradeNumber{2, 3}, ManifestError: true}

	var rules mistrade.Rules
	estimate, err := rules.FromTrades(trading.Leverage, ten, records, request.Trades)
	if err != nil {
		log.Fatal(err)
	}
	request.Theoretical = estimate.Price
	decision, err := rules.Decide(trading.Leverage, request, ten.Add(time.Hour), records)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(estimate)
	fmt.Println(decision)

	records.Apply(decision)
	fmt.Println(rules.Check(request, ten.Add(time.Hour), records))
	// Output:
	// 10.00 from trades: 2×10.05 (trade 4), 1×9.90 (trade 1)
	// unilateral
	// trade 2 at 11.00 upheld: 10% from 10.00, where 10% allows 9.00 to 11.00
	// trade 3 at 11.01 busted: 10.1% from 10.00, where 10% allows 9.00 to 11.00
	// trade 3 is already busted (art. 22)
}

func ExampleTable_Range() {
	fmt.Println(mistrade.Guide().Range(trading.Investment, price.MustParse("100")))
	fmt.Println(mistrade.Guide().Range(trading.Leverage, price.MustParse("0.004")))
	// Output:
	// 96.50 to 103.50
	// 0.002 to 0.008
}

func ExampleRules_Deadline() {
	executed := time.Date(2026, 3, 2, 17, 0, 0, 0, calendar.Rome())
	fmt.Println(mistrade.Rules{}.Deadline(executed))
	fmt.Println(mistrade.Rules{CutOff: calendar.NewTimeOfDay(23, 0, 0)}.Deadline(executed))
	// Output:
	// 2026-03-02 18:00:00 +0100 CET
	// 2026-03-02 19:00:00 +0100 CET
}

// The venue decides on a halt, which takes five seconds to come into effect.
func ExampleRecords_Between() {
	decided := time.Date(2026, 3, 2, 19, 0, 0, 0, calendar.Rome())
	effective := decided.Add(5 * time.Second)
	records := mistrade.Records{
		{Trade: trading.Trade{Number: 1, Time: decided.Add(-time.Second), Price: price.MustParse("2")}},
		{Trade: trading.Trade{Number: 2, Time: decided.Add(time.Second), Price: price.MustParse("2")}},
	}
	request := mistrade.Request{Procedure: mistrade.ByVenue, Trades: records.Between(decided, effective)}
	decision, err := mistrade.Rules{}.Decide(trading.Leverage, request, effective, records)
	fmt.Println(decision.Findings, err)
	// Output: [trade 2 at 2.00 busted] <nil>
}

func ExampleRules_FromQuotes() {
	ten := time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome())
	quote := func(bid, ask string) trading.Quote {
		return trading.Quote{
			Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(bid)},
			Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(ask)},
		}
	}
	fmt.Println(mistrade.Rules{}.FromQuotes(ten, []mistrade.SentQuote{
		{Time: ten.Add(-time.Minute), Quote: quote("1.95", "2.05")},
		{Time: ten, Quote: quote("0.195", "0.205"), Affected: true},
	}))
	// Output: 2.00 from quotes: 1×1.95 (bid), 1×2.05 (ask) <nil>
}

func ExampleFromValuations() {
	fmt.Println(mistrade.FromValuations([]mistrade.Valuation{
		{Specialist: "ALFA", Price: price.MustParse("2.00")},
		{Specialist: "BANK", Price: price.MustParse("0.20"), Involved: true},
		{Specialist: "BETA", Price: price.MustParse("2.05")},
	}))
	// Output: 2.025 from valuations: 1×2.00 (ALFA), 1×2.05 (BETA) <nil>
}

func ExampleFromReferences() {
	fmt.Println(mistrade.FromReferences([]mistrade.Reference{
		{Source: "intrinsic value", Price: price.MustParse("1.90")},
		{Source: "model", Price: price.MustParse("2.02")},
	}))
	// Output: 1.96 from references: 1×1.90 (intrinsic value), 1×2.02 (model) <nil>
}
