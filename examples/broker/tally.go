package main

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// tally works out every figure from the market's events. It knows nothing of the model.
type tally struct {
	// Today's. Trades are counted at the close, since a knock-out may yet bust them.
	tapes   map[trading.ISIN]*tape
	clients map[trading.OrderID]clientOrder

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
	accepted time.Time
	met      price.Price // the other side of the quote, then
}

// tape is one instrument's quote and trades.
type tape struct {
	quote  trading.Quote
	trades []markedTrade
	marked int // how many have had a quote since
}

type markedTrade struct {
	trading.Trade
	nextMid float64
	busted  bool
}

func newTally() *tally {
	return &tally{tapes: map[trading.ISIN]*tape{}, clients: map[trading.OrderID]clientOrder{}, highestOTR: map[trading.Member]float64{}}
}

func (t *tally) see(e *book.Event) {
	switch tp := t.tapes[e.ISIN]; e.Kind {
	case book.Listed:
		t.tapes[e.ISIN] = new(tape)
	case book.Quoted:
		for tp.quote = e.Quote; tp.marked < len(tp.trades); tp.marked++ {
			tp.trades[tp.marked].nextMid = middle(e.Quote)
		}
	case book.Accepted:
		if e.Member == brokerName {
			t.orders++
			t.clients[e.Order.ID] = clientOrder{e.Time, facing(tp.quote, e.Order.Side)}
		}
	case book.Traded:
		tp.trades = append(tp.trades, markedTrade{Trade: e.Trade, nextMid: toFloat(e.Trade.Price)})
	case book.Busted:
		t.busted++
		tp.trades[e.Trade.Number-tp.trades[0].Number].busted = true
	case book.RFEOpened:
		t.rfes.Open()
	case book.RFEClosed:
		if t.rfes.Close(e.Result, e.Conditions); e.Result.Outcome == rfe.Validated {
			t.replies = append(t.replies, e.Result.Elapsed)
		}
	case book.Breached:
		t.suspensions++
	default:
	}
}

func middle(q trading.Quote) float64 {
	if q.Ask.IsZero() {
		return toFloat(q.Bid.Price)
	}
	return (toFloat(q.Bid.Price) + toFloat(q.Ask.Price)) / 2
}

func facing(q trading.Quote, side trading.Side) price.Price {
	if side == trading.Buy {
		return q.Ask.Price
	}
	return q.Bid.Price
}

// closeDay counts the trades that stand, and the presence and OTR that the market has kept.
func (t *tally) closeDay(report market.Report, today calendar.Date) {
	for _, r := range report.Instruments {
		if r.Date != today { // delisted before
			continue
		}
		tp := t.tapes[r.ISIN]
		for _, trade := range tp.trades {
			if !trade.busted {
				t.count(trade, trade.Buyer, trade.Seller, +1)
				t.count(trade, trade.Seller, trade.Buyer, -1)
			}
		}
		*tp = tape{}
		t.presence = t.presence.Add(r.Presence.Times)
		for _, m := range r.OTR {
			ratio, _ := m.Verdict.Number.Decimal().Float64()
			if t.highestOTR[m.Member] = max(t.highestOTR[m.Member], ratio); m.Verdict.Violation {
				t.violations++
			}
		}
	}
	clear(t.clients)
}

// count takes in one party's side of a trade. The sign is +1 for the buyer.
func (t *tally) count(trade markedTrade, party, other trading.Party, sign float64) {
	at, pieces := toFloat(trade.Price), float64(trade.Quantity)
	switch {
	case party.Member == brokerName:
		o := t.clients[party.Order]
		t.turnover += at * pieces
		t.slippage += sign * (at - toFloat(o.met)) * pieces
		if party.Open == 0 {
			t.waits = append(t.waits, trade.Time.Sub(o.accepted))
		}
	case party.Member == fastName && other.Quote:
		t.pickOffs++
		t.staleLoss += sign * (trade.nextMid - at) * pieces
	}
}
