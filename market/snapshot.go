package market

import (
	"maps"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// Why a snapshot or a journal does not open. They are the same errors as package book's.
var (
	ErrDamaged = wire.ErrDamaged
	ErrVersion = wire.ErrVersion
	ErrRules   = wire.ErrRules
)

var format = wire.Format{Name: "market snapshot", Magic: "HCMK", Version: 2}

// Snapshot returns the market's whole state, with the events not yet drained. The same state
// gives the same bytes, and later releases will open them.
func (m *Market) Snapshot() ([]byte, error) {
	if err := m.catchUp(); err != nil {
		return nil, err
	}
	m.forgetKeys()
	return format.Write(m.code)
}

// walkSnapshot gives the same bytes as Snapshot, but takes the instruments a few at a time, so that
// trading can go on in between. It must write the same parts as code, in the same order.
func (m *Market) walkSnapshot() (*walk[wire.Part, []byte], error) {
	if err := m.catchUp(); err != nil {
		return nil, err
	}
	m.forgetKeys()
	frozen, count := m.frozen(), len(m.listings)
	head := format.Part(func(c *wire.Codec) {
		m.codeHead(c)
		wire.Uint(c, &count)
	})
	members, standing, events := format.Part(m.codeMembers), format.Part(m.codeStanding), format.Part(m.codeEvents)
	take := func(l *listing) wire.Part { return format.Part(func(c *wire.Codec) { frozen.codeListing(c, l) }) }
	return startWalk(m, take, func(listings []wire.Part) ([]byte, error) {
		// The keys can be written this late, because an answer does not change once it is remembered.
		keys := format.Part(frozen.codeKeys)
		return format.Join(slices.Concat([]wire.Part{head}, listings, []wire.Part{members, standing, keys, events}))
	}), nil
}

// Restore returns the market that a snapshot was taken of, at the snapshot's time: it catches up
// with clock at its first call. The rules must be those that it first had, or the error is [ErrRules].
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

// code writes the market to c or reads it from c, whichever c is set to do. One function serves both
// ways so that they cannot drift apart, as do the other code… methods. Users have stored the released
// versions of the layout, so a new field takes a new version, and is guarded by c.Since.
func (m *Market) code(c *wire.Codec) {
	m.codeHead(c)
	c.Each(len(m.listings), func(i int) {
		if c.Reading() {
			m.codeListing(c, new(listing))
		} else {
			m.setClock(m.listings[i])
			m.codeListing(c, m.listings[i])
		}
	})
	m.codeMembers(c)
	m.codeStanding(c)
	m.codeKeys(c)
	m.codeEvents(c)
}

func (m *Market) codeHead(c *wire.Codec) {
	rules := m.firstRules.String()
	wire.String(c, &rules)
	if c.Reading() {
		c.Fail(sameRules(rules, m.firstRules.String()))
	}
	now := m.time()
	c.Time(&now)
	c.Require(!now.IsZero(), "it has no time")
	if c.Reading() {
		m.start(now.UnixNano())
	}
	wire.Counts(c, &m.seq, &m.publicSeq)
	m.codeRevision(c)
	m.codeAmendments(c)
}

func (m *Market) codeListing(c *wire.Codec, l *listing) {
	m.codeBook(c, l)
	if !c.OK() {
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
	rfes := l.rfeFigures()
	codeRFEs(c, &rfes)
	if c.Reading() {
		_, open := l.book.RFE()
		c.Require(rfes.Opened > 0 || !open, "an RFE was never counted")
		if open {
			m.openRFEs++
		}
		if rfes.Opened > 0 {
			l.rfes = new(rfe.Figures)
			*l.rfes = rfes
		}
	}
	l.codeGrounds(c)
	m.codeCounts(c, l)
	m.codeRegister(c, l)
	if c.Reading() {
		terms := m.obligations(l)
		// After the close the book may have the next session's agreement, but the report is still of the
		// last session, and so keeps the presence that was required then.
		terms.Presence = required
		l.monitor.StartDay(m.time(), terms)
		l.monitor.Meter.Presence = presence
		m.timers.update(l)
	}
	m.codeMakers(c, l)
}

func (m *Market) codeBook(c *wire.Codec, l *listing) {
	var (
		data []byte
		err  error
	)
	l.link.Set(m.time())
	if !c.Reading() {
		data, err = l.book.Snapshot()
		c.Fail(err)
	}
	c.Bytes(&data)
	if !c.Reading() {
		return
	}
	// The book's clock is cleared until the book has been read. Book.Now then gives the time at which it
	// was stored, which can be checked against the market's.
	l.link.Revision = &m.revision
	l.link.Set(time.Time{})
	l.book, err = book.Restore(data, &l.link, m.bookOptions...)
	if err != nil {
		c.Fail(err)
		return
	}
	c.Require(l.book.Now().Equal(m.time()), "a book is at another time")
	l.link.Set(l.book.Now())
	isin := l.book.Instrument().ISIN
	c.Require(m.byISIN.get(&isin) == nil && len(m.listings) < m.rules.MaxInstruments, "an instrument is one too many")
	for range l.book.Events() {
		c.Require(false, "a book has events of its own")
	}
	l.monitor.Phase = l.book.Phase()
	l.monitor.Quote, _ = l.book.CurrentQuote()
	l.register.last = l.book.LastTrade()
	m.add(l)
}

func codeRFEs(c *wire.Codec, r *rfe.Figures) {
	wire.Counts(c, &r.Opened, &r.Validated, &r.Timeout, &r.Unquoted, &r.Withdrawn, &r.Aborted, &r.MissedExempt, &r.MissedStress)
	wire.Counts(c, &r.FastestReply, &r.SlowestReply, &r.TotalReply)
	if c.Since(2) {
		wire.Counts(c, &r.MovedAway)
	}
	c.Require(r.Missed() >= 0, "the RFE figures are impossible")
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
		c.Require(name > previous && name.Validate() == nil, "a member's name is impossible")
		if !c.OK() {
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

func (m *Market) codeMembers(c *wire.Codec) {
	// A member is left out if all that is kept about it can be derived from the listings. Two markets in
	// the same state then give the same bytes, whichever members each has met on the way.
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(m.members)), func(name trading.Member) bool {
		mb := m.members[name]
		return !mb.filters && mb.assigned == 0 && len(mb.months) == 0 && len(m.recent(mb)) == 0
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
		mb.codeMonths(c)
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
		c.Require(e.Kind != 0 && e.ISIN.IsZero() == (e.Kind == book.Noted) && (i == 0 || e.Seq == m.out.Events[i-1].Seq+1), "an event is out of place")
		m.out.Events = append(m.out.Events, e)
	})
	if n := len(m.out.Events); c.Reading() && n > 0 {
		c.Require(m.out.Events[n-1].Seq == m.seq, "the last event is not the latest")
	}
}
