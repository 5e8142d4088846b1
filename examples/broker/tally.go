package main

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// tally works out every figure from the market's events and reports. It knows nothing of the model.
type tally struct {
	// Today's. Trades are counted at the close, since a knock-out may yet bust them.
	blotter *sim.Blotter // the broker's
	clients map[trading.OrderID]*clientOrder
	quotes  map[trading.ISIN]trading.Quote
	picked  map[trading.ISIN][]pickOff

	orders   int
	waits    []time.Duration // of the clients' orders that filled whole
	turnover float64         // the clients', in euros
	slippage float64         // what they paid beyond the quote that their order met

	pickOffs  int
	staleLoss float64 // the Specialist's on those, against the middle of its next quote

	rfes        rfe.Figures
	replies     []time.Duration
	suspensions int
	busted      int

	presence   spread.Presence
	highestOTR map[trading.Member]float64
	violations int
}

type clientOrder struct {
	met              price.Price // the other side of the quote, when it was accepted
	accepted, traded time.Time
}

// pickOff is a trade between the fast trader and the quote.
type pickOff struct {
	trading.Trade
	nextMid float64 // 0 until the next quote
}

func newTally() *tally {
	return &tally{
		blotter: sim.NewBlotter(brokerName), clients: map[trading.OrderID]*clientOrder{},
		quotes: map[trading.ISIN]trading.Quote{}, picked: map[trading.ISIN][]pickOff{},
		highestOTR: map[trading.Member]float64{},
	}
}

func (t *tally) see(e book.Event) {
	t.blotter.Receive(e)
	switch picked := t.picked[e.ISIN]; e.Kind {
	case book.Quoted:
		t.quotes[e.ISIN] = e.Quote
		for i := len(picked) - 1; i >= 0 && picked[i].nextMid == 0; i-- {
			picked[i].nextMid = middle(e.Quote)
		}
	case book.Accepted:
		if e.Member == brokerName {
			t.clients[e.Order.ID] = &clientOrder{met: facing(t.quotes[e.ISIN], e.Order.Side), accepted: e.Time}
		}
	case book.Traded:
		for _, party := range [...]trading.Party{e.Trade.Buyer, e.Trade.Seller} {
			if party.Member == brokerName {
				t.clients[party.Order].traded = e.Trade.Time
			}
			if party.Member == fastName && (e.Trade.Buyer.Quote || e.Trade.Seller.Quote) {
				t.picked[e.ISIN] = append(picked, pickOff{Trade: e.Trade})
			}
		}
	case book.Busted:
		t.busted++
		t.picked[e.ISIN] = slices.DeleteFunc(picked, func(p pickOff) bool { return p.Number == e.Trade.Number })
	case book.RFEClosed:
		if e.Result.Outcome == rfe.Validated {
			t.replies = append(t.replies, e.Result.Elapsed)
		}
	case book.Breached:
		t.suspensions++
	default:
	}
}

func middle(q trading.Quote) float64 {
	if q.Ask.IsZero() {
		return q.Bid.Price.Float64()
	}
	return (q.Bid.Price.Float64() + q.Ask.Price.Float64()) / 2
}

func facing(q trading.Quote, side trading.Side) price.Price {
	if side == trading.Buy {
		return q.Ask.Price
	}
	return q.Bid.Price
}

// closeDay counts the trades that stand, and the RFEs, presence and OTR that the market has kept.
func (t *tally) closeDay(report market.Report, today calendar.Date) {
	for _, ticket := range t.blotter.Orders() {
		o, pieces := t.clients[ticket.Order.ID], float64(ticket.Filled)
		t.orders++
		t.turnover += ticket.Average.Float64() * pieces
		t.slippage += signed(ticket.Order.Side == trading.Buy, ticket.Average.Float64()-o.met.Float64()) * pieces
		if ticket.State == sim.Filled {
			t.waits = append(t.waits, o.traded.Sub(o.accepted))
		}
	}
	for _, r := range report.Instruments {
		if r.Date != today { // delisted before
			continue
		}
		for _, p := range t.picked[r.ISIN] {
			t.pickOffs++
			if p.nextMid > 0 {
				t.staleLoss += signed(p.Seller.Quote, p.nextMid-p.Price.Float64()) * float64(p.Quantity)
			}
		}
		t.rfes, t.presence = t.rfes.Add(r.RFE), t.presence.Add(r.Presence.Times)
		for _, m := range r.OTR {
			ratio, _ := m.Verdict.Number.Decimal().Float64()
			t.highestOTR[m.Member] = max(t.highestOTR[m.Member], ratio)
			if m.Verdict.Violation {
				t.violations++
			}
		}
	}
	t.blotter = sim.NewBlotter(brokerName)
	clear(t.clients)
	clear(t.picked)
}

// signed returns a difference of prices as it is for a buyer, and reversed for a seller.
func signed(buyer bool, difference float64) float64 {
	if buyer {
		return difference
	}
	return -difference
}
