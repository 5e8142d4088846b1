package market

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// Amend changes the [Rules] from a date. It takes effect at the midnight that starts From, when
// every book is closed, and earlier sessions keep the rules that they had. A field left zero changes
// nothing, and a pointer replaces the whole of its rule. Amendments of one date apply in the order
// given, so a second can put right the figures of a first.
//
// A snapshot carries its amendments, so the market still opens with the options that it first had.
type Amend struct {
	// From must be after today. Left zero it means at once, and then only MaxInstruments, FreeDelisted,
	// KeyWindow and MaxKeys may be set, which are the library's rules and not the venue's.
	From calendar.Date `json:"from,omitzero"`

	Ticks     *ticks.Table      `json:"ticks,omitzero"`
	Limits    *limits.Table     `json:"limits,omitzero"`
	Averaging *limits.Averaging `json:"averaging,omitzero"`
	// Timing changes the durations that it sets. Pre-trading may last up to 8 hours.
	Timing   book.Timing     `json:"timing,omitzero"`
	Spread   *spread.Rules   `json:"spread,omitzero"`
	OTR      *otr.Table      `json:"otr,omitzero"`
	Mistrade *mistrade.Rules `json:"mistrade,omitzero"`
	// Capacity is assigned anew on From, as it is when a quarter starts.
	Capacity  *otr.CapacityTable `json:"capacity,omitzero"`
	Throttle  *bool              `json:"throttle,omitzero"`
	MiFIDTest *bool              `json:"mifidTest,omitzero"`

	// Closures are further days without trading, and SettlementClosures without settlement. None may
	// be before From. The latter also put off the trades that are waiting to settle.
	Closures           []calendar.Date `json:"closures,omitzero"`
	SettlementClosures []calendar.Date `json:"settlementClosures,omitzero"`
	// SettlementDays holds for the trades made from From on (art. 13). DelistingDays is that of
	// [book.Rules] (art. 20). A move to T+1 sets both to 1.
	SettlementDays int `json:"settlementDays,omitzero"`
	DelistingDays  int `json:"delistingDays,omitzero"`

	// MaxInstruments can only rise.
	MaxInstruments int           `json:"maxInstruments,omitzero"`
	FreeDelisted   *bool         `json:"freeDelisted,omitzero"`
	KeyWindow      time.Duration `json:"keyWindow,omitzero"`
	MaxKeys        int           `json:"maxKeys,omitzero"`
}

func (Amend) command() {}

// The most amendments that a market takes, and closures that one may have.
const (
	maxAmendments = 10_000
	maxClosures   = 100
)

// Amended returns the rules as they are once a has taken effect, or a [trading.ErrInvalid] refusal
// that names every fault of a.
func (r Rules) Amended(a Amend) (Rules, error) {
	var f faults.List
	closures := slices.Concat(a.Closures, a.SettlementClosures)
	f.Require(len(closures) <= maxClosures, "it may have 100 closures")
	f.Require(!slices.ContainsFunc(closures, func(d calendar.Date) bool { return d.IsZero() || d.Before(a.From) }), "a closure is missing, or before From")
	f.Require(a.Timing.PreTrading <= 8*time.Hour, "PreTrading may be 8 hours")
	f.Require(a.MaxInstruments >= 0, "MaxInstruments is negative")
	f.Require(!a.From.IsZero() || !a.changesVenueRules(), "From is missing, and the venue's rules change only between sessions")
	r = a.over(r.WithDefaults())
	f.Add(r.Validate())
	if err := f.Err("amendment"); err != nil {
		return Rules{}, err
	}
	return r.WithDefaults(), nil
}

func (a *Amend) over(r Rules) Rules {
	b := &r.Book
	if a.Ticks != nil {
		b.Ticks = *a.Ticks
	}
	if a.Limits != nil {
		b.Limits = *a.Limits
	}
	replace(&b.Averaging, a.Averaging)
	b.Timing.PreTrading = cmp.Or(a.Timing.PreTrading, b.Timing.PreTrading)
	b.Timing.RFEWindow = cmp.Or(a.Timing.RFEWindow, b.Timing.RFEWindow)
	b.Timing.Suspension = cmp.Or(a.Timing.Suspension, b.Timing.Suspension)
	if a.Timing.Refreshes != nil {
		b.Timing.Refreshes = a.Timing.Refreshes
	}
	b.Calendar = b.Calendar.WithClosures(a.Closures...)
	b.Settlement = b.Settlement.WithClosures(a.SettlementClosures...)
	b.DelistingDays = cmp.Or(a.DelistingDays, b.DelistingDays)

	replace(&r.Spread, a.Spread)
	replace(&r.OTR, a.OTR)
	replace(&r.Mistrade, a.Mistrade)
	replace(&r.Capacity, a.Capacity)
	replace(&r.Throttle, a.Throttle)
	replace(&r.MiFIDTest, a.MiFIDTest)
	replace(&r.FreeDelisted, a.FreeDelisted)
	r.SettlementDays = cmp.Or(a.SettlementDays, r.SettlementDays)
	r.MaxInstruments = max(a.MaxInstruments, r.MaxInstruments)
	r.KeyWindow, r.MaxKeys = cmp.Or(a.KeyWindow, r.KeyWindow), cmp.Or(a.MaxKeys, r.MaxKeys)
	return r
}

func replace[T any](rule, with *T) {
	if with != nil {
		*rule = *with
	}
}

// changesTerms reports whether the amendment bears on what may be entered, or is owed, in a book.
func (a *Amend) changesTerms() bool {
	t := a.Timing
	return a.Ticks != nil || a.Limits != nil || a.Averaging != nil || a.Spread != nil || a.DelistingDays != 0 ||
		t.PreTrading != 0 || t.RFEWindow != 0 || t.Suspension != 0 || t.Refreshes != nil || len(a.Closures)+len(a.SettlementClosures) > 0
}

func (a *Amend) changesVenueRules() bool {
	return a.changesTerms() || a.OTR != nil || a.Mistrade != nil || a.Capacity != nil || a.Throttle != nil || a.MiFIDTest != nil || a.SettlementDays != 0
}

// Rules returns the rules in force, with their defaults filled in.
func (m *Market) Rules() (Rules, error) {
	if err := m.catchUp(); err != nil {
		return Rules{}, err
	}
	return m.rules.WithDefaults(), nil // it copies the slices, so the caller cannot change the market's
}

func (m *Market) amend(given Amend) error {
	if _, err := m.rules.Amended(given); err != nil {
		return err
	}
	switch {
	case !given.From.IsZero() && !given.From.After(calendar.DateOf(m.time())):
		return faults.Invalid("amendment", fmt.Sprintf("its From is %s, and must be after today", given.From))
	case given.MaxInstruments != 0 && given.MaxInstruments < m.rules.MaxInstruments:
		return faults.Invalid("amendment", fmt.Sprintf("MaxInstruments is %d, and can only rise", m.rules.MaxInstruments))
	case len(m.amended)+len(m.amending) >= maxAmendments:
		return faults.Refuse(trading.ErrFull, fmt.Sprintf("the market has had its limit of %d amendments", maxAmendments), "")
	}
	// The amendment is copied by way of JSON. The market then keeps just what a journal would store, and
	// shares no memory with the sender.
	var a Amend
	text, err := json.Marshal(given)
	if err == nil {
		err = json.Unmarshal(text, &a)
	}
	switch {
	case err != nil:
		return faults.Invalid("amendment", err.Error())
	case a.From.IsZero():
		m.enact(a)
	default:
		m.amending = append(m.amending, a)
		slices.SortStableFunc(m.amending, func(a, b Amend) int { return a.From.Compare(b.From) })
	}
	return nil
}

// enactDue puts into force the amendments of the day that is starting.
func (m *Market) enactDue(today calendar.Date) {
	settlement, changesTerms := m.rules.Book.Settlement, false
	for len(m.amending) > 0 && m.amending[0].From == today {
		changesTerms = changesTerms || m.amending[0].changesTerms()
		m.enact(m.amending[0])
		m.amending = m.amending[1:]
	}
	if !changesTerms {
		return
	}
	closed := !settlement.Equal(m.rules.Book.Settlement)
	for _, l := range m.listings {
		if closed {
			l.register.putOff(settlement, m.rules.Book.Settlement)
		}
		m.amendBook(l)
	}
}

func (m *Market) enact(a Amend) {
	m.forgetKeys() // under the old window, so that a longer one brings no key back
	m.amended, m.traded = append(m.amended, a), calendar.Date{}
	m.setRules(a.over(m.rules))
	if a.Capacity != nil {
		// The map's random order does no harm, since each member is handled apart from the others.
		for _, member := range m.members {
			member.assignCapacity(m.rules.Capacity)
		}
	}
}

func (m *Market) amendBook(l *listing) {
	from, next := len(m.out.Events), l.book.Terms().Date
	m.setClock(l)
	l.link.Controls.Amend(m.bookOptions)
	// If the amendment has closed the rest of the month, the latest session was the month's last, and
	// the MiFID test that was to follow the month is due now (art. 8 a).
	if l.monitor.Phase == calendar.Closed && next.FirstOfMonth() == l.date.FirstOfMonth() {
		m.renewAgreement(l)
	}
	m.settle(l, from)
}

// onDate returns a rule as it was on a date: the last amendment of it by then, or the first rule.
func onDate[T any](m *Market, date calendar.Date, first T, of func(*Amend) *T) T {
	for i := range slices.Backward(m.amended) {
		if a := &m.amended[i]; of(a) != nil && !a.From.After(date) {
			return *of(a)
		}
	}
	return first
}

func (m *Market) otrOn(date calendar.Date) otr.Table {
	return onDate(m, date, m.firstRules.OTR, func(a *Amend) *otr.Table { return a.OTR })
}

func (m *Market) spreadOn(date calendar.Date) spread.Rules {
	return onDate(m, date, m.firstRules.Spread, func(a *Amend) *spread.Rules { return a.Spread })
}

func (m *Market) codeAmendments(c *wire.Codec) {
	if !c.Since(2) {
		return
	}
	rules, last := m.rules, calendar.DateOf(m.time())
	wire.List(c, &m.amended, func(a *Amend) {
		wire.JSON(c, a)
		if c.Reading() {
			var err error
			rules, err = rules.Amended(*a)
			c.Check(err)
			c.Require(!a.From.After(last), "an amendment is in force before its date")
		}
	})
	last = last.AddDays(1)
	wire.List(c, &m.amending, func(a *Amend) {
		wire.JSON(c, a)
		if c.Reading() {
			_, err := rules.Amended(*a)
			c.Check(err)
			c.Require(!a.From.Before(last), "an amendment is overdue")
			last = a.From
		}
	})
	if c.Reading() {
		m.setRules(rules)
	}
}
