package market

import (
	"fmt"
	"iter"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/history"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/outbox"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/trading"
)

// The reasons for a refusal that only a market has.
const (
	// ErrNotSpecialist refuses a quote, or the like, from anyone but the instrument's Specialist.
	ErrNotSpecialist trading.Reason = "not-specialist"
	// ErrAgreement refuses a change of agreement that art. 8 does not allow.
	ErrAgreement trading.Reason = "agreement"
	// ErrBehind refuses a call while the clock is far ahead of the market, since the events of all that
	// time would have to be held at once. Far means more than a week, with the days times the
	// instruments above 250,000. Drain [Market.Events] first, which takes them one at a time.
	ErrBehind trading.Reason = "behind"
)

// defaultRetention is how many events a journal or a live market keeps for its readers.
const defaultRetention = 250_000

// Market is a venue. Make one with [New] or [Restore].
type Market struct {
	clock       calendar.Clock
	manual      *calendar.ManualClock // clock, if it is one
	stopped     calendar.ManualClock  // the clock during a batch
	rules       Rules                 // in force
	bookOptions []book.Option
	revision    revision.Revision
	// underWay counts the changes that have begun and not ended. If it is above zero between two calls,
	// a panic has cut one short: see [Market.Err].
	underWay int

	// The rules that the options gave, and the amendments in force and still to come, in order.
	firstRules        Rules
	amended, amending []Amend

	// reading is the latest time that the clock has shown, and now is how far the timers have fired.
	// Both are Unix nanoseconds. now lags while there are timers between the two, as in a loop over
	// Events, which fires them one by one.
	now, reading int64
	timers       timers
	openRFEs     int

	listings []*listing
	byISIN   index
	members  map[trading.Member]*member
	standing []standing  // the declarations that instruments listed later come under
	keys     keys        // the answers to keyed commands
	walks    []preserver // nil unless a long query is under way
	touched  uint64      // the sum of what lookAhead has read, kept so that the compiler keeps the reads
	// settles is the settlement date of the trades made on traded. It is kept so that the calendar is
	// asked once a day, and not for each trade.
	traded, settles calendar.Date

	out            outbox.Outbox[book.Event]
	seq, publicSeq uint64
	history        *history.Log // nil unless a journal or a reader needs it
	retention      int
}

// New returns a market with no instrument, at the time that clock shows.
func New(clock calendar.Clock, options ...Option) (*Market, error) {
	m, err := blank(clock, options)
	if err != nil {
		return nil, err
	}
	now, err := nanos.Read(clock)
	if err != nil {
		return nil, err
	}
	m.start(now)
	return m, nil
}

func blank(clock calendar.Clock, options []Option) (*Market, error) {
	if nanos.IsNil(clock) {
		return nil, faults.Invalid("clock", "it is nil")
	}
	m := &Market{clock: clock, revision: revision.Latest, retention: defaultRetention, members: map[trading.Member]*member{}}
	m.manual, _ = clock.(*calendar.ManualClock)
	for _, option := range options {
		if option != nil {
			option(m)
		}
	}
	if err := m.rules.Validate(); err != nil {
		return nil, err
	}
	if err := checkRevision(int(m.revision)); err != nil {
		return nil, err
	}
	if m.retention < 1 || m.retention > 100_000_000 {
		return nil, faults.Invalid("retention", "it must be from 1 to 100000000 events")
	}
	m.setRules(m.rules)
	m.firstRules = m.rules
	return m, nil
}

func (m *Market) setRules(r Rules) {
	m.rules = r.WithDefaults()
	m.bookOptions = []book.Option{book.WithRules(m.rules.Book), book.WithLevels(), book.WithOutbox(&m.out.Events)}
}

// Err returns [book.ErrInDoubt] if a panic, as in a rule of the host's own, has left a command or a
// timer half done. Every command, and every query that can fail, then returns that error, and the market
// gives no event. Go on from a snapshot or a journal.
func (m *Market) Err() error {
	if m.underWay > 0 {
		return book.ErrInDoubt
	}
	return nil
}

// Events drains the outbox, and then fires the timers that are due, one at a time. Events that a
// loop does not reach stay for the next. The loop's body may call the market, and the loop then
// goes on to the events of those calls. Instruments due together go in the order of their listing.
func (m *Market) Events() iter.Seq[book.Event] {
	return func(yield func(book.Event) bool) {
		_ = m.readClock() // a broken clock stands still
		for e := m.nextEvent(); e != nil && yield(*e); {
			e = m.nextEvent()
		}
	}
}

// EventsInPlace is [Market.Events] without the copy of each event. An event is good until the next
// step of the loop or the next call of the market, whichever comes first, so copy one to keep it.
// It must not be changed.
func (m *Market) EventsInPlace() iter.Seq[*book.Event] {
	return func(yield func(*book.Event) bool) {
		_ = m.readClock() // a broken clock stands still
		for e := m.nextEvent(); e != nil && yield(e); {
			e = m.nextEvent()
		}
	}
}

func (m *Market) nextEvent() *book.Event {
	for m.underWay == 0 {
		e := m.out.Next()
		if e != nil || m.isQuiet() {
			return e
		}
		fired := m.fireNext()
		if !fired {
			return nil
		}
	}
	return nil
}

// Book returns an instrument's book to look at. It shows the book as of this call or, if later,
// the market's last change to it.
func (m *Market) Book(isin trading.ISIN) (book.View, error) {
	l, err := m.lookUp(isin)
	if err != nil {
		return nil, err
	}
	return bookView{l.book}, nil
}

// bookView keeps a type assertion from reaching the book's commands.
type bookView struct{ book.View }

// ISINs returns every instrument, delisted ones too until they are freed, in the order of listing.
func (m *Market) ISINs() []trading.ISIN {
	isins := make([]trading.ISIN, len(m.listings))
	for i, l := range m.listings {
		isins[i] = l.isin
	}
	return isins
}

// lookUp is find for a query, which must first fire the timers that are due.
func (m *Market) lookUp(isin trading.ISIN) (*listing, error) {
	if err := m.catchUp(); err != nil {
		return nil, err
	}
	return m.find(isin)
}

// find returns a listing, with its clock set to the market's.
func (m *Market) find(isin trading.ISIN) (*listing, error) {
	l := m.byISIN.get(&isin)
	if l == nil {
		return nil, notListed(isin)
	}
	m.setClock(l)
	return l, nil
}

func notListed(isin trading.ISIN) error {
	return faults.Refuse(trading.ErrUnknown, fmt.Sprintf("no instrument %q is listed", isin.String()), "")
}

// emit appends an event of the market's own.
func (m *Market) emit(l *listing, kind book.Kind) *book.Event {
	e := outbox.Append(&m.out.Events)
	e.Time, e.ISIN, e.Kind = m.time(), l.isin, kind
	return e
}

// settle does the market's bookkeeping after a change to a listing, and has nothing to do with the
// settlement of trades. The change's events start at index from of the outbox. Each gets its number and
// goes through surveillance, which may append more. Then the listing's timer is brought up to date.
func (m *Market) settle(l *listing, from int) {
	for i := from; i < len(m.out.Events); i++ {
		e := &m.out.Events[i]
		m.number(e)
		m.observe(l, e)
		if m.history != nil {
			m.history.Add(&m.out.Events[i]) // not e, which is stale if observe has grown the outbox
		}
	}
	// A quote that gave no other event has met no order, and so has moved no deadline.
	if events := m.out.Events[from:]; len(events) != 1 || events[0].Kind != book.Quoted {
		m.timers.update(l)
	}
}

// LastSeq fires the timers that are due, and returns the Seq of the latest event, drained or not. What the
// market answers at this instant takes in just the events up to there.
func (m *Market) LastSeq() uint64 {
	_ = m.catchUp() // a market that cannot catch up has the events that it had
	return m.seq
}

func (m *Market) number(e *book.Event) {
	m.seq++
	e.Seq = m.seq
	if e.Kind.IsPublic() {
		m.publicSeq++
		e.PublicSeq = m.publicSeq
	}
}
