package market

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// MemberMonth is one member's figures over a month, in all its instruments together.
type MemberMonth struct {
	Member trading.Member `json:"member"`
	// RFE is a Specialist's use of the RFE (art. 23).
	RFE rfe.Figures `json:"rfe,omitzero"`
	// Violations counts its OTR violations, one for each instrument and day, and ViolationDays the
	// days that had any. The venue may act on repeated ones, and sets no number (Trading Guide §8).
	Violations    int `json:"violations,omitzero"`
	ViolationDays int `json:"violationDays,omitzero"`
	// MiFID has the instruments in which its orders met the test of art. 3 on some finished day, by
	// ISIN. It needs [Rules.MiFIDTest]. A Specialist's quotes are tested in [InstrumentReport.Month].
	MiFID []MiFIDMonth `json:"mifid,omitempty"`
}

// MiFIDMonth is the test of art. 3 for one member's orders in one instrument.
type MiFIDMonth struct {
	ISIN trading.ISIN `json:"isin"`
	// FirmDays counts the days on which some pair of its orders complied for long enough.
	FirmDays int `json:"firmDays"`
	// Triggered says that the member must have a MiFID agreement from the next month.
	Triggered bool `json:"triggered"`
}

// keptMonths is how many months before this one have their totals kept.
const keptMonths = 12

// month is a member's totals for the month that starts on first. The latest session of each instrument
// is not yet in them, since a bust could still change it: see startSession.
type month struct {
	first      calendar.Date
	rfes       rfe.Figures
	violations int
	days       uint32 // a bit for each day with a violation
	firmDays   map[trading.ISIN]int
}

// month returns the totals of the month of date, to add to them.
func (mb *member) month(date calendar.Date) *month {
	at, found := mb.findMonth(date)
	if !found {
		mb.months = slices.Insert(mb.months, at, month{first: date.FirstOfMonth()})
	}
	return &mb.months[at]
}

func (mb *member) findMonth(date calendar.Date) (at int, found bool) {
	return slices.BinarySearchFunc(mb.months, date.FirstOfMonth(), func(t month, first calendar.Date) int { return t.first.Compare(first) })
}

func (mb *member) forgetOldMonths(today calendar.Date) {
	kept, _ := mb.findMonth(today.AddMonths(-keptMonths))
	mb.months = slices.Delete(mb.months, 0, kept)
}

// addSession adds a listing's latest session to its members' monthly totals. The function of finds a
// member by name, so that Totals can add to copies and leave the market's own as they are.
func (m *Market) addSession(l *listing, of func(trading.Member) *member) {
	if l.rfes != nil {
		t := of(l.specialist).month(l.date)
		t.rfes = t.rfes.Add(*l.rfes)
	}
	if l.own.Orders == 0 && len(l.others) == 0 {
		return
	}
	for _, o := range m.verdicts(l) {
		if o.Verdict.Violation {
			t := of(o.Member).month(l.date)
			t.violations++
			t.days |= 1 << l.date.Sub(t.first)
		}
	}
}

// Totals returns the figures so far of the month that date is in, for each member that has any, by
// name. It goes back 12 months before this one.
func (m *Market) Totals(date calendar.Date) ([]MemberMonth, error) {
	if err := m.catchUp(); err != nil {
		return nil, err
	}
	first := date.FirstOfMonth()
	if date.IsZero() || first.Before(calendar.DateOf(m.time()).AddMonths(-keptMonths).FirstOfMonth()) {
		return nil, faults.Invalid("request for totals", "the date is missing, or more than 12 months back")
	}
	sums := map[trading.Member]*member{}
	for name, mb := range m.members {
		if at, found := mb.findMonth(first); found {
			sums[name] = &member{months: []month{mb.months[at]}}
		}
	}
	sumOf := func(name trading.Member) *member {
		if sums[name] == nil {
			sums[name] = &member{}
		}
		return sums[name]
	}
	next := first.AddMonths(1)
	for _, l := range m.listings {
		if !l.date.Before(first) && l.date.Before(next) {
			m.addSession(l, sumOf)
		}
	}
	totals := make([]MemberMonth, 0, len(sums))
	for _, name := range slices.Sorted(maps.Keys(sums)) {
		totals = append(totals, m.memberMonth(name, &sums[name].months[0]))
	}
	return totals, nil
}

func (m *Market) memberMonth(name trading.Member, t *month) MemberMonth {
	out := MemberMonth{Member: name, RFE: t.rfes, Violations: t.violations, ViolationDays: bits.OnesCount32(t.days)}
	tradingDays, rules := m.tradingDays(t.first), m.spreadOn(t.first.AddMonths(1).AddDays(-1))
	for _, isin := range slices.SortedFunc(maps.Keys(t.firmDays), trading.ISIN.Compare) {
		days := t.firmDays[isin]
		out.MiFID = append(out.MiFID, MiFIDMonth{isin, days, spread.Month{FirmDays: days}.TriggersMiFID(tradingDays, rules)})
	}
	return out
}

func (t *month) setFirmDays(isin trading.ISIN, days int) {
	if t.firmDays == nil {
		t.firmDays = map[trading.ISIN]int{}
	}
	t.firmDays[isin] = days
}

func (mb *member) codeMonths(c *wire.Codec) {
	if !c.Since(2) {
		return
	}
	var previous calendar.Date
	wire.List(c, &mb.months, func(t *month) {
		c.Text(&t.first)
		c.Require(t.first.After(previous) && t.first == t.first.FirstOfMonth(), "a month is out of place")
		previous = t.first
		codeRFEs(c, &t.rfes)
		wire.Counts(c, &t.violations)
		wire.Uint(c, &t.days)
		isins := slices.SortedFunc(maps.Keys(t.firmDays), trading.ISIN.Compare)
		wire.List(c, &isins, func(isin *trading.ISIN) {
			c.Text(isin)
			days := t.firmDays[*isin]
			wire.Counts(c, &days)
			t.setFirmDays(*isin, days)
		})
	})
}
