// Tradingday runs one day in the life of a covered warrant, and prints all that happens.
package main

import (
	"fmt"
	"log"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func main() {
	day := calendar.MustParseDate("2026-03-02")
	clock := calendar.NewManualClock(day.At(0))
	b, err := book.New(trading.Instrument{
		ISIN:       trading.MustParseISIN("IT00HICERT04"),
		Type:       trading.Call,
		Reference:  price.MustParse("80"), // so Limit 1 is 30%, and Limit 2 is 12%
		Specialist: "SPEC",
		RFE:        true,
	}, clock)
	if err != nil {
		log.Fatal(err)
	}

	// at moves the clock, prints what the timers did on the way, and tells what comes next.
	at := func(timeOfDay, story string) {
		clock.Set(day.At(calendar.MustParseTimeOfDay(timeOfDay)))
		show(b, nil)
		fmt.Printf("\n%s\n", story)
	}

	at("08:55", "Nothing trades before the open, so these two orders wait.")
	show(b, b.Quote(quote("79.50", "80.50")))
	show(b, b.Submit(order("ALFA", 1, trading.Buy, 100, "80.10")))
	show(b, b.Submit(order("BETA", 1, trading.Sell, 100, "79.90")))

	at("10:00", "A price off the tick is refused.")
	show(b, b.Submit(order("ALFA", 2, trading.Buy, 400, "80.505")))

	at("10:01", "An order reaches the flagged quote, so the Specialist is asked.")
	show(b, b.Submit(order("ALFA", 2, trading.Buy, 400, "80.50")))

	at("10:01:00.250", "The Specialist confirms in time, and the order trades.")
	if request, open := b.RFE(); open {
		show(b, b.Validate(request.Number))
	}

	at("11:00", "This time the Specialist does not answer, and loses its quote.")
	show(b, b.Submit(order("BETA", 2, trading.Sell, 200, "79.50")))

	at("12:00", "A firm quote far above would trade beyond Limit 2. It goes, and trading stops.")
	firm := quote("95", "96")
	firm.RFE = false
	show(b, b.Quote(firm))

	at("12:05", "The Specialist quotes again. The close cancels what is left.")
	show(b, b.Quote(quote("79", "80")))

	at("18:00", "The market is closed. Tomorrow's limits follow from the new reference price.")
	terms := b.Terms()
	fmt.Printf("  %s: orders from %s, first trade from %s\n", terms.Date, terms.Limit1, terms.Limit2)
}

// show prints a command's refusal, or its events.
func show(b *book.Book, err error) {
	if err != nil {
		fmt.Println("  refused:", err)
	}
	for e := range b.Events() {
		fmt.Println(" ", e.Time.Format("15:04:05.000"), e.Summary())
	}
}

func order(member trading.Member, id trading.OrderID, side trading.Side, quantity trading.Quantity, limit string) book.Order {
	return book.Order{Member: member, ID: id, Side: side, Quantity: quantity, Price: price.MustParse(limit)}
}

func quote(bid, ask string) trading.Quote {
	return trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(bid)},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(ask)},
		RFE: true,
	}
}
