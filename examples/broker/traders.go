package main

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

const (
	specialistName trading.Member = "SPECIALIST"
	brokerName     trading.Member = "BROKER"
	fastName       trading.Member = "FAST"
)

// specialist is the library's robot, with a reply time that varies from one RFE to the next.
type specialist struct {
	sim.Robot
	random *rand.Rand
	reply  time.Duration // the median
}

func newSpecialist(w *world, c config) *specialist {
	return &specialist{random: newRandom(c, 2), reply: c.Reply, Robot: sim.Robot{
		Fair:   func(isin trading.ISIN, _ time.Time) price.Price { return w.byISIN[isin].value },
		Spread: price.MustParsePercent("0.4%"),
	}}
}

func (s *specialist) Receive(now time.Time, e book.Event) {
	s.Delay = 80 * time.Millisecond // to quote after a fill
	if e.Kind == book.RFEOpened {
		s.Delay = max(time.Duration(math.Exp(0.7*s.random.NormFloat64())*float64(s.reply)), 1) // 0 would mean 100 ms
	}
	s.Robot.Receive(now, e)
}

// serveClient sends the order of a retail client, who trades for reasons of their own. It returns when
// the next comes: every five minutes or so in each product.
func (v *venue) serveClient() time.Duration {
	products := v.world.products
	p, next := products[v.clients.IntN(len(products))], exponential(v.clients, 5*time.Minute/time.Duration(len(products)))
	buys, euros, tolerance := v.clients.IntN(2) == 0, 500+4500*v.clients.Float64(), 0.002*v.clients.Float64()
	immediate := v.clients.IntN(4) == 0
	quote, quoted := v.book(p).CurrentQuote()
	if !quoted {
		return next
	}
	// The client reads the screen, and names a limit a little beyond it, on no tick.
	v.lastID++
	o := book.Order{Member: brokerName, ID: v.lastID, Quantity: trading.Quantity(min(euros/p.value.Float64(), 20_000))}
	o.Side, o.Price = trading.Sell, toPrice(quote.Bid.Price.Float64()*(1-tolerance))
	if buys && !quote.Ask.IsZero() {
		o.Side, o.Price = trading.Buy, toPrice(quote.Ask.Price.Float64()*(1+tolerance))
	}
	switch until := v.Now().Add(2 * time.Minute); {
	case immediate:
		o.Validity = book.IOC
	case until.After(v.session.Close):
		o.Validity = book.Day
	default:
		o.Validity, o.Until = book.GoodTill, until
	}
	// The broker rounds it, never beyond the client's limit, and keeps back what would be refused.
	if rounded, err := v.book(p).Checker().Round(o); err == nil {
		v.broker.Send(market.Submit{ISIN: p.ISIN, Order: rounded})
	}
	return next
}

// pickOff is the fast trader. It sees each move before the Specialist, and takes any side left behind.
func (v *venue) pickOff(p *product) {
	quote, quoted := v.book(p).CurrentQuote()
	side, stale := trading.Sell, quote.Bid
	if !quote.Ask.IsZero() && quote.Ask.Price.Less(p.value) {
		side, stale = trading.Buy, quote.Ask
	} else if !quoted || !p.value.Less(quote.Bid.Price) {
		return
	}
	v.lastID++
	v.fast.Send(market.Submit{ISIN: p.ISIN, Order: book.Order{
		Member: fastName, ID: v.lastID, Side: side, Quantity: stale.Quantity, Price: stale.Price,
		Validity: book.IOC, Origin: trading.Origin{Account: trading.Principal, Algorithm: true},
	}})
}
