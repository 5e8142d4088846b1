package maker_test

import (
	"encoding/json"
	"math"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/spread/maker"
	"github.com/hicert-go/hicert/trading"
)

func at(minute int) time.Time { return time.Date(2022, 4, 11, 8, minute, 0, 0, time.UTC) }

func minutes(n int) time.Duration { return time.Duration(n) * time.Minute }

func open(t maker.Terms) *maker.Monitor {
	m := &maker.Monitor{Terms: t}
	m.SetPhase(at(0), calendar.Continuous)
	m.SetQuote(at(0), full)
	return m
}

type fact func(*maker.Monitor)

func fill(minute int, side trading.Side, left trading.Quantity) fact {
	t := trading.Trade{Time: at(minute), Buyer: trading.Party{Quote: true, Open: left}}
	if side == trading.Sell {
		t.Buyer, t.Seller = t.Seller, t.Buyer
	}
	return func(m *maker.Monitor) { m.Trade(t) }
}

func sizes(minute int, bid, ask trading.Quantity) fact {
	return func(m *maker.Monitor) { m.SetQuote(at(minute), quote(bid, "99", ask, "101")) }
}

func wide(minute int, bid trading.Quantity) fact {
	return func(m *maker.Monitor) { m.SetQuote(at(minute), quote(bid, "98", 100, "102")) }
}

func declare(minute int, c trading.Conditions) fact {
	return func(m *maker.Monitor) { m.SetConditions(at(minute), c) }
}

func phase(minute int, p calendar.Phase) fact {
	return func(m *maker.Monitor) { m.SetPhase(at(minute), p) }
}

func change(minute int, least trading.Quantity, method trading.Method) fact {
	return func(m *maker.Monitor) {
		m.SetTerms(at(minute), maker.Terms{MaxSpread: terms.MaxSpread, MinQuantity: least, Method: method})
	}
}

func TestAnHour(t *testing.T) {
	const bid, ask = trading.Buy, trading.Sell
	stress, exempt, normal := trading.Conditions{Stress: true}, trading.Conditions{Exempt: true}, trading.Conditions{}
	for name, c := range map[string]struct {
		facts []fact
		want  [3]int // minutes owed, present and compliant
	}{
		"a fill to the minimum":     {[]fact{fill(10, bid, 100), sizes(11, 99, 100)}, [3]int{60, 60, 11}},
		"bid never refilled":        {[]fact{fill(10, bid, 99)}, [3]int{60, 60, 15}},
		"ask never refilled":        {[]fact{fill(10, ask, 99)}, [3]int{60, 60, 15}},
		"refilled in time":          {[]fact{fill(10, bid, 1), sizes(15, 100, 100)}, [3]int{60, 60, 60}},
		"refilled late":             {[]fact{fill(10, bid, 1), sizes(18, 100, 100)}, [3]int{60, 60, 57}},
		"a refill ends the lapse":   {[]fact{fill(10, bid, 1), sizes(11, 100, 100), sizes(12, 1, 100)}, [3]int{60, 60, 12}},
		"a part refill does not":    {[]fact{fill(10, bid, 1), sizes(11, 99, 100)}, [3]int{60, 60, 15}},
		"a second fill adds none":   {[]fact{fill(10, bid, 50), fill(14, bid, 10)}, [3]int{60, 60, 15}},
		"a fill after a refill":     {[]fact{fill(10, bid, 1), sizes(11, 100, 100), fill(14, bid, 1)}, [3]int{60, 60, 19}},
		"already small":             {[]fact{sizes(10, 50, 100), fill(20, bid, 1)}, [3]int{60, 60, 10}},
		"the other side is owed":    {[]fact{fill(10, bid, 1), sizes(12, 1, 1)}, [3]int{60, 60, 12}},
		"the earlier lapse ends":    {[]fact{fill(10, ask, 1), fill(13, bid, 1)}, [3]int{60, 60, 15}},
		"the later lapse runs on":   {[]fact{fill(10, ask, 1), fill(13, bid, 1), sizes(14, 1, 100)}, [3]int{60, 60, 18}},
		"the spread is still owed":  {[]fact{fill(10, bid, 1), wide(12, 1)}, [3]int{60, 60, 12}},
		"a side used up is absent":  {[]fact{fill(10, bid, 0), sizes(12, 1, 100)}, [3]int{60, 58, 13}},
		"a late report of a fill":   {[]fact{sizes(20, 100, 100), fill(10, bid, 1)}, [3]int{60, 60, 25}},
		"a lapse outlives stress":   {[]fact{declare(5, stress), fill(10, bid, 1), declare(12, normal)}, [3]int{60, 60, 15}},
		"stress":                    {[]fact{wide(10, 1), declare(20, stress), declare(50, normal)}, [3]int{60, 60, 40}},
		"exemption":                 {[]fact{sizes(10, 0, 0), declare(20, exempt), declare(50, normal)}, [3]int{30, 10, 10}},
		"a lapse runs in a halt":    {[]fact{fill(10, bid, 1), phase(11, calendar.Suspended), phase(13, calendar.Continuous)}, [3]int{58, 58, 13}},
		"the close takes the quote": {[]fact{phase(10, calendar.Closed), phase(20, calendar.Continuous)}, [3]int{50, 10, 10}},
		"and the lapse": {
			[]fact{fill(10, bid, 1), phase(11, calendar.Closed), phase(12, calendar.Continuous), sizes(12, 1, 100)}, [3]int{59, 59, 11},
		},
		"bid-only for a while": {
			[]fact{fill(10, ask, 0), change(12, 100, trading.BidOnly), change(50, 100, trading.BidOffer)}, [3]int{60, 48, 48},
		},
		"a bid-only lapse":  {[]fact{change(0, 100, trading.BidOnly), fill(10, bid, 1)}, [3]int{60, 60, 15}},
		"a higher minimum":  {[]fact{change(10, 101, trading.BidOffer)}, [3]int{60, 60, 10}},
		"a new day forgets": {[]fact{sizes(10, 0, 0), func(m *maker.Monitor) { m.StartDay(at(40), terms) }}, [3]int{20, 0, 0}},
	} {
		m := open(terms)
		for _, tell := range c.facts {
			tell(m)
		}
		d := m.Day(at(60), 0)
		got := [...]time.Duration{d.Presence.Times.Owed, d.Presence.Times.Compliant, d.Compliance.Times.Compliant}
		if got != [3]time.Duration{minutes(c.want[0]), minutes(c.want[1]), minutes(c.want[2])} {
			t.Errorf("%s: got %v, want %d minutes", name, got, c.want)
		}
	}
}

func TestLapseEndsAtFiveMinutes(t *testing.T) {
	m := open(terms)
	fill(10, trading.Buy, 1)(m)
	// The later question comes first, to show that asking moves no clock.
	after, before := m.State(at(15)), m.State(at(15).Add(-1))
	if after.Faults != spread.TooSmall || before.Faults != 0 {
		t.Errorf("got %s, then %s", before.Faults, after.Faults)
	}
}

func TestEachDailyTestNeedsHalf(t *testing.T) {
	derogated := terms
	derogated.Presence, derogated.Compliance = pct("40"), pct("40")
	strict := terms
	strict.Presence = pct("60")
	for name, c := range map[string]struct {
		terms maker.Terms
		then  fact
		over  time.Duration
		want  [3]bool // presence, compliance, both
	}{
		"present for half":    {terms, sizes(30, 0, 0), 0, [...]bool{true, true, true}},
		"present for less":    {terms, sizes(30, 0, 0), 1, [...]bool{false, false, false}},
		"compliant for half":  {terms, wide(30, 100), 0, [...]bool{true, true, true}},
		"compliant for less":  {terms, wide(30, 100), 1, [...]bool{true, false, false}},
		"with a derogation":   {derogated, sizes(24, 0, 0), 0, [...]bool{true, true, true}},
		"only presence fails": {strict, sizes(30, 0, 0), 0, [...]bool{false, true, false}},
		"exempt all day":      {terms, declare(0, trading.Conditions{Exempt: true}), 0, [...]bool{true, true, true}},
	} {
		m := open(c.terms)
		c.then(m)
		if d := m.Day(at(60).Add(c.over), 0); [...]bool{d.Presence.Met, d.Compliance.Met, d.Met} != c.want {
			t.Errorf("%s: got %s, want %v", name, d, c.want)
		}
	}
}

func TestMonth(t *testing.T) {
	var month maker.Month
	long, short := open(terms), open(terms)
	wide(68, 100)(long)
	sizes(0, 0, 0)(short)
	month.Add(long.Day(at(80), 0))
	month.Add(short.Day(at(20), 0))
	if got, want := month.String(), "1 of 2 days met, present 80%, compliant 68%"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := long.Day(at(80), 0).String(), "present 100%, compliant 85%: met"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	optedIn := maker.Terms{MonthlyPresence: pct("80")}
	if !month.Meets(optedIn) {
		t.Error("80% must meet 80%")
	}
	month.Add(short.Day(at(0).Add(1), 0))
	if month.Meets(optedIn) || !month.Meets(terms) {
		t.Error("just under 80% must fail, but only where the threshold is set")
	}
}

// The oracle ticks minute by minute. One monitor hears only the facts; another is also told the
// same quote again, and stored and restored, between them.
func TestMonitorAgreesWithACountOfMinutes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		quiet, busy := open(terms), open(terms)
		size, grace := [2]trading.Quantity{100, 100}, [2]int{}
		var stress bool
		var present, compliant time.Duration
		for minute := range 30 {
			tell := func(*maker.Monitor) {}
			side, left := rapid.IntRange(0, 1).Draw(t, "side"), rapid.SampledFrom([]trading.Quantity{50, 100, 99, 0, 200}).Draw(t, "left")
			switch what := rapid.IntRange(0, 7).Draw(t, "what"); {
			case what <= 1 && left < size[side]:
				if size[side] >= 100 && left < 100 {
					grace[side] = 5
				}
				size[side], tell = left, fill(minute, trading.Buy+trading.Side(side), left)
			case what == 2:
				size[side] = left
				tell = sizes(minute, size[0], size[1])
			case what == 3:
				stress = !stress
				tell = declare(minute, trading.Conditions{Stress: stress})
			}
			tell(quiet)
			tell(busy)
			busy.SetQuote(at(minute).Add(time.Second), busy.Quote)
			if minute%10 == 5 {
				busy = restored(t, busy)
			}
			enough := true
			for i := range size {
				if size[i] >= 100 {
					grace[i] = 0
				}
				enough = enough && (stress || size[i] >= 100 || grace[i] > 0)
				grace[i]--
			}
			if min(size[0], size[1]) > 0 {
				if present += time.Minute; enough {
					compliant += time.Minute
				}
			}
		}
		d := quiet.Day(at(30), time.Hour)
		if d.Presence.Times.Compliant != present || d.Compliance.Times.Compliant != compliant {
			t.Fatalf("got %s, want %s and %s of 30m", d, present, compliant)
		}
		if diff := cmp.Diff(d, busy.Day(at(30), time.Hour)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func restored(t *rapid.T, m *maker.Monitor) (back *maker.Monitor) {
	data, err := json.Marshal(m)
	if err == nil {
		err = json.Unmarshal(data, &back)
	}
	if err != nil || !cmp.Equal(m, back) {
		t.Fatal(err, cmp.Diff(m, back))
	}
	return back
}

func TestWildTimes(t *testing.T) {
	var idle maker.Monitor
	idle.Trade(trading.Trade{})
	if d := idle.Day(at(0), math.MinInt64); !d.Met || d.Presence.Times.Owed != 0 {
		t.Errorf("the zero monitor gives %s", d)
	}
	m, far := open(terms), time.Unix(1<<60, 0)
	fill(10, trading.Buy, 1)(m)
	m.Trade(trading.Trade{Time: far, Seller: trading.Party{Quote: true, Open: math.MinInt64}})
	if d := m.Day(far, math.MaxInt64); d.Met || d.Compliance.Times.Compliant != 15*time.Minute {
		t.Errorf("got %+v", d.Compliance)
	}
}
