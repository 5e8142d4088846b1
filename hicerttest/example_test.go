package hicerttest_test

import (
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/hicerttest"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// careless is an engine that takes a FOK order for an IOC one.
type careless struct{ hicerttest.Engine }

func (e careless) Apply(command market.Command) ([]book.Event, error) {
	if c, ok := command.(market.Submit); ok && c.Order.Validity == book.FOK {
		c.Order.Validity = book.IOC
		command = c
	}
	return e.Engine.Apply(command)
}

func newCareless(instrument trading.Instrument, start time.Time) (hicerttest.Engine, error) {
	engine, err := hicerttest.NewBook(instrument, start)
	return careless{engine}, err
}

func ExampleTestEngine() {
	fmt.Println(hicerttest.TestEngine(hicerttest.NewBook, hicerttest.Config{Scripts: 10}))

	var failure *hicerttest.Failure
	if errors.As(hicerttest.TestEngine(newCareless, hicerttest.Config{}), &failure) {
		fmt.Println("fails in", len(failure.Script.Records), "commands")
	}
	// Output:
	// <nil>
	// fails in 2 commands
}

// A failure prints as a scenario, with the answers that the engine should have given.
func ExampleCheck() {
	day := calendar.MustParseDate("2026-03-02")
	ten, two := day.At(calendar.NewTimeOfDay(10, 0, 0)), price.MustParse("2")
	quote := trading.Quote{Bid: trading.QuoteSide{Quantity: 5, Price: price.MustParse("1.90")}, Ask: trading.QuoteSide{Quantity: 5, Price: two}}
	fmt.Println(hicerttest.Check(newCareless, hicerttest.Script{
		Instrument: trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call, Reference: two, Specialist: "SPECIALIST"},
		Day:        day,
		Records: []market.Record{
			{Time: ten, Command: market.Quote{Quote: quote}},
			{Time: ten, Command: market.Submit{Order: book.Order{Member: "BETA", ID: 1, Side: trading.Sell, Quantity: 1, Price: two}}},
			{Time: ten, Command: market.Submit{Order: book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 8, Price: two, Validity: book.FOK}}},
		},
	}))
	// Output:
	// # the engine fails this scenario:
	// # a breach of the texts
	// # at 10:00:00, against "a FOK order is all or nothing (Trading Guide §3)": a FOK order is cancelled after a fill
	// instrument IT00HICERT04 type=CALL ref=2.00
	// day 2026-03-02
	// 10:00:00 quote 5@1.90 5@2.00
	// > 08:50:00 phase pre-trading
	// > 09:05:00 phase continuous
	// > quoted
	// 10:00:00 buy o1 8@2.00 fok by=ALFA
	// > accepted o1
	// > cancelled o1 8 fok
}

// The auditor checks a stream on its own, here one that nobody's engine made.
func ExampleAuditor() {
	ten := time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome())
	instrument := trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"}
	auditor, err := hicerttest.NewAuditor(instrument, ten)
	if err != nil {
		log.Fatal(err)
	}
	order := book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 8, Price: price.MustParse("2")}
	err = auditor.Audit(hicerttest.Step{ // there is no quote
		Time: ten, Command: market.Submit{Order: order}, Events: []book.Event{{Time: ten, Kind: book.Accepted, Order: order}},
	})
	fmt.Println(errors.Is(err, hicerttest.EntryChecked))
	// Output: true
}
