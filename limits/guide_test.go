package limits_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var p, u = price.MustParse, price.FromUnits

const leverage, investment = trading.Leverage, trading.Investment

func limit(percent int64) limits.Limit { return limits.Of(price.MustParsePercent(fmt.Sprint(percent))) }

// checkEdges tests that allows holds up to so many percent from 100, and not a unit further.
func checkEdges(t *testing.T, name string, percent int64, allows func(centre, to price.Price) bool) {
	t.Helper()
	low, high := max(100-percent, 0)*1e8, (100+percent)*1e8
	for units, want := range map[int64]bool{low - 1: false, low: true, high: true, high + 1: false} {
		if allows(p("100"), u(units)) != want {
			t.Errorf("%s of %d%% allows %s from 100: want %t", name, percent, u(units), want)
		}
	}
}

// Trading Guide §2.
func TestLimit1AndLimit2(t *testing.T) {
	var below price.Price
	for _, row := range []struct {
		upTo                         string
		limit1, leverage, investment int64
	}{
		{"0.005", 2000, 800, 400},
		{"0.10", 600, 300, 150},
		{"1", 300, 150, 75},
		{"3", 200, 100, 50},
		{"30", 100, 50, 25},
		{"70", 60, 20, 10},
		{"90", 30, 12, 6},
		{"300", 20, 10, 5},
		{price.Max().String(), 15, 6, 3},
	} {
		for _, reference := range []price.Price{u(below.Units() + 1), p(row.upTo)} {
			for class, limit2 := range map[trading.Class]int64{leverage: row.leverage, investment: row.investment} {
				terms, name := limits.Guide().Terms(class, reference), fmt.Sprint(class, " at ", reference)
				checkEdges(t, name+": Limit 1", row.limit1, func(static, to price.Price) bool { return terms.CheckLimit1(static, to) == nil })
				checkEdges(t, name+": Limit 2", limit2, func(dynamic, to price.Price) bool { return !terms.BreachesLimit2(dynamic, to) })
			}
		}
		below = p(row.upTo)
	}
}

// Trading Guide §6. Stress needs a breach, so where Limit 2 is the wider it sets the edge.
func TestStressTrigger(t *testing.T) {
	for _, c := range []struct {
		class     trading.Class
		reference string
		percent   int64
	}{{leverage, "100", 20}, {investment, "100", 10}, {leverage, "10", 50}, {investment, "10", 25}} {
		terms := limits.Guide().Terms(c.class, p(c.reference))
		checkEdges(t, fmt.Sprint(c), c.percent, func(dynamic, to price.Price) bool { return !terms.TriggersStress(dynamic, to) })
	}
}

// Trading Guide §7.
func TestMaxQuantity(t *testing.T) {
	for _, c := range []struct {
		class     trading.Class
		reference price.Price
		most      trading.Quantity
	}{
		{leverage, u(1), 10_000_000}, {leverage, p("0.5"), 10_000_000}, {leverage, p("0.50000001"), 9_999_999},
		{leverage, p("3"), 1_666_666}, {leverage, p("5000000"), 1}, {leverage, p("5000000.00000001"), 0},
		{investment, u(1), 10_000_000}, {investment, p("1"), 10_000_000}, {investment, p("1.00000001"), 9_999_999},
		{investment, p("100"), 100_000}, {investment, p("10000000"), 1}, {investment, price.Max(), 0},
		{0, p("1"), 0}, {3, p("1"), 0}, {leverage, u(0), 0}, {leverage, u(-1), 0}, {leverage, u(math.MinInt64), 0},
	} {
		terms := limits.Guide().Terms(c.class, c.reference)
		if terms.CheckSize(c.most, u(1)) != nil || !errors.Is(terms.CheckSize(c.most+1, u(1)), trading.ErrMaxQuantity) {
			t.Errorf("%v: the maximum is %d", c, terms.MaxQuantity)
		}
	}
}

// Trading Guide §7.
func TestMaxTurnover(t *testing.T) {
	for class, most := range map[trading.Class]int64{leverage: 5_000_000e8, investment: 10_000_000e8} {
		terms := limits.Guide().Terms(class, p("2"))
		for _, n := range []int64{1, 1000} {
			at, over := terms.CheckSize(trading.Quantity(n), u(most/n)), terms.CheckSize(trading.Quantity(n), u(most/n+1))
			if at != nil || !errors.Is(over, trading.ErrMaxTurnover) {
				t.Errorf("%v, %d pieces: at the maximum %v; over it %v", class, n, at, over)
			}
		}
	}
}

// Trading Guide §4.
func TestGuideRefreshes(t *testing.T) {
	if got := fmt.Sprint(limits.GuideRefreshes()); got != "[08:10:00 09:05:00 09:35:00 14:30:00 15:30:00 18:00:00 20:30:00]" {
		t.Error(got)
	}
}
