package market

import (
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func (m *Market) codeRegister(c *wire.Codec, l *listing) {
	r, previous := &l.register, int64(0)
	wire.List(c, &r.trades, func(e *entry) {
		m.codeTrade(c, e)
		if !c.Reading() {
			return
		}
		date := calendar.DateOf(nanos.Time(e.time))
		c.Require(e.time >= previous && trading.TradeNumber(len(r.trades)) <= r.last, "a trade is out of place")
		c.Require(date.Before(l.date) || date == l.date && l.hasCounts(e.buyer.member) && l.hasCounts(e.seller.member), "a trade was never counted")
		previous, e.settled = e.time, e.settles.Before(calendar.DateOf(m.time()))
	})
	// Version 1 did not store the latest settled trade, but its number follows from how many are left.
	gone := r.last - trading.TradeNumber(len(r.trades))
	if !c.Since(2) {
		if gone > 0 {
			r.settled = &settledTrade{number: gone}
		}
		return
	}
	wire.Optional(c, &r.settled, func(s *settledTrade) {
		wire.Counts(c, &s.number)
		c.Require(s.number > 0 && s.number <= r.last, "a settled trade is out of place")
		known := s.time != 0
		c.Bools(&known)
		if known {
			m.codeTrade(c, &s.entry)
		}
	})
}

func (m *Market) codeTrade(c *wire.Codec, e *entry) {
	at := nanos.Time(e.time)
	c.Time(&at)
	c.Prices(&e.price)
	wire.Uint(c, &e.quantity)
	c.Bools(&e.busted, &e.filtered)
	for _, p := range [...]*party{&e.buyer, &e.seller} {
		wire.String(c, &p.member)
		wire.Uint(c, &p.order)
		wire.Uint(c, &p.open)
		wire.Uint(c, &p.origin.Account)
		c.Bools(&p.origin.Algorithm, &p.origin.DirectAccess, &p.quote)
		if c.Reading() {
			c.Require(p.member.Validate() == nil && p.origin.Account.IsValid() && p.quote == (p.order == 0), "a party to a trade is impossible")
		}
	}
	c.Require(!at.IsZero() && !at.After(m.time()) && e.quantity > 0 && e.price.IsPositive() &&
		e.price.Units() <= price.Max().Units()/int64(e.quantity), "a trade is impossible")
	e.time = at.UnixNano()
	m.codeSettlementDate(c, e, at)
}

// codeSettlementDate stores the date, since the lag may have been amended after the trade.
func (m *Market) codeSettlementDate(c *wire.Codec, e *entry, at time.Time) {
	if !c.OK() {
		return
	}
	traded := calendar.DateOf(at)
	if !c.Since(2) {
		e.settles = m.settlementDate(traded)
		return
	}
	days := e.settles.Sub(traded)
	wire.Uint(c, &days)
	c.Require(days > 0, "a trade settles on its own day")
	e.settles = traded.AddDays(days)
}
