package audit

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/internal/sheet"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

const (
	maxSpan           = 5*365 + 2 // days
	maxInstrumentDays = 5_000_000
	longSilence       = 7 // days with no row, which is more than any holiday
)

// Config is what an audit needs beside the instruments and the logs. The zero value has the rules of
// April 2022 and our own column names.
type Config struct {
	Rules market.Rules
	// Amendments change the rules from their dates, in any order.
	Amendments []market.Amend
	// Columns maps a firm's own column names to ours. One that maps to "" is left out.
	Columns map[string]string
}

// Run judges the logs, merged by time. Each instrument's reference price is the one before the first day.
// Errors name a log by its Name method, if it has one as a file does.
//
// If some cells cannot be read, the error is [trading.ErrInvalid], and lists the first 100 with their
// files, lines and columns. A row that can be read but cannot be right is one of the report's Problems.
func Run(instruments []trading.Instrument, config Config, logs ...io.Reader) (*Report, error) {
	a, err := newAuditor(instruments, config)
	if err != nil {
		return nil, err
	}
	var sources []*source
	for i, log := range logs {
		if nils.Is(log) {
			return nil, faults.Invalid("audit", "a log is nil")
		}
		s, err := a.open(log, i, config.Columns)
		if err != nil {
			return nil, sheet.Refusal(err, trading.ErrInvalid)
		}
		sources = append(sources, s)
	}
	a.merge(sources)
	a.unread.Stopped = true // see next
	if err := errors.Join(a.unread.Err(), a.err); err != nil {
		return nil, sheet.Refusal(err, trading.ErrInvalid)
	}
	if a.report.Rows == 0 {
		return nil, faults.Invalid("audit", "the logs have no rows, so there is no day to judge")
	}
	return a.finish(), nil
}

// auditor is the state of one run.
type auditor struct {
	listings []*listing // by ISIN
	byISIN   map[string]*listing
	members  map[string]trading.Member // each that has a row, so that its name is made only once
	eras     []era

	date     calendar.Date // the day under way
	rules    *market.Rules // those in force on it
	midnight int64         // its end
	settles  calendar.Date // when its trades settle (art. 13)
	now      int64
	ended    bool // by an end row

	report     Report
	unread     sheet.Errors
	err        error // what stopped the run
	venueHeard bool  // whether some row is the venue's own, such as a bust
	oneSided   bool  // whether some trade has only one party in the logs
	strays     []Problem
	nStrays    int // busts of trades that are not in the logs, of which strays has the first
	causes     []string
	silences   []string // notes on long stretches with no row
	instant    []row
}

// era is the rules from a date on.
type era struct {
	from  calendar.Date
	rules market.Rules
}

func newAuditor(instruments []trading.Instrument, config Config) (*auditor, error) {
	a := &auditor{byISIN: map[string]*listing{}, members: map[string]trading.Member{}}
	if err := config.Rules.Validate(); err != nil {
		return nil, err
	}
	a.eras = []era{{rules: config.Rules.WithDefaults()}}
	byDate := func(x, y market.Amend) int { return x.From.Compare(y.From) }
	for _, amendment := range slices.SortedStableFunc(slices.Values(config.Amendments), byDate) {
		rules, err := a.eras[len(a.eras)-1].rules.Amended(amendment)
		if err != nil {
			return nil, err
		}
		a.eras = append(a.eras, era{amendment.From, rules})
	}
	if len(instruments) == 0 {
		return nil, faults.Invalid("audit", "there are no instruments")
	}
	for _, i := range instruments {
		if err := i.Validate(); err != nil {
			return nil, fmt.Errorf("%s: %w", i.ISIN, err)
		}
		if a.byISIN[i.ISIN.String()] != nil {
			return nil, faults.Invalid("audit", i.ISIN.String()+" is among the instruments twice")
		}
		i.Specialist = trading.Member(fromCell(string(i.Specialist)))
		l := newListing(i.WithDefaults())
		a.byISIN[i.ISIN.String()], a.listings = l, append(a.listings, l)
	}
	slices.SortFunc(a.listings, func(x, y *listing) int { return x.instrument.ISIN.Compare(y.instrument.ISIN) })
	for i, l := range a.listings {
		l.place = i
	}
	return a, checkColumns(config.Columns)
}

func checkColumns(mapping map[string]string) error {
	var strange []string
	for _, ours := range mapping {
		if ours != "" && !slices.ContainsFunc(columns[:], func(c sheet.Column) bool { return c.Name == ours }) {
			strange = append(strange, fmt.Sprintf("%q", ours))
		}
	}
	slices.Sort(strange)
	if strange != nil {
		return faults.Invalid("map of columns", "a log has no column "+strings.Join(strange, " or ")+": it has "+strings.Join(columnNames(), ", "))
	}
	return nil
}

func (a *auditor) rulesOn(date calendar.Date) *market.Rules {
	later, _ := slices.BinarySearchFunc(a.eras[1:], date, func(e era, d calendar.Date) int { return cmp.Or(e.from.Compare(d), -1) })
	return &a.eras[later].rules
}

// reach moves on to the time of a row, through each midnight on the way. It reports false if that is
// beyond the limits.
func (a *auditor) reach(r *row) bool {
	a.now = r.at
	if r.at < a.midnight {
		return true
	}
	date := calendar.DateOf(nanos.Time(r.at))
	a.report.First = cmp.Or(a.report.First, date)
	days := date.Sub(a.report.First) + 1
	switch {
	case days > maxSpan:
		a.err = r.locate(fmt.Errorf("%s is too long after %s, the first row's date: the logs may span five years", date, a.report.First))
	case len(a.listings)*(days*5/7) > maxInstrumentDays:
		a.err = r.locate(fmt.Errorf("%d instruments from %s to %s are over the limit of %d instrument-days: audit fewer at a time",
			len(a.listings), a.report.First, date, maxInstrumentDays))
	}
	if !a.date.IsZero() && date.Sub(a.date) > longSilence && len(a.silences) < 10 {
		a.silences = append(a.silences, fmt.Sprintf("There is no row between %s and %s (%s, line %d), and those days are judged too. "+
			"Is a date wrong, or a file missing?", a.date, date, r.source.table.Name(), r.line))
	}
	for a.err == nil && a.date != date {
		a.endDay(never)
		if a.date.IsZero() {
			a.date = date
		} else {
			a.date = a.date.AddDays(1)
		}
		a.report.Last, a.rules, a.midnight = a.date, a.rulesOn(a.date), a.date.AddDays(1).At(0).UnixNano()
		a.settles = a.rules.Book.Settlement.Add(a.date, a.rules.SettlementDays)
		for _, l := range a.listings {
			a.startDay(l)
		}
	}
	return a.err == nil
}

// endDay judges the day under way up to a time, or to its close.
func (a *auditor) endDay(until int64) {
	for _, l := range a.listings {
		if l.today != nil {
			a.advance(l, min(until, a.midnight))
			l.endDay(min(until, a.midnight))
		}
		for _, t := range l.trades {
			a.oneSided = a.oneSided || t.buyer == nil || t.seller == nil
		}
		l.forgetSettled(a.date)
	}
}

// problem lists a row that cannot be right, and marks the day that it puts in doubt.
func (a *auditor) problem(r *row, figures, format string, args ...any) {
	if l := r.listing; l != nil {
		figures = fmt.Sprintf("%s in %s on %s", figures, l.instrument.ISIN, a.date)
		if l.today != nil {
			l.today.InDoubt = true
		}
	}
	a.list(Problem{r.source.table.Name(), r.line, fmt.Sprintf(format, args...), figures})
}

func (a *auditor) list(p Problem) {
	if len(a.report.Problems) < sheet.MaxListed {
		a.report.Problems = append(a.report.Problems, p)
	} else {
		a.report.MoreProblems++
	}
}
