package sim_test

import (
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

// A broker's client buys twice in a day, against the robot Specialist and a crowd.
func Example() {
	day, isin := calendar.NewDate(2026, 3, 2), trading.MustParseISIN("IT00HICERT04")
	s, err := sim.New(day.At(0), 1)
	if err != nil {
		log.Fatal(err)
	}
	warrant := trading.Instrument{ISIN: isin, Type: trading.Call, Reference: price.MustParse("2.00"), Specialist: "SPEC", RFE: true}
	if err := s.Apply(market.List{Instrument: warrant}); err != nil {
		log.Fatal(err)
	}
	s.Join("SPEC", sim.Latency{}, &sim.Robot{})
	s.Join("CROWD", sim.Latency{}, &sim.Flow{})
	desk, blotter := s.Join("ALFA", sim.Latency{ToVenue: 5 * time.Millisecond}, nil), sim.NewBlotter("ALFA")
	desk.OnEvent(blotter.Receive)
	for i, hour := range []int{10, 15} {
		order := book.Order{Member: "ALFA", ID: trading.OrderID(i + 1), Side: trading.Buy, Quantity: 400, Price: price.MustParse("2.20")}
		s.At(day.At(calendar.NewTimeOfDay(hour, 0, 0)), func() { desk.Send(market.Submit{ISIN: isin, Order: order}) })
	}
	if err := s.RunUntil(day.AddDays(1).At(0)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(blotter.Position(isin))
	// Output: IT00HICERT04 800 pieces, cash -1664.155
}
