package market_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// hostTables returns a table of each type that differs from the Guide's.
func hostTables() []any {
	figures, percent := limits.Guide().Figures(), price.MustParsePercent("12.34567891%")
	figures.Rows[0].Limit1, figures.MaxQuantity = limits.Off(), 77
	threshold := mistrade.Threshold{Up: percent, Down: percent}
	return []any{
		must(ticks.NewTable([]ticks.Row{{Tick: price.MustParse("0.25")}})),
		must(limits.NewTable(figures)),
		must(spread.NewTable([]spread.Row{{MaxSpread: percent}})),
		must(mistrade.NewTable([]mistrade.Row{{Threshold: trading.ByClass[mistrade.Threshold]{Leverage: threshold, Investment: threshold}}})),
		otr.ItalianAlternative(),
		must(otr.NewCapacityTable(trading.ByClass[[]otr.CapacityRow]{Leverage: []otr.CapacityRow{{TPS: 1}}, Investment: []otr.CapacityRow{{TPS: 2}}})),
		calendar.TARGET().WithClosures(calendar.NewDate(2026, 6, 2)),
		[]calendar.TimeOfDay{0, calendar.NewTimeOfDay(12, 0, 0) + 1},
		percent,
	}
}

// setEveryRule gives each field below v a value other than zero, so that one added later is tested
// too.
func setEveryRule(t *testing.T, v reflect.Value) {
	t.Helper()
	for _, table := range hostTables() {
		if value := reflect.ValueOf(table); value.Type().AssignableTo(v.Type()) {
			v.Set(value)
			return
		}
	}
	switch {
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			setEveryRule(t, v.Field(i))
		}
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(3)
	default:
		t.Fatalf("hostTables has no %s", v.Type())
	}
}

func rulesThroughJSON(t *testing.T, rules market.Rules) (back market.Rules) {
	t.Helper()
	if err := json.Unmarshal(must(json.Marshal(rules)), &back); err != nil {
		t.Fatal(err)
	}
	return back
}

func TestEveryRuleSurvivesJSON(t *testing.T) {
	var own market.Rules
	setEveryRule(t, reflect.ValueOf(&own).Elem())
	noRefreshes := market.Rules{Book: book.Rules{Timing: book.Timing{Refreshes: []calendar.TimeOfDay{}}}}
	milanSettles := market.Rules{Book: book.Rules{Settlement: calendar.Milan()}}
	for _, rules := range []market.Rules{{}, market.Rules{}.WithDefaults(), own, noRefreshes, milanSettles} {
		back := rulesThroughJSON(t, rules)
		same(t, rules, back)
		same(t, rules.String(), back.String())
	}

	tickTable, limitTable := own.Book.Ticks.(ticks.Table), own.Book.Limits.(limits.Table)
	pointers := own
	pointers.Book.Ticks, pointers.Book.Limits = &tickTable, &limitTable
	same(t, own, rulesThroughJSON(t, pointers))
}

// These could pass for the tables that they embed, but may override any of their methods.
type (
	codedTicks  struct{ ticks.Table }
	codedLimits struct{ limits.Table }
)

func TestJSONRefusesRulesThatAreCode(t *testing.T) {
	_, err := json.Marshal(market.Rules{Book: book.Rules{Ticks: codedTicks{}, Limits: &codedLimits{}}})
	want := "Ticks is a market_test.codedTicks, and only a ticks.Table can be written; " +
		"Limits is a *market_test.codedLimits, and only a limits.Table can be written"
	if !errors.Is(err, trading.ErrInvalid) || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestJSONOfRulesWithoutTablesIsUnchanged(t *testing.T) {
	const stored = `{"book":{"calendar":"every-day","timing":{"rfeWindow":1000000000,"refreshes":[]},"averaging":{"samples":5},"maxOrders":9},"throttle":true}`
	want := market.Rules{Throttle: true, Book: book.Rules{
		Calendar: calendar.EveryDay(), Averaging: limits.Averaging{Samples: 5}, MaxOrders: 9,
		Timing: book.Timing{RFEWindow: time.Second, Refreshes: []calendar.TimeOfDay{}},
	}}
	same(t, stored, string(must(json.Marshal(want))))

	// A host's own rule that is set beforehand stays.
	got := market.Rules{Book: book.Rules{Ticks: codedTicks{}}}
	if err := json.Unmarshal([]byte(stored), &got); err != nil {
		t.Fatal(err)
	}
	want.Book.Ticks = codedTicks{}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestJSONOfRulesChecksItsTables(t *testing.T) {
	for _, text := range []string{`{"book":{"ticks":[]}}`, `{"book":{"ticks":[{"tick":"0"}]}}`, `{"book":{"limits":{}}}`} {
		if err := json.Unmarshal([]byte(text), new(market.Rules)); !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}

func TestAMarketRefusesATypedNilRule(t *testing.T) {
	for _, rules := range []book.Rules{{Ticks: (*ticks.Table)(nil)}, {Limits: (*limits.Table)(nil)}} {
		_, err := market.New(calendar.NewManualClock(at("10:00")), market.WithRules(market.Rules{Book: rules}))
		if !errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), "is a nil *") {
			t.Errorf("got %v", err)
		}
	}
}
