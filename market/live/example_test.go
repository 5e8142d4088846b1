package live_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// morning runs at the speed of real time, from 10:00 on a Monday. A real venue uses
// calendar.SystemClock.
type morning struct{ started time.Time }

func (c morning) Now() time.Time {
	return time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()).Add(time.Since(c.started))
}

// The Specialist does not answer an RFE, which times out with nobody calling.
func Example() {
	ctx := context.Background()
	engine, err := market.New(morning{time.Now()})
	if err != nil {
		log.Fatal(err)
	}
	venue, err := live.Start(engine)
	if err != nil {
		log.Fatal(err)
	}
	feed, err := venue.Subscribe(ctx, 1000)
	if err != nil {
		log.Fatal(err)
	}

	isin, ask := trading.MustParseISIN("IT0005000002"), price.MustParse("2.01")
	if err := errors.Join(
		venue.Apply(ctx, market.List{Instrument: trading.Instrument{ISIN: isin, Type: trading.Call, Reference: ask, Specialist: "SPEC", RFE: true}}),
		venue.Apply(ctx, market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
			Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")},
			Ask: trading.QuoteSide{Quantity: 1000, Price: ask}, RFE: true,
		}}),
		venue.Apply(ctx, market.Submit{ISIN: isin, Order: book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 400, Price: ask}}),
	); err != nil {
		log.Fatal(err)
	}

	for e := range feed.Events {
		if e.Kind == book.RFEClosed {
			fmt.Println("RFE", e.RFE.Number, e.Result.Outcome)
			fmt.Println("close:", venue.Close())
		}
	}
	fmt.Println(feed.Err())
	// Output:
	// RFE 1 timeout
	// close: <nil>
	// the live market is closed
}

// A market finds the clock a month ahead of where it stopped, and waits for the host's word.
func ExampleMarket_AcceptClock() {
	ctx := context.Background()
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	engine, err := market.New(clock)
	if err != nil {
		log.Fatal(err)
	}
	clock.Advance(30 * 24 * time.Hour)
	steps := make(chan live.Step, 10)
	venue, err := live.StartWith(engine, live.Config{OnStep: func(s live.Step) { steps <- s }})
	if err != nil {
		log.Fatal(err)
	}

	step := <-steps
	fmt.Println(step.Kind, step.Clock.Sub(step.Market))
	fmt.Println(errors.Is(venue.Apply(ctx, market.Wait{}), live.ErrClock))
	fmt.Println(venue.AcceptClock(ctx), venue.Apply(ctx, market.Wait{}), venue.Close())
	// Output:
	// refused 720h0m0s
	// true
	// <nil> <nil> <nil>
}

// A subscriber that falls behind is told so, and starts again from a picture.
func ExampleMarket_Subscribe() {
	ctx := context.Background()
	engine, err := market.New(morning{time.Now()})
	if err != nil {
		log.Fatal(err)
	}
	venue, err := live.Start(engine)
	if err != nil {
		log.Fatal(err)
	}
	feed, err := venue.Subscribe(ctx, 1)
	if err != nil {
		log.Fatal(err)
	}
	for _, isin := range []string{"IT0005000002", "IT0005000010"} {
		warrant := trading.Instrument{ISIN: trading.MustParseISIN(isin), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"}
		if err := venue.Apply(ctx, market.List{Instrument: warrant}); err != nil {
			log.Fatal(err)
		}
	}
	for e := range feed.Events {
		fmt.Println(e.Kind, e.ISIN)
	}
	fmt.Println(feed.Err())

	if feed, err = venue.Subscribe(ctx, 1000); err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(feed.Picture.Displays), "instruments; close:", venue.Close())
	// Output:
	// listed IT0005000002
	// the subscriber fell behind
	// 2 instruments; close: <nil>
}
