package book

import (
	"fmt"
	"hash/crc64"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Why a snapshot, of a book or a market, or a journal does not open. Test with errors.Is.
var (
	ErrDamaged = wire.ErrDamaged
	ErrVersion = wire.ErrVersion
	ErrRules   = wire.ErrRules
)

var format = wire.Format{Name: "book snapshot", Magic: "HCBK", Version: 1}

// Snapshot returns the book's whole state, with the events not yet drained, unless those are in the
// host's own outbox. The same state gives the same bytes, and later releases will open them.
func (b *Book) Snapshot() ([]byte, error) {
	if err := b.Advance(); err != nil {
		return nil, err
	}
	return format.Write(b.code)
}

// Restore returns the book that a snapshot was taken of, at the snapshot's time: it catches up
// with clock at its first call. The rules must be those that it had, or the error is [ErrRules].
func Restore(snapshot []byte, clock calendar.Clock, options ...Option) (*Book, error) {
	b, err := blank(clock, options)
	if err != nil {
		return nil, err
	}
	if err := format.Read(snapshot, b.code); err != nil {
		return nil, err
	}
	return b, nil
}

func fingerprint(r Rules) uint64 {
	return crc64.Checksum([]byte(r.String()), crc64.MakeTable(crc64.ECMA))
}

// code writes the book to c or reads it from c, whichever c is set to do. One function serves both ways
// so that they cannot drift apart, as do the other code… methods. Users have stored this layout as
// version 1, so it must not change.
func (b *Book) code(c *wire.Codec) {
	rules := b.rules.fingerprint()
	wire.Uint(c, &rules)
	if c.Reading() && rules != b.rules.fingerprint() {
		c.Fail(fmt.Errorf("%w than these: %s", ErrRules, b.rules.Rules))
	}
	now := b.time()
	c.Time(&now)
	c.Require(!now.IsZero(), "it has no time")
	b.now = now.UnixNano()
	wire.Counts(c, &b.rank)
	wire.Counts(c, &b.trades)
	for _, part := range [...]func(*wire.Codec){b.codeInstrument, b.codePrices, b.codeDay, b.codeQuote, b.codeRFE, b.codeOrders, b.codeEvents} {
		if c.OK() {
			part(c)
		}
	}
	if c.Reading() {
		b.plan()
		b.orders.Changes() // putting the orders back is no change to announce
		c.Check(b.consistent())
	}
}

func (b *Book) codeInstrument(c *wire.Codec) {
	i := b.instrument
	i.Reference = b.prices.Reference
	c.Text(&i.ISIN, &i.Type, &i.Method, &i.Agreement, &i.Segment, &i.Maturity.Date, &i.Maturity.Fixing, &i.Maturity.Postponed)
	c.Prices(&i.Reference)
	wire.String(c, &i.Specialist)
	wire.String(c, &i.Currency)
	wire.Counts(c, &i.Lot, &i.MinQuantity)
	wire.Counts(c, &i.Hours.Open, &i.Hours.Close)
	noticed, n := b.notice != &noNotice, b.notice.Notice
	c.Bools(&i.RFE, &noticed)
	if noticed {
		wire.JSON(c, &n)
	}
	if c.Reading() {
		c.Check(b.list(i))
	}
	if c.Reading() && noticed {
		var err error
		b.notice, err = b.merge(n)
		c.Check(err)
	}
}

func (b *Book) codePrices(c *wire.Codec) {
	p := &b.prices
	c.Prices(&p.Static, &p.Dynamic)
	c.Require(p.Static.IsPositive() && p.Dynamic.IsPositive(), "a price is zero")
	c.Each(len(p.Samples), func(i int) {
		if c.Reading() {
			p.Samples = append(p.Samples, price.Band{})
		}
		s := &p.Samples[i]
		c.Prices(&s.Low, &s.High)
		c.Require(i < p.Averaging.Samples && s.Low.IsPositive() && !s.High.Less(s.Low), "a sample is impossible")
	})
	if c.Reading() {
		b.deriveTerms()
	}
}

func (b *Book) codeDay(c *wire.Codec) {
	c.Text(&b.day.date, &b.day.session)
	c.Bools(&b.day.halted)
	wire.Uint(c, &b.day.resumes)
	b.phase, _ = b.day.phase()
}

func (b *Book) codeQuote(c *wire.Codec) {
	for _, side := range bothSides {
		e := b.quote.side(side)
		wire.Uint(c, &e.Open)
		if e.Open > 0 {
			c.Prices(&e.Price)
			wire.Counts(c, &e.Rank, b.quote.changed.of(side))
		}
	}
	if b.quote.exists() {
		c.Bools(&b.quote.flagged)
	}
}

func (b *Book) codeRFE(c *wire.Codec) {
	wire.Counts(c, &b.rfe.Last.Number)
	c.Time(&b.rfe.Opened)
	if b.rfe.IsOpen() {
		b.rfe.Last.ISIN = b.instrument.ISIN
		c.Time(&b.rfe.Last.Deadline)
		wire.Counts(c, &b.staging.barrier)
	}
}

// codeOrders stores the orders by time priority, so that on reading each joins the back of its queue. A
// rank is stored as the step from the one before, which takes fewer bytes.
func (b *Book) codeOrders(c *wire.Codec) {
	var (
		all      = b.orders.All()
		o        Order
		lastRank uint64
	)
	c.Each(len(all), func(i int) {
		e := &ladder.Entry{}
		if !c.Reading() {
			e = all[i]
			o = b.status(e).Order
		}
		step := e.Rank - lastRank
		wire.Counts(c, &step)
		lastRank += step
		wire.String(c, &o.Member)
		wire.Uint(c, &o.ID)
		wire.Uint(c, &o.Side)
		wire.Uint(c, &o.Validity)
		wire.Uint(c, &o.Origin.Account)
		wire.Uint(c, &o.Quantity)
		wire.Uint(c, &e.Open)
		c.Prices(&o.Price)
		c.Time(&o.Until)
		c.Bools(&o.Origin.Algorithm, &o.Origin.DirectAccess, &e.Staged)
		if c.Reading() {
			c.Require(step > 0 && !isFreePlace(lastRank) && lastRank <= b.rank, "an order's priority is impossible")
			b.restoreOrder(c, &o, lastRank, e.Open, e.Staged)
		}
	})
}

func (b *Book) restoreOrder(c *wire.Codec, o *Order, rank uint64, open int32, staged bool) {
	key, err := b.identify(o)
	c.Check(err)
	c.Require(o.Price.IsPositive() && open > 0 && trading.Quantity(open) <= o.Quantity && o.Quantity <= trading.MaxQuantity,
		"an order's price or quantity is impossible")
	c.Require(b.orders.Len() < b.rules.MaxOrders, "an order is one too many")
	if !c.OK() {
		return
	}
	e := b.store(key, o, rank)
	e.Open = open
	if staged {
		b.stage(e)
	} else {
		b.orders.Show(e)
	}
	c.Require(b.belongs(e), "an order is staged, or on display, where it cannot be")
}

func (b *Book) codeEvents(c *wire.Codec) {
	pending := b.own.Pending()
	c.Each(len(pending), func(i int) {
		if !c.Reading() {
			wire.JSON(c, &pending[i])
			return
		}
		var e Event
		wire.JSON(c, &e)
		c.Require(e.Kind != 0 && e.ISIN == b.instrument.ISIN, "an event is not this book's")
		b.own.Events = append(b.own.Events, e)
	})
}
