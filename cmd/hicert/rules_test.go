package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The figures are the Trading Guide's for an investment certificate at 100.
func TestRules(t *testing.T) {
	const want = `INV-CP (investment) at a reference price of 100.00

Tick              §4         0.01
All ticks         §4         up to 0.005: 0.0001; up to 0.10: 0.0005; up to 1.00: 0.001; up to 3.00: 0.005; above: 0.01
Limit 1           art. 19 a  20%: orders and quotes from 80.00 to 120.00
Limit 2           art. 19 b  5%: the first trade from 95.00 to 105.00
Maximum quantity  §7         100000
Maximum turnover  §7         10000000.00
Maximum spread    §5         4% of the ask
Mistrade          §10        3.5%: no cancellation from 96.50 to 103.50
`
	for _, args := range [][]string{{"rules", "INV-CP", "100"}, {"rules", "inv cp", "100,00"}, {"rules", "INV_CP", "100.0"}} {
		if status, stdout, _ := hicert("", args...); status != 0 || stdout != want {
			t.Errorf("%q: exit %d\n%s", args, status, cmp.Diff(want, stdout))
		}
	}
}

func TestRulesWithAnOrder(t *testing.T) {
	for args, want := range map[string]struct {
		status int
		says   string
	}{
		"INV-CP 100 buy 400@120":           {0, "would be accepted"},
		"INV-CP 100 buy 400@120.01":        {1, "beyond Limit 1, which allows 80.00 to 120.00 (art. 19 a).\nThe nearest price that would do is 120.00."},
		"INV-CP 100 SELL 400@120,01":       {1, "is 120.00, which is beyond the order's limit"},
		"CALL 2 buy 400@2.004":             {1, "is 2.005, or 2.00 within the order's limit"},
		"INV-CP 100 buy 100000@100.01":     {1, "maximum turnover of 10000000.00 (Trading Guide §7).\nThe nearest price that would do is 100.00."},
		"--lot 100 INV-CP 100 buy 150@100": {1, "lot of 100 (art. 16).\nNo price would do"},
		"INV-CP 100 buy -4@100":            {1, "not a positive multiple"},
		"INV-CP 100 buy 1.000@100":         {2, "ambiguous"},
		"INV-CP 100 hold 1@100":            {2, "buy or sell"},
		"INV-CP -1":                        {2, "Reference must be above zero"},
		"INV-CP 100 --lot 0":               {2, "--lot: quantity 0 is not above zero"},
		"INV-CP":                           {2, "a type and a reference price"},
		"INV-CP 100 sell 400@0":            {1, "Give a price above zero"},
		"INV-CP 100 sell 400 @ -1":         {1, "Give a price above zero"},
		"INV-CP 100 buy 400@200":           {1, "check the order for a slip"},
		"INV-CP 100 buy 100001@market":     {1, "No price would do"},
		"INV-CP 100 buy 400@100 IOC":       {0, "buy 400@100.00 ioc would be accepted in continuous trading"},
		"INV-CP 100 buy 400@100 ioc fok":   {2, "only one of"},
		"INV-CP 100 buy":                   {2, "QUANTITY@PRICE is missing"},
		"INV-CP 100 buy 400":               {2, "is not QUANTITY@PRICE"},
		"INV-CP 100 buy 1 000@100":         {2, "is not QUANTITY@PRICE"},
		"INV-CP 100 buy 400@100 50":        {2, `unexpected "50"`},
		"INV-CP 100 buy 400,5@100":         {2, "not a whole number"},
		"INV-CP 100 buy 1000.000@100":      {2, "ambiguous"},
		"CAT 100":                          {2, `unknown type "CAT"`},
	} {
		status, stdout, stderr := hicert("", strings.Fields("rules "+args)...)
		if status != want.status || !strings.Contains(stdout+stderr, want.says) {
			t.Errorf("%s: exit %d\n%s%s", args, status, stdout, stderr)
		}
	}
}

func TestRulesAsJSON(t *testing.T) {
	status, stdout, _ := hicert("", "rules", "INV-CP", "100", "sell", "4@99.991", "--json")
	var got struct {
		Limit2 struct{ Band struct{ Low, High string } }
		Order  struct {
			Refusal                  struct{ Reason string }
			Nearest, Within, Rounded string
		}
	}
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != 1 {
		t.Fatal(status, err)
	}
	if diff := cmp.Diff([]string{"95.00", "105.00", "tick", "99.99", "100.00", "100.00"},
		[]string{got.Limit2.Band.Low, got.Limit2.Band.High, got.Order.Refusal.Reason, got.Order.Nearest, got.Order.Within, got.Order.Rounded}); diff != "" {
		t.Error(diff)
	}
}

func TestRunAsJSONKeepsUsersTextAsText(t *testing.T) {
	const odd = `<b>\\&é{`
	_, stdout, stderr := hicert(header+"08:55 buy "+odd+" 1@100 by="+odd+"\n08:56 cancel x\n", "run", "--json", "-")
	var got []string
	for line := range strings.Lines(stdout) {
		var answer struct {
			Text    string
			Event   struct{ Member string }
			Refusal struct{ Reason string }
		}
		if err := json.Unmarshal([]byte(line), &answer); err != nil {
			t.Fatal(err)
		}
		got = append(got, answer.Text+"|"+answer.Event.Member+"|"+answer.Refusal.Reason)
	}
	if diff := cmp.Diff([]string{"08:50:00 phase pre-trading||", "accepted " + odd + "|" + odd + "|", "rejected x unknown||unknown"}, got); diff != "" {
		t.Error(diff, stderr)
	}
}

func TestVersion(t *testing.T) {
	if status, stdout, _ := hicert("", "version"); status != 0 || !strings.HasPrefix(stdout, "hicert ") || !strings.Contains(stdout, "go1.") {
		t.Errorf("exit %d: %s", status, stdout)
	}
}
