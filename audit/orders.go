package audit

import (
	"fmt"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/sheet"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// account is one member's day in one instrument.
type account struct {
	counts otr.Counts
	orders map[string]*order // the live ones
}

type order struct {
	side         trading.Side
	limit        price.Price // zero for a market-to-limit order
	open, filled trading.Quantity
}

// takes reports whether a fill is within the order's open quantity and its limit.
func (o *order) takes(fill *row) bool {
	beyond := o.side == trading.Buy && o.limit.Less(fill.price) || o.side == trading.Sell && fill.price.Less(o.limit)
	return fill.quantity <= o.open && (!beyond || o.limit.IsZero() || fill.price.IsZero())
}

// trade is kept for as long as it can be busted.
type trade struct {
	buyer, seller *account
	quantity      trading.Quantity
	date, settles calendar.Date
	busted        bool
}

func (d *day) account(member trading.Member) *account {
	if member == d.Specialist {
		return &d.own
	}
	acc := d.others[member]
	if acc == nil {
		if d.others == nil {
			d.others = map[trading.Member]*account{}
		}
		acc = new(account)
		d.others[member] = acc
	}
	return acc
}

// order returns the live order that a row names.
func (l *listing) order(r *row) (*order, bool) {
	if l.today == nil {
		return nil, false
	}
	acc := &l.today.own
	if r.member != l.today.Specialist {
		acc = l.today.others[r.member]
	}
	if acc == nil {
		return nil, false
	}
	o := acc.orders[string(r.id)]
	return o, o != nil
}

func ratios(r *row) string { return "the OTR of " + string(r.member) }

func (a *auditor) quote(l *listing, r *row) {
	if q := &r.quote; !q.Ask.IsZero() && !q.Bid.Price.Less(q.Ask.Price) {
		a.problem(r, presence+" and "+ratios(r), "quote %s is crossed, which the venue refuses, so it is left out", q)
		return
	}
	l.today.own.counts.Quote(l.monitor.Quote, r.quote)
	l.setQuote(r.at, r.quote)
}

func (l *listing) setQuote(at int64, q trading.Quote) {
	l.monitor.SetQuote(nanos.Time(at), q)
	l.trace(at)
}

func (a *auditor) unquote(l *listing, r *row) {
	if r.cause == book.CauseRequested {
		if l.monitor.Quote == (trading.Quote{}) {
			a.problem(r, presence+" and "+ratios(r), "there is no quote to remove")
		}
		l.today.own.counts.Unquote(l.monitor.Quote)
	}
	l.setQuote(r.at, trading.Quote{})
}

func (a *auditor) enter(l *listing, r *row) {
	acc := l.today.account(r.member)
	if acc.orders[string(r.id)] != nil {
		a.problem(r, ratios(r), "order %.40q of %s is live already", r.id, r.member)
	}
	acc.counts.Enter(r.quantity)
	acc.keep(r, &order{side: r.side, limit: r.price, open: r.quantity})
}

func (acc *account) keep(r *row, o *order) {
	if acc.orders == nil {
		acc.orders = map[string]*order{}
	}
	acc.orders[string(r.id)] = o
}

// known returns the order that a row names. If there is none it lists that, and returns an empty one.
func (a *auditor) known(acc *account, r *row) (*order, bool) {
	if o := acc.orders[string(r.id)]; o != nil {
		return o, true
	}
	a.problem(r, ratios(r), "this %s is of order %.40q of %s, which is not live", r.kind, r.id, r.member)
	return &order{side: r.side}, false
}

func (a *auditor) modify(l *listing, r *row) {
	acc := l.today.account(r.member)
	o, live := a.known(acc, r)
	if r.quantity <= o.filled { // which is the member's cancellation
		acc.counts.Cancel(o.open)
		delete(acc.orders, string(r.id))
		return
	}
	acc.counts.Modify(o.open, r.quantity-o.filled)
	o.open, o.limit = r.quantity-o.filled, r.price
	if !live {
		acc.keep(r, o)
	}
}

func (a *auditor) cancel(l *listing, r *row) {
	acc := l.today.account(r.member)
	o, _ := a.known(acc, r)
	if counts(r.cause) {
		acc.counts.Cancel(o.open)
	}
	delete(acc.orders, string(r.id))
}

func (a *auditor) fill(l *listing, r *row) {
	acc, side := l.today.account(r.member), r.side
	if o := acc.orders[string(r.id)]; o != nil && side == 0 {
		side = o.side
	}
	if !a.record(l, r, acc, side) {
		return
	}
	if len(r.id) == 0 {
		a.fillQuote(l, r)
		return
	}
	o, live := a.known(acc, r)
	if live && (r.quantity > o.open || o.side != side && o.side != 0) {
		a.problem(r, ratios(r), "a fill to %s %d does not fit order %.40q of %s, which has %d left to %s", side, r.quantity, r.id, r.member, o.open, o.side)
	}
	o.open, o.filled = o.open-r.quantity, o.filled+r.quantity
	if o.open <= 0 {
		delete(acc.orders, string(r.id))
	}
}

func (a *auditor) fillQuote(l *listing, r *row) {
	q := l.monitor.Quote
	if !fits(r, q) {
		a.problem(r, presence+" and "+ratios(r), "a fill to %s %d at %s does not fit the quote, %s", r.side, r.quantity, r.price, q)
	}
	t := trading.Trade{Quantity: min(r.quantity, facing(q, r.side).Quantity)}
	t.Buyer.Quote, t.Seller.Quote = r.side == trading.Buy, r.side == trading.Sell
	l.setQuote(r.at, q.After(t))
}

// record counts one side of a trade, and keeps it for a bust. It reports false for a side that it has had.
func (a *auditor) record(l *listing, r *row, acc *account, side trading.Side) bool {
	t := l.trades[r.trade]
	if t == nil || t.date != a.date { // some firms number each day's trades anew
		t = &trade{quantity: r.quantity, date: a.date, settles: a.settles}
	}
	own, other := &t.buyer, t.seller
	if side == trading.Sell || side == 0 && t.buyer != nil {
		own, other = &t.seller, t.buyer
	}
	switch {
	case *own != nil:
		a.problem(r, ratios(r), "trade %d has had its side to %s already, so this fill is left out", r.trade, side)
		return false
	case t.quantity != r.quantity:
		a.problem(r, "the OTR of both parties", "trade %d is of %d here, and of %d on its other side", r.trade, r.quantity, t.quantity)
	}
	*own = acc
	if other != acc && !t.busted { // a trade with oneself counts once
		acc.counts.Trade(r.quantity)
	}
	if r.trade != 0 {
		if l.trades == nil {
			l.trades = map[int64]*trade{}
		}
		l.trades[r.trade] = t
	}
	return true
}

// bust takes a trade out of the day on which it was made.
func (a *auditor) bust(l *listing, r *row) {
	t := l.trades[r.trade]
	switch {
	case t == nil: // only the end of the logs tells whether they leave out the trades of others
		a.nStrays++
		if len(a.strays) < sheet.MaxListed {
			text := fmt.Sprintf("trade %d is not in the logs, or has settled", r.trade)
			a.strays = append(a.strays, Problem{r.source.table.Name(), r.line, text, "the OTR of its parties in " + l.instrument.ISIN.String()})
		}
	case t.busted:
		a.problem(r, "the OTR of its parties", "trade %d has been busted already", r.trade)
	default:
		t.busted = true
		if t.buyer != nil {
			t.buyer.counts.Bust(t.quantity)
		}
		if t.seller != nil && t.seller != t.buyer {
			t.seller.counts.Bust(t.quantity)
		}
	}
}
