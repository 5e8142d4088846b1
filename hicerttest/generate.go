package hicerttest

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// specialist is the name that scenarios give the Specialist, so that every script prints as one.
const specialist trading.Member = "SPECIALIST"

// Instruments generates valid instruments, with reference prices on and around the tables' edges.
func Instruments() *rapid.Generator[trading.Instrument] { return generator(dice.instrument) }

// Prices generates prices for an instrument: near its reference price, on and next to the edges
// of the tick bands and of both limits, off the tick, and now and then not above zero.
func Prices(instrument trading.Instrument) *rapid.Generator[price.Price] {
	return generator(func(d dice) price.Price { return d.oddPrice(openingScene(instrument)) })
}

// Orders generates well-formed orders for an instrument, most of which pass the entry checks.
// None is good-till, since that needs a time.
func Orders(instrument trading.Instrument) *rapid.Generator[book.Order] {
	return generator(func(d dice) book.Order { return d.order(openingScene(instrument)) })
}

// Quotes generates quotes for an instrument, most of which pass the entry checks.
func Quotes(instrument trading.Instrument) *rapid.Generator[trading.Quote] {
	return generator(func(d dice) trading.Quote { return d.quote(openingScene(instrument)) })
}

// dice returns a number from 0 to below n. Zero is always the plainest choice, which is where
// rapid shrinks to.
type dice func(n int) int

func generator[T any](roll func(dice) T) *rapid.Generator[T] {
	return rapid.Custom(func(t *rapid.T) T {
		return roll(func(n int) int { return rapid.IntRange(0, n-1).Draw(t, "choice") })
	})
}

func (d dice) oneIn(n int) bool { return d(n) == n-1 }

// around returns a number from -n to n.
func (d dice) around(n int) int64 { return int64(d(n+1)) * pick[int64](d, 1, -1) }

func pick[T any](d dice, options ...T) T { return options[d(len(options))] }

// scene is what orders and quotes are drawn around.
type scene struct {
	instrument trading.Instrument
	limits     limits.Terms
	dynamic    price.Price
	quote      trading.Quote
	// step is how many ticks apart prices are drawn: with a larger one, Limit 2 is breached more.
	step int64
}

func openingScene(i trading.Instrument) scene {
	return scene{instrument: i.WithDefaults(), limits: limits.Guide().Terms(i.Type.Class(), i.Reference), dynamic: i.Reference, step: 1}
}

func (d dice) instrument() trading.Instrument {
	isin, _ := trading.CompleteISIN(fmt.Sprintf("IT%09d", d(1_000_000))) // it has the right shape
	reference := price.MustParse(pick(d, "100", "2", "0.005", "0.10", "1", "3", "30", "70", "90", "300", "0.0417", "77.7777", "585.33"))
	i := trading.Instrument{
		ISIN: isin, Type: trading.Exotic + trading.Type(d(10)), Specialist: specialist, RFE: !d.oneIn(5),
		Reference: price.FromUnits(reference.Units() + pick[int64](d, 0, 0, 0, 1, -1, 10_000)),
		Lot:       pick[trading.Quantity](d, 1, 1, 10), MinQuantity: pick[trading.Quantity](d, 1, 5, 50),
	}
	if d.oneIn(4) {
		i.Hours = pick(d, calendar.GuideHours()...)
	}
	if d.oneIn(6) {
		i.Method = trading.BidOnly
	} else if d.oneIn(4) {
		i.Agreement = trading.MiFID
	}
	return i
}

// ticksFrom returns the price n ticks from the one nearest to p, or that one if there is none.
func ticksFrom(p price.Price, n int64) price.Price {
	p = ticks.Guide().Nearest(p)
	if stepped, err := ticks.Guide().Step(p, n); err == nil {
		return stepped
	}
	return p
}

// price is usually on the tick and close to the quote, where orders meet.
func (d dice) price(s scene) price.Price {
	if d.oneIn(16) {
		return d.oddPrice(s)
	}
	centre := pick(d, s.dynamic, s.quote.Bid.Price, s.quote.Ask.Price)
	if centre.IsZero() {
		centre = s.dynamic
	}
	return ticksFrom(centre, d.around(2)*s.step)
}

func (d dice) oddPrice(s scene) price.Price {
	limit1, limit2 := s.limits.Limit1.Band(s.instrument.Reference), s.limits.Limit2.Band(s.dynamic)
	edge := pick(d, s.dynamic, limit1.Low, limit1.High, limit2.Low, limit2.High, pick(d, ticks.Guide().Rows()...).UpTo)
	if d.oneIn(3) { // off the tick, or on that of another band
		return price.FromUnits(edge.Units() + d.around(1)*pick[int64](d, 1, 10_000, 50_000, 100_000, 500_000))
	}
	return ticksFrom(edge, d.around(1))
}

func (d dice) quantity(s scene, p price.Price, most int) trading.Quantity {
	lot := max(s.instrument.Lot, 1)
	if !d.oneIn(30) {
		return lot * trading.Quantity(1+d(most))
	}
	atTurnover := trading.Quantity(s.limits.MaxTurnover.Units() / max(p.Units(), 1))
	edge := pick(d, s.limits.MaxQuantity, atTurnover, 0) / lot * lot
	return edge + pick(d, 0, lot, -lot, 1)
}

func (d dice) member() trading.Member { return pick(d, "ALFA", "BETA", "ALFA", "GAMMA", specialist) }

func (d dice) order(s scene) book.Order {
	o := book.Order{
		Member: d.member(), ID: trading.OrderID(1 + d(40)), Side: pick(d, trading.Buy, trading.Sell), Price: d.price(s),
		Validity: pick(d, book.Day, book.Day, book.Day, book.Day, book.IOC, book.FOK),
	}
	o.Quantity = d.quantity(s, o.Price, 10)
	if d.oneIn(12) {
		o.MarketToLimit, o.Price = true, price.Price{}
	}
	if d.oneIn(8) {
		o.Origin = trading.Origin{Account: trading.Account(d(3)), Algorithm: d.oneIn(2), DirectAccess: d.oneIn(2)}
	}
	return o
}

func (d dice) quote(s scene) trading.Quote {
	bid := ticksFrom(s.dynamic, (d.around(3)-2)*s.step)
	ask := ticksFrom(bid, int64(1+d(5))*s.step)
	if d.oneIn(25) {
		bid = d.oddPrice(s)
	} else if d.oneIn(25) {
		ask = d.oddPrice(s)
	}
	q := trading.Quote{
		Bid: trading.QuoteSide{Quantity: d.quantity(s, bid, 30), Price: bid},
		Ask: trading.QuoteSide{Quantity: d.quantity(s, ask, 30), Price: ask},
		RFE: s.instrument.RFE && !d.oneIn(4) || d.oneIn(40),
	}
	if d.oneIn(4) && !s.quote.Bid.IsZero() { // a side that keeps its priority
		q.Bid = s.quote.Bid
	} else if d.oneIn(4) && !s.quote.Ask.IsZero() {
		q.Ask = s.quote.Ask
	}
	for _, side := range []*trading.QuoteSide{&q.Bid, &q.Ask} {
		if side.IsZero() { // which a scenario cannot write
			side.Quantity = 1
		}
	}
	if (s.instrument.Method == trading.BidOnly) != d.oneIn(50) {
		q.Ask = trading.QuoteSide{}
	}
	return q
}
