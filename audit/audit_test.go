package audit_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/trading"
)

const (
	opening = "02 09:00 SPEC quote 100 1.99 100 2.01"
	other   = "02 09:01 ALFA order a buy 10 1.90" // with which the log is not one member's
	alfa    = "02 ALFA,,1,10,0,0"
)

func TestFigures(t *testing.T) {
	for name, c := range map[string]struct{ lines, want []string }{
		"a fill ends compliance, 101 minutes in": {
			[]string{opening, "02 10:46 SPEC fill - sell 60 2.01 1"}, []string{"02 SPEC,20.00,2,200,1,60"},
		},
		"a bust on a later day leaves the trade's own day": {
			[]string{opening, "02 10:46 SPEC fill - sell 10 2.01 1", "03 10:00 - bust 1"}, []string{"02 SPEC,100.00,2,200,0,0", "03 SPEC,0.00,0,0,0,0"},
		},
		"a trade with oneself counts once": {
			[]string{opening, "02 10:00 SPEC order a buy 10 2.01", "02 10:00 SPEC fill a buy 10 2.01 1", "02 10:00 SPEC fill - sell 10 2.01 1"},
			[]string{"02 SPEC,100.00,3,210,1,10"},
		},
		"a modification counts what was open and what is": { // 50, then 30 and 60, then 60
			[]string{opening, "02 10:00 ALFA order a buy 50 2.00", "02 10:01 ALFA fill a buy 20 2.00 1", "02 10:02 ALFA modify a 80 2.00", "02 10:03 ALFA cancel a"},
			[]string{"02 ALFA,,4,200,1,20", "02 SPEC,100.00,2,200,0,0"},
		},
		"a notice holds at once, and its reset too": {
			[]string{opening, "02 10:46 - notice min_quantity=500", "02 12:27 - notice reset"}, []string{"02 SPEC,80.00,2,200,0,0"},
		},
		"a reference price holds from the next session": { // at 50 the maximum spread is below 10%
			[]string{"02 09:00 SPEC quote 100 1.80 100 2.00", "02 12:00 - reference 50", "03 09:00 SPEC quote 100 1.80 100 2.00"},
			[]string{"02 SPEC,100.00,2,200,0,0", "03 SPEC,0.00,2,200,0,0"},
		},
		"a suspension at the close that ended there": {
			[]string{opening, "02 17:00 - suspend", "03 10:46 SPEC quote 100 1.99 100 2.01"}, []string{"02 SPEC,100.00,2,200,0,0", "03 SPEC,80.00,2,200,0,0"},
		},
		"a halt that lasted two nights": {
			[]string{opening, "02 17:29 - suspend", "04 10:46 - resume", "04 10:46 SPEC quote 100 1.99 100 2.01"},
			[]string{"02 SPEC,100.00,2,200,0,0", "03 SPEC,100.00,0,0,0,0", "04 SPEC,100.00,2,200,0,0"},
		},
		"a halt that outlasts the log": {
			[]string{opening, "02 17:00 - suspend", "03 10:00 - stress on"}, []string{"02 SPEC,100.00,2,200,0,0", "03 SPEC,100.00,0,0,0,0"},
		},
		"a delisting ends the day, and the rows": {
			[]string{opening, "02 10:00 SPEC unquote delisted", "02 10:00 - delist", "04 10:00 - stress on"}, []string{"02 SPEC,100.00,2,200,0,0"},
		},
		"a maturity does so by itself": { // two TARGET days before Thursday
			[]string{opening, "02 10:00 - notice maturity=2026-03-05", "05 10:00 - stress on"}, []string{"02 SPEC,100.00,2,200,0,0", "03 SPEC,100.00,0,0,0,0"},
		},
		"a listing owes nothing before": {
			[]string{"02 10:00 - end", "03 10:46 - list", "03 10:46 SPEC quote 100 1.99 100 2.01"}, []string{"03 SPEC,100.00,2,200,0,0"},
		},
		"a weekend has no rows, unless it is opened": {
			[]string{"06 10:00 - stress off", "08 08:00 - open", "08 09:00 SPEC quote 100 1.99 100 2.01"}, []string{"06 SPEC,0.00,0,0,0,0", "08 SPEC,100.00,2,200,0,0"},
		},
		"a broker's rows say nothing of presence": {[]string{other, "02 10:00 - bust 7"}, []string{alfa, "02 SPEC,,0,0,0,0"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := run(t, log(c.lines...))
			same(t, c.want, figures(t, r))
			same(t, []audit.Problem{}, r.Problems)
		})
	}
}

func TestRowsThatCannotBeRightAreListed(t *testing.T) {
	for want, lines := range map[string][]string{
		`order "b" of ALFA, which is not live; in doubt: the OTR of ALFA in IT00HICERT04 on 2026-03-02`: {"02 10:00 ALFA fill b buy 5 1.90 1"},

		"is live already":        {"02 10:00 ALFA order a buy 10 1.90"},
		"has 10 left to buy":     {"02 10:00 ALFA fill a buy 11 1.90 1"},
		"does not fit the quote": {"02 10:00 SPEC fill - buy 101 1.99 1"},
		"has had its side":       {"02 10:00 ALFA fill a buy 1 1.90 1", "02 10:00 ALFA fill a buy 1 1.90 1"},
		"is crossed":             {"02 10:00 SPEC quote 100 2.01 100 2.01"},
		"the Specialist is SPEC": {"02 10:00 ALFA quote 100 1.99 100 2.01"},
		"no quote to remove":     {"02 10:00 SPEC unquote", "02 10:00 SPEC unquote"},
		"the book is closed":     {"02 17:30 ALFA order b buy 10 1.90"},
		"closed on 2026-03-07":   {"07 10:00 ALFA order b buy 10 1.90"},
		"is delisted":            {"02 10:00 - delist", "03 10:00 ALFA order b buy 10 1.90"},
		"has been suspended":     {"02 10:00 - suspend", "02 10:01 ALFA order b buy 10 1.90"},
		"on line 3, to 2026-03-02 09:00:00.000, so the row is taken as of the later time": {"02 09:00 ALFA order b buy 10 1.90"},
		"every figure of 2026-02-27":  {"2026-02-27 10:00 ALFA order b buy 10 1.90"},
		"trade 9 is not in the logs":  {"02 10:00 - bust 9"},
		"busted already":              {"02 10:00 ALFA fill a buy 1 1.90 1", "02 10:00 - bust 1", "02 10:00 - bust 1"},
		"this notice is left out":     {"02 10:00 - notice method=bid-only agreement=mifid"},
		"so this listing is left out": {"02 10:00 - list"},
	} {
		r := run(t, log(append([]string{opening, other}, lines...)...))
		if len(r.Problems) != 1 || !strings.Contains(r.Problems[0].String(), want) || r.Problems[0].Line != 3+len(lines) {
			t.Errorf("want %q at line %d, got %v", want, 3+len(lines), r.Problems)
		}
	}
	r := run(t, strings.NewReader(header+strings.Repeat("2026-03-02 10:00:00,IT0005000010,,suspend\n", 130)))
	same(t, `100 30 log 1, line 2: "IT0005000010" is not among the instruments`, fmt.Sprintf("%d %d %.58s", len(r.Problems), r.MoreProblems, r.Problems[0]))
}

func TestWhatCannotBeReadIsAnErrorThatSaysWhere(t *testing.T) {
	for want, input := range map[string]io.Reader{
		`line 3, column "event"`:                   log(opening, "02 10:00 SPEC dance"),
		`line 2, column "quantity"`:                log("02 10:00 ALFA order a buy 0 1.90"),
		`line 2, column "ask_price"`:               log("02 10:00 SPEC quote 100 1.99 100"),
		`line 2, column "member"`:                  log("02 10:00 - order a buy 1 1.90"),
		`column "detail"`:                          log("02 10:00 - notice colour=red"),
		`line 3, column "time": 2199-03-02 is too`: log(opening, "2199-03-02 10:00 - resume"),
		"no rows":          log(),
		`no column "isin"`: strings.NewReader("time,event\n"),
		"longer than":      strings.NewReader(header + strings.Repeat("x", 1<<20)),
	} {
		_, err := audit.Run([]trading.Instrument{call}, audit.Config{}, input)
		if !errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestAFillGoesBeforeTheQuoteThatFollowsFromIt(t *testing.T) {
	for name, c := range map[string]struct {
		quotes []string
		fill   string
		want   string
		ties   int
	}{
		"requote":     {[]string{opening, "02 10:46 SPEC quote 100 1.99 100 2.01"}, "100 2.01", "02 SPEC,100.00,5,500,1,100", 1},
		"a new price": {[]string{opening, "02 10:46 SPEC quote 100 1.99 100 2.02"}, "100 2.02", "02 SPEC,20.00,6,600,1,100", 0},
		"a validation": {
			[]string{opening + " rfe", "02 10:46 SPEC quote 100 1.99 100 2.01 rfe", "02 10:46 SPEC rfe validated"}, "100 2.01", "02 SPEC,20.00,6,600,1,100", 0,
		},
	} {
		t.Run(name, func(t *testing.T) {
			fills := "02 10:46 SPEC fill - sell " + c.fill + " 1"
			for _, r := range []*audit.Report{run(t, log(c.quotes...), log(fills)), run(t, log(fills), log(c.quotes...))} {
				same(t, []string{c.want}, figures(t, r))
				same(t, c.ties, r.Ties)
			}
		})
	}
}

func TestFindingsComeFirstAndSayWhen(t *testing.T) {
	r := run(t, log(opening, "02 13:30 SPEC unquote", "03 09:00 SPEC quote 100 1.99 100 2.01", "03 10:46 SPEC quote 100 1.00 100 2.01", "03 12:00 SPEC unquote"))
	var text strings.Builder
	ok(t, r.WriteText(&text))
	same(t, `1 breach and 1 near miss in 5 rows, from 2026-03-02 to 2026-03-03.

Breaches
  2026-03-03 IT00HICERT04 SPEC: presence 20.00% of 50% owed; lost 1h14m0s in 10:46:00-12:00:00 (too-wide), 5h30m0s in 12:00:00-17:30:00 (absent) (art. 8)

Near misses
  2026-03-02 IT00HICERT04 SPEC: presence 52.47% of 50% owed; lost 4h0m0s in 13:30:00-17:30:00 (absent) (art. 8)
`, strings.SplitAfter(text.String(), "(absent) (art. 8)\n")[0]+strings.SplitAfter(text.String(), "(absent) (art. 8)\n")[1])

	same(t, 0, run(t, log(opening, "02 09:10 SPEC unquote", "02 13:00 - end")).Breaches()) // 275 of 505 minutes can still be had
	same(t, 1, run(t, log(opening, "02 09:10 SPEC unquote", "02 13:30 - end")).Breaches())
}

func TestAnAmendmentHoldsFromItsDate(t *testing.T) {
	strict, err := otr.NewTable(otr.Figures{OrderFlowProvider: otr.Guide().Figures().OrderFlowProvider, Specialist: otr.Row{Number: 3, MinOrders: 1, Volume: 1e6}})
	ok(t, err)
	var lines []string
	for _, day := range []string{"02", "03", "04"} {
		lines = append(lines, day+" 09:00 SPEC quote 100 1.99 100 2.01", day+" 09:01 SPEC quote 100 1.99 100 2.01") // 6 orders
	}
	lines = append(lines, "05 09:00 SPEC quote 100 1.99 100 2.01", "05 17:29 SPEC unquote") // 4, at the limit
	config := audit.Config{Amendments: []market.Amend{{From: calendar.NewDate(2026, 3, 3), OTR: &strict}}}
	r, err := audit.Run([]trading.Instrument{call}, config, log(lines...))
	ok(t, err)
	var found []string
	for _, f := range r.Findings {
		found = append(found, fmt.Sprint(f.Date, f.Breach, " ", f.Rule))
	}
	same(t, []string{"2026-03-03 true Trading Guide §8", "2026-03-04 true Trading Guide §8", "2026-03-05 false Trading Guide §8"}, found)
	same(t, [2]int{2, 2}, [2]int{r.Months[0].Violations, r.Months[0].ViolationDays})
}

func TestElevenFirmDaysOfMarchBindApril(t *testing.T) {
	for firm, want := range map[int]string{10: "01 SPEC,100.00,2,200,0,0", 11: "01 SPEC,0.00,2,200,0,0"} { // March has 22
		var lines []string
		for n := range firm {
			lines = append(lines, calendar.Milan().Add(calendar.NewDate(2026, 3, 2), n).String()+" 09:00 SPEC quote 100 1.99 100 2.01")
		}
		r := run(t, log(append(lines, "2026-04-01 09:00 SPEC quote 100 1.99 100 2.01 rfe")...))
		same(t, want, figures(t, r)[22])
		same(t, firm == 11, r.Months[0].Instruments[0].Next == trading.MiFID)
	}
}

func TestADayOfManyGapsKeepsTheirSum(t *testing.T) {
	lines := []string{opening}
	for minute := 600; minute < 1000; minute += 2 {
		at := func(m int) string { return fmt.Sprintf("02 %02d:%02d SPEC ", m/60, m%60) }
		lines = append(lines, at(minute)+"unquote", at(minute+1)+"quote 100 1.99 100 2.01")
	}
	gaps := run(t, log(lines...)).Days[0].Gaps
	var lost time.Duration
	for _, g := range gaps {
		lost += g.Lost
	}
	same(t, 200*time.Minute, lost)
	same(t, "true 10:00:00 16:39:00", fmt.Sprint(len(gaps) > 16 && len(gaps) <= 48, gaps[0].From, gaps[len(gaps)-1].To))
}

func TestANameIsNoFormulaInASpreadsheet(t *testing.T) {
	r := run(t, log(opening, "02 10:00 =1+1;@A1 order a buy 10 1.90"))
	same(t, "02 '=1+1;'@A1,,1,10,0,0", figures(t, r)[0])
}

func FuzzRun(f *testing.F) {
	for _, lines := range [][]string{
		{opening, other, "02 10:00 - suspend", "03 10:00 - resume", "03 10:00 - notice hours=08:00-09:00", "03 11:00 - delist", "04 10:00 - list"},
		{"02 09:01 ALFA fill a buy 1 1.90 1", "02 09:01 - bust 1", "02 10:00 SPEC rfe timeout", "07 10:00 - open", "07 10:00 - end"},
	} {
		text, _ := io.ReadAll(log(lines...))
		f.Add(string(text), header)
		f.Add(string(text), string(text))
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		r, err := audit.Run([]trading.Instrument{call}, audit.Config{}, strings.NewReader(first), strings.NewReader(second))
		if err != nil {
			return
		}
		ok(t, errors.Join(r.WriteText(io.Discard), r.WriteCSV(io.Discard)))
		for _, d := range r.Days {
			var lost time.Duration
			for _, g := range d.Gaps {
				lost += g.Lost
			}
			same(t, d.Presence.Times.Owed-d.Presence.Times.Compliant, lost)
		}
	})
}
