package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

const (
	underlyings = 4
	barrier     = 0.95 // the level of the first underlying at which the turbo is knocked out
)

// world is what the products are really worth. It is a model, so it uses floats: a price becomes
// exact where it goes to the venue.
type world struct {
	random   *rand.Rand
	products []*product
	byISIN   map[trading.ISIN]*product
	on       [underlyings]underlying
}

type underlying struct {
	level    float64 // 1 at the start
	products []*product
}

type product struct {
	trading.Instrument
	on       *underlying
	leverage float64
	turbo    bool
	dead     bool
}

func (p *product) value() float64 {
	if p.turbo {
		return toFloat(p.Reference) * max(1+p.leverage*(p.on.level-1), 0.1)
	}
	return toFloat(p.Reference) * math.Pow(p.on.level, p.leverage)
}

// pieces returns about how many are worth so many euros.
func (p *product) pieces(euros float64) trading.Quantity {
	return trading.Quantity(min(max(euros/p.value(), 1), 20_000))
}

func toFloat(p price.Price) float64 { return float64(p.Units()) / 1e8 }
func toPrice(f float64) price.Price { return price.FromUnits(int64(math.Round(f * 1e8))) }

// Each part of the model has its own stream, so that both runs see the same moves and orders.
func newRandom(c config, stream uint64) *rand.Rand { return rand.New(rand.NewPCG(c.Seed, stream)) }

func newWorld(c config, rfe bool) *world {
	w := &world{random: newRandom(c, 1), byISIN: map[trading.ISIN]*product{}}
	kinds := [...]struct {
		kind                trading.Type
		reference, leverage float64
	}{
		{trading.CapitalProtected, 100, 0.9}, {trading.Call, 2, 5}, {trading.NotProtected, 80, 1},
		{trading.Put, 1.5, -5}, {trading.FixedLeverage, 12, 3},
	}
	for n := range c.Instruments {
		k := kinds[n%len(kinds)]
		isin, _ := trading.CompleteISIN(fmt.Sprintf("IT00SIM%04d", n))
		p := &product{on: &w.on[n%underlyings], leverage: k.leverage, Instrument: trading.Instrument{
			ISIN: isin, Type: k.kind, Reference: toPrice(k.reference), Specialist: specialistName, RFE: rfe,
		}}
		switch n {
		case 1:
			p.Type, p.on, p.leverage, p.turbo = trading.Bull, &w.on[0], 10, true
		case 2:
			p.Method = trading.BidOnly
		}
		p.on.level, p.on.products = 1, append(p.on.products, p)
		w.products, w.byISIN[isin] = append(w.products, p), p
	}
	return w
}

// start puts a day's moves on the agenda. The first day has bad news at three.
func (w *world) start(v *venue, session calendar.Session) {
	var tick func()
	tick = func() {
		u := &w.on[w.random.IntN(underlyings)]
		size := 0.00006
		if w.random.IntN(150) == 0 {
			size = 0.0012
		}
		w.move(v, u, math.Pow(u.level, 1-2e-5)*math.Exp(size*w.random.NormFloat64())) // it drifts back to 1
		v.after(exponential(w.random, 500*time.Millisecond), tick)
	}
	v.after(session.Open.Sub(v.clock.Now()), tick)
	if v.day == firstDay {
		news := firstDay.At(calendar.NewTimeOfDay(15, 0, 0))
		v.after(news.Sub(v.clock.Now()), func() { w.move(v, &w.on[0], 0.93*min(w.on[0].level, 1)) })
	}
}

func (w *world) move(v *venue, u *underlying, level float64) {
	u.level = level
	for _, p := range u.products {
		if p.turbo && !p.dead && level <= barrier {
			p.dead = true
			notice := market.KnockOut{ISIN: p.ISIN, At: v.clock.Now()}
			v.after(5*time.Second, func() { v.send(notice) }) // the issuer tells the venue (art. 21)
		}
	}
	v.specialist.notice(u.products...)
	v.fast.notice(u.products)
}

func exponential(r *rand.Rand, mean time.Duration) time.Duration {
	return time.Duration(r.ExpFloat64() * float64(mean))
}

func logNormal(r *rand.Rand, median time.Duration, sigma float64) time.Duration {
	return time.Duration(math.Exp(sigma*r.NormFloat64()) * float64(median))
}
