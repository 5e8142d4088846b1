package sim_test

import (
	"fmt"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

const ms = time.Millisecond

var (
	day     = calendar.NewDate(2026, 3, 2)
	ten     = day.At(calendar.NewTimeOfDay(10, 0, 0))
	isin    = trading.MustParseISIN("IT00HICERT04")
	p       = price.MustParse
	warrant = trading.Instrument{ISIN: isin, Type: trading.Call, Reference: p("2.00"), Specialist: "SPEC", RFE: true}
)

type failer interface {
	Helper()
	Fatal(...any)
}

func ok(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t failer, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatal("-want +got:\n" + diff)
	}
}

func start(t failer, at time.Time, instruments ...trading.Instrument) *sim.Sim {
	t.Helper()
	s, err := sim.New(at, 1)
	ok(t, err)
	for _, i := range instruments {
		ok(t, s.Apply(market.List{Instrument: i}))
	}
	return s
}

func numbered(n int) trading.Instrument {
	i := warrant
	i.ISIN, _ = trading.CompleteISIN(fmt.Sprintf("IT00SIM%04d", n))
	return i
}

// steady is a robot that quotes 1000@1.99 1000@2.01.
func steady() *sim.Robot {
	return &sim.Robot{Fair: sim.Series(sim.Point{ISIN: isin, Price: p("2.00")}), Spread: price.MustParsePercent("1%"), Size: 1000}
}

func order(member trading.Member, id trading.OrderID, side trading.Side, quantity trading.Quantity, limit string) market.Submit {
	return market.Submit{ISIN: isin, Order: book.Order{Member: member, ID: id, Side: side, Quantity: quantity, Price: p(limit)}}
}

// transcript collects events but for the levels, each with the time at which it was heard.
func transcript(s *sim.Sim, listen func(func(book.Event))) *[]string {
	lines := new([]string)
	listen(func(e book.Event) {
		if e.Kind != book.LevelChanged {
			*lines = append(*lines, s.Now().Format("05.000 ")+e.Summary())
		}
	})
	return lines
}
