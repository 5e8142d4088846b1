package journal_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// A venue restarts in the middle of an RFE, and the Specialist's answer still counts.
func Example() {
	dir, err := os.MkdirTemp("", "venue")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "journal")
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	isin, ask := trading.MustParseISIN("IT0005000002"), price.MustParse("2.01")

	j, recovery, err := journal.Open(path, clock, nil)
	fmt.Printf("%+v %v\n", recovery, err)
	fmt.Println(errors.Join(
		j.Apply(market.List{Instrument: trading.Instrument{ISIN: isin, Type: trading.Call, Reference: ask, Specialist: "SPEC", RFE: true}}),
		j.Apply(market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
			Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")},
			Ask: trading.QuoteSide{Quantity: 1000, Price: ask}, RFE: true,
		}}),
		j.Apply(market.Submit{ISIN: isin, Order: book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 400, Price: ask}}),
		j.Close(),
	))

	clock.Advance(250 * time.Millisecond)
	j, recovery, err = journal.Open(path, clock, nil)
	fmt.Printf("%+v %v\n", recovery, err)
	fmt.Println(j.Apply(market.Validate{ISIN: isin, Member: "SPEC", RFE: 1}))
	for e := range j.Events() {
		if e.Kind == book.Traded {
			fmt.Println(e.Trade)
		}
	}
	fmt.Println(j.Close())
	// Output:
	// {Created:true Records:0 Torn:0} <nil>
	// <nil>
	// {Created:false Records:3 Torn:0} <nil>
	// <nil>
	// trade 1 400@2.01 buy=ALFA/1 sell=quote
	// <nil>
}

// A torn last record is left out. Any other damage is an error.
func ExampleReplay() {
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	m, err := market.New(clock)
	if err != nil {
		log.Fatal(err)
	}
	var stored bytes.Buffer
	j, err := journal.New(&stored, m)
	if err != nil {
		log.Fatal(err)
	}
	for _, isin := range []string{"IT0005000002", "IT0005000010"} {
		warrant := trading.Instrument{ISIN: trading.MustParseISIN(isin), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"}
		if err := j.Apply(market.List{Instrument: warrant}); err != nil {
			log.Fatal(err)
		}
	}

	data := stored.Bytes()
	_, recovery, err := journal.Replay(bytes.NewReader(data[:len(data)-1]), clock, func(e book.Event) { fmt.Println(e.Kind, e.ISIN) })
	fmt.Println("records:", recovery.Records, "torn:", recovery.Torn > 0, err)

	data[len(data)-1]++
	_, _, err = journal.Replay(bytes.NewReader(data), clock, nil)
	fmt.Println("damaged:", errors.Is(err, market.ErrDamaged))
	// Output:
	// listed IT0005000002
	// records: 1 torn: true <nil>
	// damaged: true
}
