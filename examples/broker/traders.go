package main

import (
	"math/rand/v2"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

const (
	brokerName trading.Member = "BROKER"
	fastName   trading.Member = "FAST"
)

// broker sends the orders of retail clients, who trade for reasons of their own.
type broker struct {
	*venue
	random *rand.Rand
	lastID trading.OrderID
}

func newBroker(v *venue, c config) *broker { return &broker{venue: v, random: newRandom(c, 3)} }

// start has a client come to each product every five minutes or so.
func (b *broker) start(session calendar.Session) {
	var arrive func()
	arrive = func() {
		b.serve(session.Close)
		b.after(exponential(b.random, 5*time.Minute/time.Duration(len(b.world.products))), arrive)
	}
	b.after(session.Open.Sub(b.clock.Now()), arrive)
}

func (b *broker) serve(closes time.Time) {
	p := b.world.products[b.random.IntN(len(b.world.products))]
	buys, euros, tolerance := b.random.IntN(2) == 0, 500+4500*b.random.Float64(), 0.002*b.random.Float64()
	immediate := b.random.IntN(4) == 0
	quote, quoted := b.book(p).CurrentQuote()
	if !quoted {
		return
	}
	// The client reads the screen, and names a limit a little beyond it, on no tick.
	b.lastID++
	o := book.Order{Member: brokerName, ID: b.lastID, Quantity: p.pieces(euros)}
	if o.Side, o.Price = trading.Sell, toPrice(toFloat(quote.Bid.Price)*(1-tolerance)); buys && !quote.Ask.IsZero() {
		o.Side, o.Price = trading.Buy, toPrice(toFloat(quote.Ask.Price)*(1+tolerance))
	}
	if o.Validity = book.IOC; !immediate {
		o.Validity, o.Until = book.GoodTill, b.clock.Now().Add(2*time.Minute)
	}
	if o.Until.After(closes) {
		o.Validity, o.Until = book.Day, time.Time{}
	}
	// The broker rounds it, never beyond the client's limit, and keeps back what would be refused.
	checker := b.book(p).Checker()
	if o.Price, _ = checker.Within(o); checker.Check(o) == nil {
		b.after(200*time.Millisecond, func() { b.send(market.Submit{ISIN: p.ISIN, Order: o}) })
	}
}

// fastTrader sees each move before the Specialist, and takes any side that it has left behind.
type fastTrader struct {
	*venue
	lastID trading.OrderID
}

func (f *fastTrader) notice(products []*product) {
	f.after(5*time.Millisecond, func() {
		for _, p := range products {
			quote, quoted := f.book(p).CurrentQuote()
			switch value := toPrice(p.value()); {
			case !quoted:
			case value.Less(quote.Bid.Price):
				f.take(p, trading.Sell, quote.Bid)
			case !quote.Ask.IsZero() && quote.Ask.Price.Less(value):
				f.take(p, trading.Buy, quote.Ask)
			}
		}
	})
}

func (f *fastTrader) take(p *product, side trading.Side, stale trading.QuoteSide) {
	f.lastID++
	f.send(market.Submit{ISIN: p.ISIN, Order: book.Order{
		Member: fastName, ID: f.lastID, Side: side, Quantity: stale.Quantity, Price: stale.Price,
		Validity: book.IOC, Origin: trading.Origin{Account: trading.Principal, Algorithm: true},
	}})
}
