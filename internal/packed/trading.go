package packed

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

// Quote appends a quote.
func Quote(b []byte, q *trading.Quote) []byte {
	b = Price(Number(b, q.Bid.Quantity), q.Bid.Price)
	b = Price(Number(b, q.Ask.Quantity), q.Ask.Price)
	return append(b, Flag(q.RFE, 1))
}

// Quote reads what [Quote] appends.
func (r *Reader) Quote(q *trading.Quote) {
	q.Bid.Quantity, q.Bid.Price = r.Quantity(), r.Price()
	q.Ask.Quantity, q.Ask.Price = r.Quantity(), r.Price()
	q.RFE = r.flags(1) != 0
}

// Quantity reads a quantity that [Number] appended.
func (r *Reader) Quantity() trading.Quantity { return trading.Quantity(r.Number()) }

// flags reads a byte that has none but the known bits.
func (r *Reader) flags(known byte) byte {
	b := r.Byte()
	r.Require(b&^known == 0)
	return b
}

// The flags of an order and of a party.
const (
	algorithm = 1 << iota
	directAccess
	marketToLimit
	timed
	isQuote
)

func origin(b []byte, o trading.Origin, flags byte) []byte {
	return append(b, byte(o.Account), flags|Flag(o.Algorithm, algorithm)|Flag(o.DirectAccess, directAccess))
}

func (r *Reader) origin(o *trading.Origin, known byte) (flags byte) {
	o.Account, flags = trading.Account(r.Byte()), r.flags(known|algorithm|directAccess)
	o.Algorithm, o.DirectAccess = flags&algorithm != 0, flags&directAccess != 0
	return flags
}

// Order appends an order, even one that a book would refuse.
func Order(b []byte, o *book.Order) []byte {
	b = Price(Number(Number(Text(b, o.Member), o.ID), o.Quantity), o.Price)
	b = origin(append(b, byte(o.Side), byte(o.Validity)), o.Origin, Flag(o.MarketToLimit, marketToLimit)|Flag(!o.Until.IsZero(), timed))
	if !o.Until.IsZero() {
		b = Number(Number(b, o.Until.Unix()), o.Until.Nanosecond())
	}
	return b
}

// Order reads what [Order] appends.
func (r *Reader) Order(o *book.Order) {
	o.Member, o.ID, o.Quantity, o.Price = r.Member(), trading.OrderID(r.Number()), r.Quantity(), r.Price()
	o.Side, o.Validity = trading.Side(r.Byte()), book.Validity(r.Byte())
	flags := r.origin(&o.Origin, marketToLimit|timed)
	o.MarketToLimit = flags&marketToLimit != 0
	if flags&timed != 0 {
		seconds, nanoseconds := r.Number(), r.Number()
		o.Until = time.Unix(int64(seconds), int64(nanoseconds)).In(calendar.Rome())
		r.Require(nanoseconds < uint64(time.Second) && !o.Until.IsZero())
	}
}

func trade(b []byte, t *trading.Trade) []byte {
	b = Price(Number(Instant(Number(ISIN(b, t.ISIN), t.Number), t.Time), t.Quantity), t.Price)
	for _, p := range [...]*trading.Party{&t.Buyer, &t.Seller} {
		b = origin(Number(Number(Text(b, p.Member), p.Order), p.Open), p.Origin, Flag(p.Quote, isQuote))
	}
	return b
}

func (r *Reader) trade(t *trading.Trade) {
	t.ISIN, t.Number, t.Time, t.Quantity, t.Price = r.ISIN(), trading.TradeNumber(r.Number()), r.Instant(), r.Quantity(), r.Price()
	for _, p := range [...]*trading.Party{&t.Buyer, &t.Seller} {
		p.Member, p.Order, p.Open = r.Member(), trading.OrderID(r.Number()), r.Quantity()
		p.Quote = r.origin(&p.Origin, isQuote)&isQuote != 0
	}
}
