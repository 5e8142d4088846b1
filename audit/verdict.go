package audit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// finish turns what the rows have left into the report.
func (a *auditor) finish() *Report {
	until := int64(never)
	if a.ended {
		until = a.now
	}
	a.endDay(until)
	var alone trading.Member
	if members := slices.Compact(slices.Sorted(maps.Values(a.members))); len(members) == 1 {
		alone = members[0]
	}
	var days []*day
	months := map[monthKey]*Month{}
	for _, l := range a.listings {
		l.settleOvernight(a.wasHalt(l), a.now)
		for _, d := range l.days {
			a.judge(d, alone)
		}
		a.addMonths(l, months)
		days = append(days, l.days...)
	}
	slices.SortStableFunc(days, func(x, y *day) int { return x.Date.Compare(y.Date) })

	r := &a.report
	r.Days, r.Findings, r.Months = make([]Day, len(days)), []Finding{}, []Month{}
	counted := map[trading.Member]calendar.Date{} // each member's latest day with a violation
	for i, d := range days {
		r.Days[i], r.Findings = d.Day, append(r.Findings, a.findings(d)...)
		for _, o := range d.OTR {
			if !o.Verdict.Violation {
				continue
			}
			m := a.monthOf(months, d.Date, o.Member)
			m.Violations++
			if counted[o.Member] != d.Date {
				m.ViolationDays, counted[o.Member] = m.ViolationDays+1, d.Date
			}
		}
	}
	nearMisses := slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Breach })
	r.Findings = append(slices.DeleteFunc(r.Findings, func(f Finding) bool { return !f.Breach }), nearMisses...)
	for _, m := range months {
		r.Months = append(r.Months, *m)
	}
	slices.SortFunc(r.Months, func(x, y Month) int { return cmp.Or(x.First.Compare(y.First), cmp.Compare(x.Member, y.Member)) })
	a.addNotes(alone)
	report := *r // a copy, so that the report does not keep the auditor alive
	return &report
}

// judge gives a day its OTR verdicts. If one member is alone in the logs, they tell nothing of the others.
func (a *auditor) judge(d *day, alone trading.Member) {
	table := a.rulesOn(d.Date).OTR
	d.OTR = []market.MemberOTR{{Member: d.Specialist, Verdict: table.Judge(trading.Specialist, d.lot, d.own.counts)}}
	for member, acc := range d.others {
		d.OTR = append(d.OTR, market.MemberOTR{Member: member, Verdict: table.Judge(trading.OrderFlowProvider, d.lot, acc.counts)})
	}
	slices.SortFunc(d.OTR, func(x, y market.MemberOTR) int { return cmp.Compare(x.Member, y.Member) })
	if alone != "" && alone != d.Specialist {
		d.Unseen, d.Presence, d.Gaps = true, spread.Day{}, nil
	}
}

type monthKey struct {
	first  calendar.Date
	member trading.Member
}

func (a *auditor) monthOf(months map[monthKey]*Month, date calendar.Date, member trading.Member) *Month {
	key := monthKey{date.FirstOfMonth(), member}
	if months[key] == nil {
		months[key] = &Month{First: key.first, Member: member, TradingDays: a.tradingDays(date)}
	}
	return months[key]
}

func lastOfMonth(d calendar.Date) calendar.Date { return d.FirstOfMonth().AddMonths(1).AddDays(-1) }

func (a *auditor) tradingDays(in calendar.Date) int {
	return a.rulesOn(lastOfMonth(in)).Book.Calendar.Count(in.FirstOfMonth(), lastOfMonth(in))
}

func (a *auditor) addMonths(l *listing, months map[monthKey]*Month) {
	for days := l.days; len(days) > 0 && !days[0].Unseen; {
		last := lastMonth(days)
		days = days[:len(days)-len(last)]
		m := a.monthOf(months, last[0].Date, l.instrument.Specialist)
		m.Instruments = append(m.Instruments, a.month(last))
		for _, d := range last {
			m.RFE = m.RFE.Add(d.RFE)
		}
	}
}

// lastMonth returns those of the days that are in the same month as the last.
func lastMonth(days []*day) []*day {
	from, first := len(days)-1, days[len(days)-1].Date.FirstOfMonth()
	for from > 0 && !days[from-1].Date.Before(first) {
		from--
	}
	return days[from:]
}

// month adds up an instrument's finished sessions of one month, and makes the MiFID test (art. 3, 8 a).
func (a *auditor) month(days []*day) InstrumentMonth {
	last := days[len(days)-1]
	m := InstrumentMonth{ISIN: last.ISIN, Next: last.agreement}
	for _, d := range days {
		if d.held && d.finished {
			m.Month.Add(d.Presence, a.rulesOn(d.Date).Spread)
		}
	}
	tradingDays, rules := a.tradingDays(last.Date), a.rulesOn(lastOfMonth(last.Date)).Spread
	m.MiFID = m.Month.TriggersMiFID(tradingDays, rules)
	if last.method == trading.BidOffer {
		m.Next = m.Month.NextAgreement(last.agreement, tradingDays, rules)
	}
	return m
}

func (a *auditor) addNotes(alone trading.Member) {
	r := &a.report
	r.Notes = append([]string{}, a.silences...)
	note := func(holds bool, format string, args ...any) {
		if holds {
			r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
		}
	}
	unseen := slices.ContainsFunc(r.Days, func(d Day) bool { return d.Unseen })
	note(unseen, "The logs have the rows of %s alone, so the presence of other Specialists is not judged.", alone)
	note(alone != "" && !a.venueHeard, "The logs have no row of the venue's own, so it is taken that there was no bust, suspension or notice.")
	note(r.Ties > 0, "At %s, rows of different files had the same time and their order mattered: the fill was taken first.", plural(r.Ties, "instant"))
	note(a.ended, "The log ends at %s, and its last day is judged up to then.", calendar.TimeOfDayOf(nanos.Time(a.now)))
	note(a.causes != nil, "These causes are not the library's, and count nothing for the OTR: %s.", strings.Join(a.causes, ", "))
	if partial := alone != "" || a.oneSided; partial {
		note(a.nStrays > 0, "The logs lack the trades of %s, which are taken to be other members'.", plural(a.nStrays, "bust"))
	} else {
		for _, p := range a.strays {
			a.list(p)
		}
		r.MoreProblems += a.nStrays - len(a.strays)
	}
	if r.Problems == nil {
		r.Problems = []Problem{}
	}
}

func plural(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "ch") || strings.HasSuffix(noun, "s"):
		return fmt.Sprintf("%d %ses", n, noun)
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
