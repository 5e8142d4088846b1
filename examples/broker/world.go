package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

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
	value    price.Price
	leverage float64
	turbo    bool
	dead     bool
}

func toPrice(f float64) price.Price {
	p, _ := price.FromFloat(f, price.Decimals) // the model's figures are far within range
	return p
}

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
		u := &w.on[n%underlyings]
		p := &product{value: toPrice(k.reference), leverage: k.leverage, Instrument: trading.Instrument{
			ISIN: isin, Type: k.kind, Reference: toPrice(k.reference), Specialist: specialistName, RFE: rfe,
		}}
		switch n {
		case 1:
			p.Type, u, p.leverage, p.turbo = trading.Bull, &w.on[0], 10, true
		case 2:
			p.Method = trading.BidOnly
		}
		u.level, u.products = 1, append(u.products, p)
		w.products, w.byISIN[isin] = append(w.products, p), p
	}
	return w
}

// tick moves one underlying, now and then by a jump, and returns when the next moves.
func (w *world) tick(v *venue) time.Duration {
	u, size := &w.on[w.random.IntN(underlyings)], 0.00006
	if w.random.IntN(150) == 0 {
		size = 0.0012
	}
	u.move(v, math.Pow(u.level, 1-2e-5)*math.Exp(size*w.random.NormFloat64())) // it drifts back to 1
	return exponential(w.random, 500*time.Millisecond)
}

func (u *underlying) move(v *venue, level float64) {
	u.level = level
	for _, p := range u.products {
		factor := math.Pow(level, p.leverage)
		if p.turbo {
			factor = max(1+p.leverage*(level-1), 0.1)
		}
		p.value = toPrice(p.Reference.Float64() * factor)
		if p.turbo && !p.dead && level <= barrier {
			p.dead = true
			v.applyAfter(5*time.Second, market.KnockOut{ISIN: p.ISIN, At: v.Now()}) // the issuer tells the venue (art. 21)
		}
		v.pickOff(p)
	}
}

func exponential(r *rand.Rand, mean time.Duration) time.Duration {
	return time.Duration(r.ExpFloat64() * float64(mean))
}
