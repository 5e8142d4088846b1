package market

import (
	"maps"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// Why a snapshot or a journal does not open. They are the same errors as package book's.
var (
	ErrDamaged = wire.ErrDamaged
	ErrVersion = wire.ErrVersion
	ErrRules   = wire.ErrRules
)

var format = wire.Format{Name: "market snapshot", Magic: "HCMK", Version: 1}

// Snapshot returns the market's whole state, with the events not yet drained. The same state
// gives the same bytes, and later releases will open them.
func (m *Market) Snapshot() ([]byte, error) {
	if err := m.catchUp(); err != nil {
		return nil, err
	}
	return format.Write(m.code)
}

// Restore returns the market that a snapshot was taken of, at the snapshot's time: it catches up
// with clock at its first call. The rules must be those that it had, or the error is [ErrRules].
func Restore(snapshot []byte, clock calendar.Clock, options ...Option) (*Market, error) {
	m, err := blank(clock, options)
	if err != nil {
		return nil, err
	}
	if err := format.Read(snapshot, m.code); err != nil {
		return nil, err
	}
	return m, nil
}

// code writes or reads the market. It is version 1 of the format, which must not change.
func (m *Market) code(c *wire.Codec) {
	rules := m.rules.String()
	if wire.String(c, &rules); c.Reading() {
		c.Fail(sameRules(rules, m.rules.String()))
	}
	now := m.time()
	c.Time(&now)
	if c.Require(!now.IsZero(), "it has no time"); c.Reading() {
		m.start(now.UnixNano())
	}
	wire.Counts(c, &m.seq, &m.publicSeq)
	c.Each(len(m.listings), func(i int) {
		if c.Reading() {
			m.codeListing(c, new(listing))
		} else {
			m.codeListing(c, m.listings[i])
		}
	})
	m.codeMembers(c)
	m.codeEvents(c)
}

func (m *Market) codeListing(c *wire.Codec, l *listing) {
	if m.codeBook(c, l); !c.OK() {
		return
	}
	c.Text(&l.date, &l.method, &l.agreement, &l.maxSpread)
	wire.Counts(c, &l.minQuantity)
	c.Bools(&l.bound, &l.monitor.Conditions.Stress, &l.monitor.Conditions.Exempt)
	today := calendar.DateOf(m.time())
	c.Require(!l.date.IsZero() && !l.date.After(today) && (l.date == today || !l.inSession()), "a session's date is impossible")
	c.Require(l.method == trading.BidOffer || l.agreement == trading.Voluntary, "an agreement is impossible")

	presence, required := l.monitor.Meter.At(m.time()), l.monitor.Terms.Presence
	c.Text(&required)
	codePresence(c, &presence)
	wire.Counts(c, &l.month.Days, &l.month.DaysMet, &l.month.FirmDays)
	codePresence(c, &l.month.Presence)
	r := &l.rfes
	wire.Counts(c, &r.Opened, &r.Validated, &r.Timeout, &r.Unquoted, &r.Withdrawn, &r.Aborted, &r.MissedExempt, &r.MissedStress)
	wire.Counts(c, &r.FastestReply, &r.SlowestReply, &r.TotalReply)
	c.Require(r.Missed() >= 0, "the RFE figures are impossible")
	m.codeCounts(c, l)
	m.codeRegister(c, l)
	if c.Reading() {
		terms := m.obligations(l)
		terms.Presence = required // after the close, that of the session reported
		l.monitor.StartDay(m.time(), terms)
		l.monitor.Meter.Presence = presence
		m.timers.update(l)
	}
}

func (m *Market) codeBook(c *wire.Codec, l *listing) {
	var (
		data []byte
		err  error
	)
	if l.clock.Set(m.time()); !c.Reading() {
		data, err = l.book.Snapshot()
		c.Fail(err)
	}
	if c.Bytes(&data); !c.Reading() {
		return
	}
	// The book's clock is not yet set, so that it shows the time at which it was stored.
	l.clock.Set(time.Time{})
	if l.book, err = book.Restore(data, &l.clock, m.bookOptions...); err != nil {
		c.Fail(err)
		return
	}
	c.Require(l.book.Now().Equal(m.time()), "a book is at another time")
	l.clock.Set(l.book.Now())
	c.Require(m.byISIN[l.book.Instrument().ISIN] == nil && len(m.listings) < m.rules.MaxInstruments, "an instrument is one too many")
	for range l.book.Events() {
		c.Require(false, "a book has events of its own")
	}
	l.monitor.Phase = l.book.Phase()
	l.monitor.Quote, _ = l.book.CurrentQuote()
	l.register.last = l.book.LastTrade()
	m.add(l)
}

func codePresence(c *wire.Codec, p *spread.Presence) {
	wire.Counts(c, &p.Owed, &p.Compliant, &p.Firm, &p.Lost.Absent, &p.Lost.TooWide, &p.Lost.TooSmall, &p.Lost.UnlikeSizes, &p.Lost.Flagged)
	c.Require(p.Firm <= p.Compliant && p.Compliant <= p.Owed && p.Owed <= 32*24*time.Hour, "a presence is impossible")
}

func (m *Market) codeCounts(c *wire.Codec, l *listing) {
	names, previous := l.counted(), trading.Member("")
	c.Each(len(names), func(i int) {
		var name trading.Member
		if !c.Reading() {
			name = names[i]
		}
		wire.String(c, &name)
		if c.Require(name > previous && name.Validate() == nil, "a member's name is impossible"); !c.OK() {
			return
		}
		counts := m.counts(l, name)
		for _, n := range [...]*int64{&counts.Orders, &counts.Volume, &counts.Trades, &counts.Traded} {
			wire.Uint(c, n)
		}
		c.Require(counts.Orders > 0, "a member has counts and no order")
		previous = name
	})
	if c.Reading() {
		c.Require(l.monitor.Quote == trading.Quote{} || l.hasCounts(l.specialist), "a quote was never counted")
		for _, o := range l.book.Orders() {
			c.Require(l.hasCounts(o.Order.Member), "an order was never counted")
		}
	}
}

func (m *Market) codeRegister(c *wire.Codec, l *listing) {
	r, previous := &l.register, time.Time{}
	c.Each(len(r.trades), func(i int) {
		var at time.Time
		if c.Reading() {
			r.trades = append(r.trades, entry{})
		} else {
			at = nanos.Time(r.trades[i].time)
		}
		e := &r.trades[i]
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
			c.Require(p.member.Validate() == nil && p.origin.Account.IsValid() && p.quote == (p.order == 0), "a party to a trade is impossible")
		}
		if !c.Reading() {
			return
		}
		date := calendar.DateOf(at)
		e.time, e.settles = at.UnixNano(), m.settlementDate(r, date)
		c.Require(!at.IsZero() && !at.Before(previous) && !at.After(m.time()) && trading.TradeNumber(i) < r.last &&
			e.quantity > 0 && e.price.IsPositive() && e.price.Units() <= price.Max().Units()/int64(e.quantity), "a trade is impossible")
		c.Require(date.Before(l.date) || date == l.date && l.hasCounts(e.buyer.member) && l.hasCounts(e.seller.member), "a trade was never counted")
		previous = at
	})
}

func (m *Market) codeMembers(c *wire.Codec) {
	// Only what cannot be derived is stored, so that how a state came about leaves no trace.
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(m.members)), func(name trading.Member) bool {
		mb := m.members[name]
		return !mb.filters && mb.assigned == 0 && len(m.recent(mb)) == 0
	})
	c.Each(len(names), func(i int) {
		var name trading.Member
		if !c.Reading() {
			name = names[i]
		}
		wire.String(c, &name)
		c.Check(name.Validate())
		mb := m.member(name)
		c.Bools(&mb.filters)
		wire.Counts(c, &mb.assigned)
		recent := m.recent(mb)
		c.Each(len(recent), func(i int) {
			if c.Reading() {
				recent = append(recent, time.Time{})
				i = len(recent) - 1
			}
			c.Time(&recent[i])
			c.Require(!recent[i].IsZero() && !recent[i].After(m.time()) && (i == 0 || !recent[i].Before(recent[i-1])), "a throttle is impossible")
		})
		if c.Reading() {
			mb.throttle.Recent = recent
		}
	})
}

// recent returns the messages that still count against a member's throttle.
func (m *Market) recent(mb *member) []time.Time {
	return slices.DeleteFunc(slices.Clone(mb.throttle.Recent), func(t time.Time) bool { return m.time().Sub(t) >= time.Second })
}

func (m *Market) codeEvents(c *wire.Codec) {
	pending := m.out.Pending()
	c.Each(len(pending), func(i int) {
		if !c.Reading() {
			wire.JSON(c, &pending[i])
			return
		}
		var e book.Event
		wire.JSON(c, &e)
		c.Require(e.Kind != 0 && m.byISIN[e.ISIN] != nil && (i == 0 || e.Seq == m.out.Events[i-1].Seq+1), "an event is out of place")
		m.out.Events = append(m.out.Events, e)
	})
	if n := len(m.out.Events); c.Reading() && n > 0 {
		c.Require(m.out.Events[n-1].Seq == m.seq, "the last event is not the latest")
	}
}
