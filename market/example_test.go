package market_test

import (
	"encoding/json"
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var warrant = trading.Instrument{
	ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call,
	Reference: price.MustParse("2.00"), Specialist: "SPEC", RFE: true,
}

// waitingForSpecialist returns a market in which an order has just opened an RFE.
func waitingForSpecialist() (*market.Market, *calendar.ManualClock) {
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	m, err := market.New(clock)
	if err != nil {
		log.Fatal(err)
	}
	bid := trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")}
	ask := trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")}
	for _, command := range []market.Command{
		market.List{Instrument: warrant},
		market.Quote{ISIN: warrant.ISIN, Member: "SPEC", Quote: trading.Quote{Bid: bid, Ask: ask, RFE: true}},
		market.Submit{ISIN: warrant.ISIN, Order: book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 400, Price: ask.Price}},
	} {
		if err := m.Apply(command); err != nil {
			log.Fatal(err)
		}
	}
	return m, clock
}

// The host answers for the Specialist as the events come, and reads the figures at the close.
func Example() {
	m, clock := waitingForSpecialist()
	for e := range m.Events() {
		fmt.Println(e.Seq, e)
		if e.Kind == book.RFEOpened {
			clock.Advance(250 * time.Millisecond)
			if err := m.Apply(market.Validate{ISIN: e.ISIN, Member: e.Member, RFE: e.RFE.Number}); err != nil {
				log.Fatal(err)
			}
		}
	}
	clock.Advance(8 * time.Hour)
	report, err := m.Report()
	if err != nil {
		log.Fatal(err)
	}
	day := report.Instruments[0]
	fmt.Println("presence", day.Presence.Share, "mean reply", day.RFE.MeanReply())
	fmt.Println(day.OTR[0].Member, day.OTR[0].Verdict.Counts)
	// Output:
	// 1 10:00:00.000 IT00HICERT04 listed continuous
	// 2 10:00:00.000 IT00HICERT04 quoted 1000@1.99 1000@2.01 rfe
	// 3 10:00:00.000 IT00HICERT04 accepted ALFA/1 buy 400@2.01
	// 4 10:00:00.000 IT00HICERT04 rfe 1 opened
	// 5 10:00:00.250 IT00HICERT04 rfe 1 closed validated
	// 6 10:00:00.250 IT00HICERT04 trade 1 400@2.01 buy=ALFA/1 sell=quote
	// presence 100% mean reply 250ms
	// ALFA orders=1 volume=400 trades=1 traded=400
}

// The public sees nothing of the order until the RFE times out and it goes on display.
func ExampleSubscriber() {
	m, clock := waitingForSpecialist()
	clock.Advance(time.Second)
	var subscriber market.Subscriber
	for e := range m.Events() {
		if e, ok := e.Public(); ok {
			fmt.Println(e.PublicSeq, e.Summary())
			if err := subscriber.Receive(e); err != nil {
				log.Fatal(err)
			}
		}
	}
	display, _ := subscriber.Display(warrant.ISIN)
	fmt.Println(display.Bids)
	// Output:
	// 1 listed continuous
	// 2 quoted 1000@1.99 1000@2.01 rfe
	// 3 unquoted
	// 4 level buy 400@2.01 orders=1
	// [buy 400@2.01 orders=1]
}

// A market restored in the middle of an RFE keeps its deadline.
func ExampleRestore() {
	m, clock := waitingForSpecialist()
	snapshot, err := m.Snapshot()
	if err != nil {
		log.Fatal(err)
	}
	restored, err := market.Restore(snapshot, clock)
	if err != nil {
		log.Fatal(err)
	}
	clock.Advance(601 * time.Millisecond)
	fmt.Println(restored.Apply(market.Validate{ISIN: warrant.ISIN, Member: "SPEC", RFE: 1}))
	// Output: RFE 1 has closed (art. 15)
}

func ExampleRecord() {
	data, err := json.Marshal(market.Record{
		Time:    time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()),
		Command: market.Cancel{ISIN: warrant.ISIN, Member: "ALFA", ID: 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(data))
	// Output: {"time":"2026-03-02T10:00:00+01:00","type":"cancel","command":{"isin":"IT00HICERT04","member":"ALFA","id":1}}
}
