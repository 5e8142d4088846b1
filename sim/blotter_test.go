package sim_test

import (
	"fmt"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

func bust(numbers ...trading.TradeNumber) market.Mistrade {
	return market.Mistrade{ISIN: isin, Request: mistrade.Request{Trades: numbers, Procedure: mistrade.Joint}}
}

func firm(bid, ask string) market.Quote {
	return market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: p(bid)}, Ask: trading.QuoteSide{Quantity: 1000, Price: p(ask)},
	}}
}

func TestABlotterFollowsFillsChangesAndBusts(t *testing.T) {
	s, b := start(t, ten, warrant), sim.NewBlotter("ALFA")
	s.OnEvent(func(e book.Event) { b.Receive(e); b.Receive(e) }) // as after a crash
	for _, step := range []struct {
		commands         []market.Command
		orders, position string
	}{
		{
			[]market.Command{firm("1.99", "2.01"), order("BETA", 1, trading.Sell, 100, "1.995"), order("ALFA", 1, trading.Buy, 300, "2.00")},
			"[ALFA/1 buy 300@2.00: live, 100 at 1.995]", "100 pieces, cash -199.50",
		},
		{ // (199.50 + 402) / 300
			[]market.Command{market.Modify{ISIN: isin, Change: book.Change{Member: "ALFA", ID: 1, Quantity: 300, Price: p("2.01")}}},
			"[ALFA/1 buy 300@2.01: filled, 300 at 2.005]", "300 pieces, cash -601.50",
		},
		{ // The ID has gone to another order by the time of the bust.
			[]market.Command{order("ALFA", 1, trading.Sell, 50, "2.00"), bust(1)},
			"[ALFA/1 buy 300@2.01: cancelled (mistrade), 200 at 2.01 ALFA/1 sell 50@2.00: live]", "200 pieces, cash -402.00",
		},
		{ // A trade with itself, busted, and the rest cancelled
			[]market.Command{order("ALFA", 2, trading.Buy, 20, "2.00"), bust(3), market.Cancel{ISIN: isin, Member: "ALFA", ID: 1}},
			"[ALFA/1 buy 300@2.01: cancelled (mistrade), 200 at 2.01 ALFA/1 sell 50@2.00: cancelled (requested) ALFA/2 buy 20@2.00: cancelled (mistrade)]",
			"200 pieces, cash -402.00",
		},
	} {
		for _, c := range step.commands {
			ok(t, s.Apply(c))
		}
		same(t, step.orders, fmt.Sprint(b.Orders()))
		same(t, "[IT00HICERT04 "+step.position+"]", fmt.Sprint(b.Positions()))
	}
	b.Forget(ten.Add(time.Second))
	_, found := b.Order(isin, 1)
	same(t, "false [] IT00HICERT04 200 pieces, cash -402.00", fmt.Sprint(found, b.Orders(), b.Position(isin)))
}

func TestABlotterAgreesWithTheVenuesRegister(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := start(t, ten, warrant)
		member := rapid.SampledFrom([]trading.Member{"SPEC", "CROWD"}).Draw(t, "member")
		b := sim.NewBlotter(member)
		s.Join(member, sim.Latency{}, nil).OnEvent(b.Receive)
		s.Join("SPEC", sim.Latency{}, &sim.Robot{})
		s.Join("CROWD", sim.Latency{}, &sim.Flow{Every: time.Duration(rapid.IntRange(50, 2000).Draw(t, "every")) * ms})
		for range 6 {
			ok(t, s.RunUntil(s.Now().Add(10*time.Second)))
			_ = s.Apply(bust(trading.TradeNumber(rapid.IntRange(1, 20).Draw(t, "trade")))) // there may be no such trade
		}
		ok(t, s.RunUntil(s.Now()))

		trades, err := s.Market().Trades(isin)
		ok(t, err)
		var pieces, cash int64
		filled := map[trading.OrderID]trading.Quantity{}
		for _, r := range trades {
			for sign, party := range map[int64]trading.Party{1: r.Trade.Buyer, -1: r.Trade.Seller} {
				if party.Member == member && !r.Busted {
					pieces += sign * int64(r.Trade.Quantity)
					cash -= sign * int64(r.Trade.Quantity) * r.Trade.Price.Units()
					filled[party.Order] += r.Trade.Quantity
				}
			}
		}
		position := b.Position(isin)
		same(t, pieces, int64(position.Quantity))
		same(t, cash, p(position.Cash.Text('f')).Units())
		view, err := s.Market().Book(isin)
		ok(t, err)
		for _, ticket := range b.Orders() {
			status, live := view.Order(member, ticket.Order.ID)
			same(t, live, ticket.State == sim.Live)
			same(t, status.Open, ticket.Open)
			same(t, filled[ticket.Order.ID], ticket.Filled)
		}
	})
}
