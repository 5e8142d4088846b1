package sim_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

func TestFunctionsRunInOrderOfTimeAndThenAsGiven(t *testing.T) {
	s := start(t, ten)
	var got []string
	for _, c := range []struct {
		name  string
		after time.Duration
	}{{"d", 3 * ms}, {"b", ms}, {"late", 4 * ms}, {"c", ms}, {"a", -time.Hour}} {
		s.At(ten.Add(c.after), func() { got = append(got, c.name+s.Now().Format(".000")) })
	}
	ok(t, s.RunUntil(ten.Add(3*ms)))
	same(t, []string{"a.000", "b.001", "c.001", "d.003"}, got)
}

func TestEachWayHasItsLatency(t *testing.T) {
	s := start(t, ten, warrant)
	s.Join("SPEC", sim.Latency{ToVenue: 1 * ms, FromVenue: 2 * ms}, steady())
	desk := s.Join("ALFA", sim.Latency{ToVenue: 10 * ms, FromVenue: 20 * ms}, nil)
	other := s.Join("BETA", sim.Latency{}, nil)
	ok(t, s.RunUntil(ten.Add(1500*ms)))
	own, public := transcript(s, desk.OnEvent), transcript(s, other.OnEvent)
	desk.Send(order("ALFA", 1, trading.Buy, 400, "2.01"))
	ok(t, s.RunUntil(ten.Add(1900*ms)))
	// The order takes 10 ms, the RFE 2, the robot 100 and its answer 1. The new quote takes 2+100+1 more.
	same(t, []string{"01.613 trade 1 400@2.01 buy=? sell=quote", "01.716 quoted 1000@1.99 1000@2.01 rfe"}, *public)
	same(t, []string{
		"01.530 accepted ALFA/1 buy 400@2.01", "01.633 trade 1 400@2.01 buy=ALFA/1 sell=quote", "01.736 quoted 1000@1.99 1000@2.01 rfe",
	}, *own)
}

func TestNoRefusalIsLostInSilence(t *testing.T) {
	s := start(t, ten, warrant)
	desk := s.Join("ALFA", sim.Latency{ToVenue: ms, FromVenue: ms}, nil)
	desk.Send(order("ALFA", 1, trading.Buy, 400, "2.01"))
	if err := s.RunUntil(ten.Add(time.Second)); !errors.Is(err, trading.ErrNoQuote) {
		t.Fatalf("got %v, want no-quote", err)
	}
	same(t, ten.Add(2*ms), s.Now())

	var heard []error
	desk.OnRefusal(func(_ market.Command, err error) { heard = append(heard, err) })
	desk.Send(market.Halt{Group: market.Only(isin)})
	desk.Send(order("BETA", 1, trading.Buy, 400, "2.01"))
	desk.Send(nil)
	ok(t, s.RunUntil(ten.Add(time.Second)))
	same(t, 3, len(heard))
	for _, err := range heard {
		same(t, true, errors.Is(err, trading.ErrInvalid))
	}
}

func TestMistakesStopTheRunAndSayWhy(t *testing.T) {
	for want, spoil := range map[string]func(*sim.Sim){
		"latency":     func(s *sim.Sim) { s.Join("ALFA", sim.Latency{ToVenue: -1}, nil) },
		"cannot join": func(s *sim.Sim) { s.Join("", sim.Latency{}, nil) },
		"no function": func(s *sim.Sim) { s.At(ten, nil) },
		"already":     func(s *sim.Sim) { ok(t, s.RunUntil(ten.Add(time.Hour))) },
		"stuck": func(s *sim.Sim) {
			var again func()
			again = func() { s.At(ten, again) }
			again()
		},
	} {
		s := start(t, ten)
		spoil(s)
		if err := s.RunUntil(ten.Add(time.Minute)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASeedRepeatsItsDayAndAnotherInstrumentDoesNotChangeIt(t *testing.T) {
	play := func(seed uint64, instruments ...trading.Instrument) (lines []string) {
		s, err := sim.New(ten, seed)
		ok(t, err)
		s.OnEvent(func(e book.Event) {
			if e.ISIN == isin {
				lines = append(lines, e.String())
			}
		})
		s.Join("SPEC", sim.Latency{}, &sim.Robot{})
		s.Join("CROWD", sim.Latency{}, &sim.Flow{})
		for _, i := range instruments {
			ok(t, s.Apply(market.List{Instrument: i}))
		}
		ok(t, s.RunUntil(ten.Add(time.Hour)))
		return lines
	}
	first := play(1, warrant)
	same(t, first, play(1, numbered(1), warrant))
	same(t, false, slices.Equal(first, play(2, warrant)))
}

func TestADeskThatJoinsLateIsBriefed(t *testing.T) {
	s := start(t, ten, warrant)
	quote := trading.Quote{Bid: trading.QuoteSide{Quantity: 1000, Price: p("1.99")}, Ask: trading.QuoteSide{Quantity: 1000, Price: p("2.01")}, RFE: true}
	ok(t, s.Apply(market.Quote{ISIN: isin, Member: "SPEC", Quote: quote}))
	ok(t, s.Apply(order("ALFA", 1, trading.Buy, 400, "2.01")))
	blotter := sim.NewBlotter("ALFA")
	s.Join("ALFA", sim.Latency{}, nil).OnEvent(blotter.Receive)
	stranger := transcript(s, s.Join("BETA", sim.Latency{}, nil).OnEvent)
	s.Join("SPEC", sim.Latency{}, steady()) // which finds the RFE open
	ok(t, s.RunUntil(ten.Add(time.Second)))
	same(t, "ALFA/1 buy 400@2.01: filled, 400 at 2.01", blotter.Orders()[0].String())
	if heard := strings.Join(*stranger, "\n"); strings.Contains(heard, "ALFA") || strings.Contains(heard, "rfe 1") {
		t.Errorf("another member heard:\n%s", heard)
	}
}

func TestTheFlowKeepsABookOfBoundedDepth(t *testing.T) {
	bidOnly := numbered(1)
	bidOnly.Method, bidOnly.Lot = trading.BidOnly, 100
	s := start(t, day.At(0), warrant, bidOnly)
	s.Join("SPEC", sim.Latency{}, &sim.Robot{})
	var refused []error
	s.Join("CROWD", sim.Latency{}, &sim.Flow{}).OnRefusal(func(_ market.Command, err error) { refused = append(refused, err) })
	ok(t, s.RunUntil(ten.Add(6*time.Hour)))
	same(t, nil, refused)
	for _, isin := range s.Market().ISINs() {
		b, err := s.Market().Book(isin)
		ok(t, err)
		if n := len(b.Orders()); n < 5 || n > 10 || b.LastTrade() < 30 { // an order a minute, and one in four takes
			t.Errorf("%s has %d orders after %d trades", isin, n, b.LastTrade())
		}
	}
}

func TestADeskHearsExactlyWhatItsMemberMaySee(t *testing.T) {
	s := start(t, ten)
	var want, got []book.Event
	s.OnEvent(func(e book.Event) {
		if seen, ok := e.For("CROWD"); ok {
			want = append(want, seen)
		}
	})
	s.Join("SPEC", sim.Latency{}, &sim.Robot{})
	s.Join("CROWD", sim.Latency{ToVenue: ms}, &sim.Flow{Every: time.Second}).OnEvent(func(e book.Event) { got = append(got, e) })
	s.Join("OTHERS", sim.Latency{}, &sim.Flow{Every: time.Second})
	ok(t, s.Apply(market.List{Instrument: warrant}))
	ok(t, s.RunUntil(ten.Add(5*time.Minute)))
	same(t, true, len(want) > 300 && slices.Equal(want, got))
}
