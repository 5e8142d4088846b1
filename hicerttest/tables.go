package hicerttest

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// tableScripts returns the fixed scripts that try both sides of every figure in the tables of
// Trading Guide §2, §4 and §7, which random scripts meet only by luck. They use nothing but limit
// orders for the day and firm quotes, so that Omit seldom weakens them.
func tableScripts() []Script {
	scripts := []Script{tickScript()}
	var below price.Price
	for _, row := range limits.Guide().Figures().Rows {
		top := row.UpTo
		if top.IsZero() {
			top = price.MustParse("1000")
		}
		// From the top of a band, each limit ends exactly on a tick, and from a hair below it just
		// short of one. So the smallest error shows, either way. The band's bottom tries its bound.
		for _, reference := range []price.Price{top, plus(top, -1), plus(below, 1)} {
			for _, kind := range []trading.Type{trading.Call, trading.CapitalProtected} {
				if reference.Less(price.MustParse("0.0001")) {
					reference = price.MustParse("0.0001") // the lowest price on a tick
				}
				s := openingScene(tableInstrument(kind, reference))
				scripts = append(scripts, entryScript(s))
				for _, p := range eitherSide(s.limits.Limit2.Band(reference)) {
					scripts = append(scripts, tradeScript(s, p))
				}
			}
		}
		below = top
	}
	return scripts
}

func plus(p price.Price, units int64) price.Price { return price.FromUnits(p.Units() + units) }

func tableInstrument(kind trading.Type, reference price.Price) trading.Instrument {
	return trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"), Type: kind, Reference: reference, Specialist: specialist}
}

// eitherSide returns the last prices on a tick inside a band, and the first outside it.
func eitherSide(band price.Band) []price.Price {
	highest, _ := ticks.Guide().Down(band.High) // every band here holds a tick
	lowest, _ := ticks.Guide().Up(band.Low)
	return []price.Price{highest, ticksFrom(highest, 1), lowest, ticksFrom(lowest, -1)}
}

// probe is a script whose commands all come at one time.
type probe struct {
	Script
	at time.Time
}

func newProbe(instrument trading.Instrument, hour int) *probe {
	day := calendar.MustParseDate("2026-03-02")
	return &probe{Script{Instrument: instrument, Day: day}, day.At(calendar.NewTimeOfDay(hour, 0, 0))}
}

func (p *probe) order(side trading.Side, quantity trading.Quantity, limit price.Price) {
	o := book.Order{Member: "ALFA", ID: trading.OrderID(len(p.Records) + 1), Side: side, Quantity: quantity, Price: limit}
	p.Records = append(p.Records, market.Record{Time: p.at, Command: market.Submit{ISIN: p.Instrument.ISIN, Order: o}})
}

// quote bids so, and asks a tick more for one piece.
func (p *probe) quote(quantity trading.Quantity, bid price.Price) {
	q := trading.Quote{Bid: trading.QuoteSide{Quantity: quantity, Price: bid}, Ask: trading.QuoteSide{Quantity: 1, Price: ticksFrom(bid, 1)}}
	p.Records = append(p.Records, market.Record{Time: p.at, Command: market.Quote{ISIN: p.Instrument.ISIN, Member: specialist, Quote: q}})
}

// tickScript tries each tick and each bound, in pre-trading, where no order needs a quote.
func tickScript() Script {
	p := newProbe(tableInstrument(trading.Call, price.MustParse("3")), 9) // its Limit 1 spans every band
	var below, finer price.Price
	for _, row := range ticks.Guide().Rows() {
		tick := row.Tick.Units()
		// No coarser tick has two neighbours, and any finer one has a half or a fifth of this one.
		for _, units := range []int64{tick, 2 * tick, tick + tick/2, tick + tick/5} {
			p.order(trading.Buy, 1, plus(below, units))
		}
		if !below.IsZero() {
			for _, units := range []int64{-finer.Units(), 0, finer.Units()} {
				p.order(trading.Buy, 1, plus(below, units))
			}
		}
		below, finer = row.UpTo, row.Tick
	}
	return p.Script
}

// entryScript tries Limit 1 and the two limits on size, in pre-trading.
func entryScript(s scene) Script {
	p := newProbe(s.instrument, 9)
	edges := eitherSide(s.limits.Limit1.Band(s.instrument.Reference))
	for _, edge := range edges {
		p.order(trading.Buy, 1, edge)
		p.quote(1, edge)
	}
	// The turnover binds first at a high price, and the quantity at a low one.
	highest, lowest := edges[0], edges[2]
	atTurnover := trading.Quantity(s.limits.MaxTurnover.Units() / highest.Units())
	for over := range trading.Quantity(2) {
		p.order(trading.Sell, atTurnover+over, highest)
		p.order(trading.Sell, s.limits.MaxQuantity+over, lowest)
		p.quote(s.limits.MaxQuantity+over, lowest)
	}
	return p.Script
}

// tradeScript tries Limit 2 with the day's first trade. Limit 1 is wider in every row.
func tradeScript(s scene, at price.Price) Script {
	p := newProbe(s.instrument, 10)
	p.quote(2, at)
	p.order(trading.Sell, 1, at)
	return p.Script
}
