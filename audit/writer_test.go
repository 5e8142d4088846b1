package audit_test

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/hicerttest"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// story is random play in a few instruments, with all that a venue can do to them.
func story(t *rapid.T) (first calendar.Date, records []market.Record) {
	seen := map[trading.ISIN]bool{}
	seed := rapid.Uint64Range(0, 1<<40).Draw(t, "seed") << 8
	for want := rapid.IntRange(1, 3).Draw(t, "instruments"); len(seen) < want; seed++ {
		if s := hicerttest.RandomScript(seed, 0); len(seen) > 0 && s.Day != first || seen[s.Instrument.ISIN] {
			continue
		}
		script := hicerttest.RandomScript(seed, rapid.IntRange(20, 300).Draw(t, "commands"))
		first, seen[script.Instrument.ISIN] = script.Day, true
		listed := script.Records[rapid.SampledFrom([]int{0, 0, 10}).Draw(t, "listed at")].Time
		records = append(records, market.Record{Time: listed, Command: market.List{Instrument: script.Instrument}})
		for i, r := range script.Records {
			records = append(records, r)
			if i%15 == 14 {
				records = append(records, market.Record{Time: r.Time, Command: measure(t, script.Instrument, r.Time)})
			}
		}
	}
	slices.SortStableFunc(records, func(a, b market.Record) int { return a.Time.Compare(b.Time) })
	return first, records
}

func measure(t *rapid.T, i trading.Instrument, now time.Time) market.Command {
	on, n := rapid.Bool().Draw(t, "on"), rapid.IntRange(1, 9).Draw(t, "n")
	all := market.Group{All: true}
	return rapid.SampledFrom([]market.Command{
		market.Mistrade{ISIN: i.ISIN, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{trading.TradeNumber(n)}}},
		market.Stress{Group: all, On: on}, market.Exempt{Group: all, On: on}, market.Halt{Group: all}, market.Resume{Group: all}, market.Resume{Group: all},
		market.SetAgreement{ISIN: i.ISIN, Member: i.Specialist, Agreement: trading.MiFID},
		market.Notify{ISIN: i.ISIN, Notice: book.Notice{Reset: on, Hours: calendar.GuideHours()[n*2]}},
		market.Notify{ISIN: i.ISIN, Notice: book.Notice{Reset: on, Timing: book.Timing{PreTrading: time.Hour}}, MinQuantity: 70},
		market.Notify{ISIN: i.ISIN, MaxSpread: price.MustParsePercent("60%")},
		market.SetPrice{ISIN: i.ISIN, Reference: price.FromUnits(i.Reference.Units() * 11 / 10)},
		market.Redeem{ISIN: i.ISIN, Date: calendar.DateOf(now).AddDays(n + 2)},
		market.KnockOut{ISIN: i.ISIN, At: now.Add(-time.Minute)},
	}).Draw(t, "measure")
}

type session struct {
	date calendar.Date
	isin trading.ISIN
}

// play returns a market's log and instruments, and its own report on each session as of that evening.
func play(t *rapid.T) (text string, instruments []trading.Instrument, reports map[session]market.InstrumentReport) {
	today, records := story(t)
	rules := market.Rules{Book: book.Rules{Calendar: rapid.SampledFrom([]calendar.Calendar{calendar.Milan(), calendar.EveryDay()}).Draw(t, "calendar")}}
	clock := calendar.NewManualClock(today.At(0))
	m, err := market.New(clock, market.WithRules(rules))
	ok(t, err)
	var out, listed bytes.Buffer
	w, held := audit.NewWriter(&out), map[session]bool{}
	reports = map[session]market.InstrumentReport{}
	reach := func(at time.Time) {
		clock.Set(at)
		for e := range m.Events() {
			w.Receive(e)
			if e.Phase == calendar.PreTrading || e.Phase == calendar.Continuous || e.Phase == calendar.Suspended {
				held[session{calendar.DateOf(e.Time), e.ISIN}] = true
			}
		}
	}
	takeReport := func() {
		report, err := m.Report()
		ok(t, err)
		for _, r := range report.Instruments {
			if held[session{r.Date, r.ISIN}] {
				reports[session{r.Date, r.ISIN}] = r
			}
		}
	}
	for _, r := range records {
		for ; today != calendar.DateOf(r.Time); today = today.AddDays(1) {
			reach(today.AddDays(1).At(0).Add(-1))
			takeReport()
		}
		reach(r.Time)
		_ = m.Apply(r.Command) // a refused command is not in the log
		reach(r.Time)
	}
	takeReport()
	w.End(m.Now())
	ok(t, w.Flush())
	ok(t, w.WriteInstruments(&listed))
	instruments, err = trading.ReadInstruments(&listed)
	ok(t, err)
	return out.String(), instruments, reports
}

func TestTheAuditOfAMarketsLogIsItsOwnReport(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, instruments, reports := play(t)
		r, err := audit.Run(instruments, audit.Config{}, strings.NewReader(text))
		ok(t, err)
		same(t, []audit.Problem{}, r.Problems)
		last := map[trading.ISIN]market.InstrumentReport{}
		for _, d := range r.Days {
			want, held := reports[session{d.Date, d.ISIN}]
			delete(reports, session{d.Date, d.ISIN})
			if d.Unseen {
				continue
			}
			if !held {
				same(t, time.Duration(0), d.Presence.Times.Owed)
				continue
			}
			last[d.ISIN], want.RFE.MovedAway = want, 0 // which no log tells
			if d.Date == r.Last {
				want.RFE.Opened = d.RFE.Opened // nor does it tell of an RFE that is still open
			}
			same(t, want.Presence, d.Presence)
			same(t, want.RFE, d.RFE)
			same(t, want.OTR, slices.DeleteFunc(d.OTR, func(o market.MemberOTR) bool { return o.Verdict.Counts.Orders == 0 }))
		}
		same(t, 0, len(reports))
		for _, m := range r.Months {
			for _, i := range m.Instruments {
				if want := last[i.ISIN]; want.Date.FirstOfMonth() == m.First {
					same(t, want.Month, i.Month)
				}
			}
		}
	})
}

// only returns a log with the header and those rows that keep picks by their cells.
func only(text string, keep func(cells []string) bool) io.Reader {
	lines := strings.SplitAfter(text, "\n")
	rows := slices.DeleteFunc(lines[1:], func(line string) bool { return line == "" || !keep(strings.Split(line, ",")) })
	return strings.NewReader(lines[0] + strings.Join(rows, ""))
}

func TestPartsOfALogGiveTheFiguresOfTheWhole(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, instruments, _ := play(t)
		audited := func(logs ...io.Reader) *audit.Report {
			r, err := audit.Run(instruments, audit.Config{}, logs...)
			ok(t, err)
			return r
		}
		whole := figures(t, audited(strings.NewReader(text)))
		odd := func(cells []string) bool { return cells[0][9]%2 == 1 }
		same(t, whole, figures(t, audited(only(text, odd), only(text, func(cells []string) bool { return !odd(cells) }))))

		member := rapid.SampledFrom([]string{"SPECIALIST", "ALFA"}).Draw(t, "member")
		own := audited(only(text, func(cells []string) bool { return cells[2] == member || cells[2] == "" }))
		others := func(row string) bool {
			return !strings.Contains(row, " "+member+",") || strings.HasSuffix(row, ",0,0,0,0")
		}
		same(t, slices.DeleteFunc(whole, others), slices.DeleteFunc(figures(t, own), others))
		same(t, []audit.Problem{}, own.Problems)
	})
}
