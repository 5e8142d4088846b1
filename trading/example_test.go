package trading_test

import (
	"errors"
	"fmt"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

func ExampleInstrument() {
	warrant := trading.Instrument{Type: trading.Call, Specialist: "SPEC"}
	fmt.Println(warrant.Validate())

	warrant.ISIN, warrant.Reference = trading.MustParseISIN("IT0000000015"), price.MustParse("2")
	fmt.Println(warrant.Validate(), warrant.Type.Class(), warrant.WithDefaults().Hours)
	fmt.Println(warrant.RoleOf("SPEC"), warrant.RoleOf("ALFA"))
	// Output:
	// invalid instrument: ISIN is missing; Reference must be above zero
	// <nil> leverage 09:05-17:30
	// specialist order-flow-provider
}

func ExampleCompleteISIN() {
	fmt.Println(trading.CompleteISIN("IT000000001"))

	_, err := trading.ParseISIN("IT0000000010")
	fmt.Println(err)
	// Output:
	// IT0000000015 <nil>
	// ISIN "IT0000000010" must end in the check digit 5
}

// A refusal gives a sentence to a person, and a reason and figures to a program.
func ExampleRefusal() {
	err := ticks.Guide().Check(price.MustParse("2.001"))
	fmt.Println(err)

	var refusal *trading.Refusal
	if errors.Is(err, trading.ErrTick) && errors.As(err, &refusal) {
		fmt.Println(refusal.Reason, refusal.Tick)
	}
	// Output:
	// price 2.001 is off the 0.005 tick (Trading Guide §4)
	// tick 0.005
}

// A Specialist follows its quote from the trades alone.
func ExampleQuote_After() {
	quote := trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")},
	}
	trade := trading.Trade{
		Number: 1, Quantity: 400, Price: quote.Ask.Price,
		Buyer:  trading.Party{Member: "ALFA", Order: 7},
		Seller: trading.Party{Quote: true, Open: 600},
	}
	fmt.Println(trade, "for", trade.Turnover())
	fmt.Println(quote.After(trade))
	// Output:
	// trade 1 400@2.01 buy=ALFA/7 sell=quote for 804.00
	// 1000@1.99 600@2.01
}
