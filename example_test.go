package hicert_test

import (
	"errors"
	"fmt"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func confirmAndTrade() error {
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	b, err := book.New(trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"),
		Type: trading.Call, Reference: price.MustParse("2.00"), Specialist: "SPEC", RFE: true}, clock)
	if err != nil {
		return err
	}
	bid := trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")}
	ask := trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")}
	err = errors.Join(b.Quote(trading.Quote{Bid: bid, Ask: ask, RFE: true}),
		b.Submit(book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 400, Price: ask.Price}))
	clock.Advance(250 * time.Millisecond)
	err = errors.Join(err, b.Validate(1)) // the Specialist confirms RFE 1
	for e := range b.Events() {
		fmt.Println(e) // last: 10:00:00.250 IT00HICERT04 trade 1 400@2.01 buy=ALFA/1 sell=quote
	}
	return err
}

// An order meets a flagged quote, and the Specialist confirms it.
func Example() {
	if err := confirmAndTrade(); err != nil {
		fmt.Println(err)
	}
	// Output:
	// 10:00:00.000 IT00HICERT04 quoted 1000@1.99 1000@2.01 rfe
	// 10:00:00.000 IT00HICERT04 accepted ALFA/1 buy 400@2.01
	// 10:00:00.000 IT00HICERT04 rfe 1 opened
	// 10:00:00.250 IT00HICERT04 rfe 1 closed validated
	// 10:00:00.250 IT00HICERT04 trade 1 400@2.01 buy=ALFA/1 sell=quote
}
