package otr_test

import (
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/trading"
)

func Example() {
	var c otr.Counts
	c.Enter(100)
	c.Modify(100, 80)
	c.Trade(80)
	c.Enter(10)
	c.Cancel(10)
	fmt.Println(c)
	fmt.Println(otr.Guide().Judge(trading.OrderFlowProvider, 1, c))
	// Output:
	// orders=5 volume=300 trades=1 traded=80
	// number 4.00 of 5000, volume 2.75 of 50000000: room for 99994 orders and 3999999780 pieces
}

func ExampleItalianAlternative() {
	day := otr.Counts{Orders: 600_000, Volume: 600_000_000, Trades: 20, Traded: 100}
	fmt.Println(otr.Guide().Judge(trading.Specialist, 1, day))
	fmt.Println(otr.ItalianAlternative().Judge(trading.Specialist, 1, day))
	// Output:
	// number 29999.00 of 50000, volume 5999999.00 of 500000000: room for 400020 orders and 49400000100 pieces
	// number 29999.00 of 20000, volume 5999999.00 of 100000000: violation
}

func ExampleLedger() {
	warrant := trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"), Specialist: "BANK", Lot: 10}
	at := time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome())

	var ledger otr.Ledger
	for _, member := range []trading.Member{"BETA", "ALFA", "ALFA"} {
		counts, err := ledger.At(at, warrant.ISIN, member)
		if err != nil {
			log.Fatal(err)
		}
		counts.Enter(100)
	}
	err := ledger.Trade(trading.Trade{
		ISIN: warrant.ISIN, Time: at, Quantity: 100,
		Buyer: trading.Party{Member: "ALFA"}, Seller: trading.Party{Member: "BETA"},
	})
	if err != nil {
		log.Fatal(err)
	}

	for key, counts := range ledger.All() {
		v := otr.Guide().Judge(warrant.RoleOf(key.Member), warrant.Lot, counts)
		fmt.Println(key, v.Number, v.Volume, v.Violation)
	}
	// Output:
	// 2026-03-02 IT00HICERT04 ALFA 1.00 1.00 false
	// 2026-03-02 IT00HICERT04 BETA 0.00 0.00 false
}

func ExampleCapacityTable_TPS() {
	quarter := otr.QuarterOf(calendar.MustParseDate("2026-05-20"))
	fmt.Println(quarter, otr.GuideCapacity().TPS(trading.ByClass[int]{Leverage: 120, Investment: 40}))
	// Output: 2026-04-01 160
}

func ExampleThrottle() {
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	throttle := otr.Throttle{TPS: 2}
	for range 4 {
		if err := throttle.Check(clock.Now()); err != nil {
			fmt.Println(err)
		} else {
			throttle.Count(clock.Now())
			fmt.Println("sent")
		}
		clock.Advance(400 * time.Millisecond)
	}
	// Output:
	// sent
	// sent
	// the capacity of 2 TPS is used up for another 200ms (Trading Guide §9)
	// sent
}
