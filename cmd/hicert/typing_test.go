package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestRulesAsPeopleTypeIt(t *testing.T) {
	for plain, typed := range map[string][]string{
		"CALL 2.00 buy 400@2.05": {
			"CALL 2,00 buy 400 @ 2,05", "call 2 BUY 400@ 2,05", "CALL 2 buy 400 @2.05", "CALL 2 buy 400 at 2.05",
			"CALL 2 compra 400 a 2,05", "CALL 2 buy 400 x 2.05", "CALL 2 buy 400x2.05", "CALL 2 buy 400 2.05",
			"CALL €2 buy 400 @ € 2,05", "CALL 2 EUR buy 400@2,05€", "CALL +2 buy +400,00@2.05EUR",
		},
		"CALL 2 sell 400@market": {
			"CALL 2 sell 400 @ Market", "CALL 2 sell 400@MKT", "CALL 2 sell 400 at market", "CALL 2 sell 400 market",
			"CALL 2 vendi 400 al meglio",
		},
		"INV-CP 1000.5 buy 1000@1001": {"INV CP 1.000,50 buy 1'000@1.001,00", "inv cp 1,000.50 buy 1_000@1'001"},
		"PUT 0.5 buy 1000000@0.5":     {"PUT ,5 buy 1.000.000@.5", "PUT 0,500 buy 1,000,000@0.500"},
	} {
		status, want, _ := hicert("", strings.Fields("rules "+plain)...)
		if status != 0 || !strings.Contains(want, "would be accepted") {
			t.Errorf("%s: exit %d\n%s", plain, status, want)
		}
		for _, text := range typed {
			for _, args := range [][]string{strings.Fields("rules " + text), {"rules", text}} {
				if status, got, stderr := hicert("", args...); status != 0 || got != want || stderr != "" {
					t.Errorf("%q: exit %d, %s%s", args, status, stderr, cmp.Diff(want, got))
				}
			}
		}
	}
}

func TestRulesAsJSONOffersNoPriceForABadOrder(t *testing.T) {
	for order, absent := range map[string][]string{
		"sell 1@0": {"within", "rounded"}, "sell 1@-1": {"within", "rounded"}, "buy 1@200": {"rounded"},
	} {
		status, stdout, _ := hicert("", "rules", "--json", "INV-CP", "100", order)
		for _, key := range absent {
			if status != 1 || strings.Contains(stdout, key) {
				t.Errorf("%s: exit %d\n%s", order, status, stdout)
			}
		}
	}
}

func TestAScenarioAsPeopleTypeIt(t *testing.T) {
	_, stdout, stderr := hicert(`instrument IT00HICERT04 type=INV-CP ref=1.000,00 hours=9.05–18.30 maturity=31/12/2027
day 2 marzo 2026
9.05 quote 10 at 999,50 10 x 1.000,50
9.05.30 compra a 4 al meglio
9.06 vendi at 2 a €1001 until=18.00
9.07 modify at 3,0 at 1002
18.00.00,5 wait
`, "run", "-")
	want := []string{
		"08:50:00 phase pre-trading", "phase continuous", "quoted", "accepted a", "trade 1 4@1000.50 buy=a sell=quote",
		"accepted at", "modified at",
	}
	if got := answers(stdout); stderr != "" || len(got) < len(want) || !cmp.Equal(want, got[:len(want)]) ||
		!slices.Contains(got, "18:00:00 cancelled at 3 expired") {
		t.Errorf("%s%s", stdout, stderr)
	}
}

func TestDatesAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"23/12/2026": "2026-12-23T", "12/23/2026": "2026-12-23T", "23.12.2026": "2026-12-23T", "23-12-2026": "2026-12-23T",
		"2026/12/23": "2026-12-23T", "20261223": "2026-12-23T", "23-DIC-2026": "2026-12-23T", "Dec 23, 2026": "2026-12-23T",
		"3/3/2026": "2026-03-03T", "2026-3-4": "2026-03-04T", "June 3 2026": "2026-06-03T", "13/1/2026": "2026-01-13T",
		"12/1/2026": "write 2026-01-12 or 2026-12-01", "23/12/26": "four digits", "31/02/2026": "not a real day",
		"13/13/2026": "not a real day", "0/5/2026": "not a real day", "2026/23/12": "not a real day", "23/12": "not a real day",
	} {
		_, stdout, stderr := hicert("instrument IT00HICERT04 type=PUT ref=1\nday "+typed+"\n10:00 wait\n", "run", "--json", "-")
		if !strings.Contains(stdout+stderr, want) {
			t.Errorf("%s: want %s, got %s%s", typed, want, stdout, stderr)
		}
	}
}

func TestWarningsOfThousands(t *testing.T) {
	const one = "price 1.000 is read as 1.00, but "
	for prices, want := range map[string]string{ // the reference price, and then the orders'
		"1000 1.000":            "stdin:3: " + one + "the reference price is 1000.00: for thousands write 1000",
		"990,5 1.000":           "stdin:3: " + one + "the reference price is 990.50: for thousands write 1000",
		"1.000 1.005 995":       "stdin:1: " + one + "another price of the instrument is 995: for thousands write 1000",
		"1 1.000 0,99":          "stdin:3: " + one + "0,99 is written for a decimal comma: for thousands write 1000",
		"1.01 1,005":            "stdin:3: price 1,005 is read as 1.005, but 1.01 is written for a decimal point: for thousands write 1005",
		"1.000 1.005":           "",
		"1.000 0.999 1.01 1000": "",
		"2.00 2.005 2,01":       "",
		"2,00 2,005":            "",
		"1000 0.995 1.00":       "",
		"1000,5 1000.000":       "",
	} {
		list := strings.Fields(prices)
		text := "instrument IT00HICERT04 type=INV-CP ref=" + list[0] + "\nday 2026-03-02\n"
		for _, p := range list[1:] {
			text += "08:55 buy o" + p + " 1@" + p + "\n"
		}
		if want != "" {
			want = "hicert: warning: " + want + "\n"
		}
		status, answered, stderr := hicert(text, "run", "-")
		checkStatus, _, checkStderr := hicert(answered, "check", "-")
		if status != 0 || stderr != want || checkStatus != 0 || (checkStderr == "") != (want == "") {
			t.Errorf("%s: exit %d and %d\n%s%s", prices, status, checkStatus, stderr, checkStderr)
		}
	}
	for _, args := range []string{"INV-CP 1000 buy 1@1.000", "INV-CP 1.000 buy 1@995"} {
		if status, _, stderr := hicert("", "rules", args); status != 1 || !strings.HasPrefix(stderr, "hicert: warning: "+one) {
			t.Errorf("%s: exit %d, %s", args, status, stderr)
		}
	}
}

func TestWarningsAreFewAndKeepToTheirInstrument(t *testing.T) {
	text := header + "instrument IT00HICERT12 type=PUT ref=1\n08:55 buy a 1@1.005\nuse IT00HICERT04\n08:55 set reference=1000\n"
	_, _, stderr := hicert(text+strings.Repeat("08:56 buy b 1@1.000\n", 13), "run", "-")
	if strings.Contains(stderr, "1.005") || strings.Count(stderr, "\n") != 11 || !strings.Contains(stderr, "and 3 more") {
		t.Error(stderr)
	}
}

func TestTheWorkedScenariosGetNoWarning(t *testing.T) {
	for file, text := range scenarios(t) {
		if _, _, stderr := hicert(text, "check", "-"); stderr != "" {
			t.Errorf("%s: %s", file, stderr)
		}
	}
}
