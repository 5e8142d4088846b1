package hicerttest

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// bookUnder is the library's book under other rules.
func bookUnder(rules book.Rules) NewEngine {
	return func(instrument trading.Instrument, start time.Time) (Engine, error) {
		clock := calendar.NewManualClock(start)
		b, err := book.New(instrument, clock, book.WithRules(rules))
		return bookEngine{b, clock}, err
	}
}

// wrongTables returns rules with one wrong figure each: every cell a little too high, a little
// too low and switched off, and every band's bound moved either way.
func wrongTables(t *testing.T) map[string]book.Rules {
	wrong := map[string]book.Rules{}
	inLimits := func(name string, change func(*limits.Figures)) {
		figures := limits.Guide().Figures()
		change(&figures)
		table, err := limits.NewTable(figures)
		if err != nil {
			t.Fatal(name, err)
		}
		wrong[name] = book.Rules{Limits: table}
	}
	moved := func(l limits.Limit, sign int64) limits.Limit {
		if sign == 0 {
			return limits.Off()
		}
		percent, _ := l.Percent()
		figure := price.MustParse(strings.TrimSuffix(percent.String(), "%"))
		return limits.Of(price.MustParsePercent(plus(figure, sign*1_000_000).String())) // by 0.01 of a point
	}
	for how, sign := range map[string]int64{"too high": 1, "too low": -1, "off": 0} {
		for i, row := range limits.Guide().Figures().Rows {
			name := fmt.Sprintf(" of row %d %s", i+1, how)
			inLimits("Limit 1"+name, func(f *limits.Figures) { f.Rows[i].Limit1 = moved(row.Limit1, sign) })
			inLimits("leverage Limit 2"+name, func(f *limits.Figures) { f.Rows[i].Limit2.Leverage = moved(row.Limit2.Leverage, sign) })
			inLimits("investment Limit 2"+name, func(f *limits.Figures) { f.Rows[i].Limit2.Investment = moved(row.Limit2.Investment, sign) })
			if sign != 0 && !row.UpTo.IsZero() {
				inLimits("bound"+name, func(f *limits.Figures) { f.Rows[i].UpTo = plus(row.UpTo, sign) })
			}
		}
		turnover := func(p *price.Price) {
			*p = plus(*p, sign*100_000_000) // by one euro
			if sign == 0 {
				*p = price.Max()
			}
		}
		inLimits("leverage turnover "+how, func(f *limits.Figures) { turnover(&f.MaxTurnover.Leverage) })
		inLimits("investment turnover "+how, func(f *limits.Figures) { turnover(&f.MaxTurnover.Investment) })
		inLimits("quantity "+how, func(f *limits.Figures) {
			f.MaxQuantity += trading.Quantity(sign)
			if sign == 0 {
				f.MaxQuantity = trading.MaxQuantity
			}
		})
	}
	for i, row := range ticks.Guide().Rows() {
		tick := row.Tick.Units()
		for how, to := range map[string]ticks.Row{
			"tick too high": {UpTo: row.UpTo, Tick: price.FromUnits(2 * tick)},
			"tick too low":  {UpTo: row.UpTo, Tick: price.FromUnits(tick / 2)},
			"tick a fifth":  {UpTo: row.UpTo, Tick: price.FromUnits(tick / 5)},
			"tick off":      {UpTo: row.UpTo, Tick: price.FromUnits(1)},
			"tick bound up": {UpTo: plus(row.UpTo, tick), Tick: row.Tick},
			// The bound itself is on the next tick too, so one tick less would change nothing.
			"tick bound down": {UpTo: plus(row.UpTo, -2*tick), Tick: row.Tick},
		} {
			if row.UpTo.IsZero() && !to.UpTo.IsZero() {
				continue
			}
			rows := ticks.Guide().Rows()
			rows[i] = to
			table, err := ticks.NewTable(rows)
			if err != nil {
				t.Fatal(how, err)
			}
			wrong[fmt.Sprintf("%s in row %d", how, i+1)] = book.Rules{Ticks: table}
		}
	}
	return wrong
}

// The fixed scripts catch each one, whatever the seed, and allowing choices excuses none.
func TestEveryCellOfTheTables(t *testing.T) {
	t.Parallel()
	wrong := wrongTables(t)
	for name, rules := range wrong {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var failure *Failure
			err := TestEngine(bookUnder(rules), Config{AllowChoices: true})
			if !errors.As(err, &failure) || !strings.HasPrefix(err.Error(), "# the Trading Guide's tables\n") || failure.verdict() != breach {
				t.Errorf("got %v", err)
			}
		})
	}
	// 27 limits and 3 sizes wrong in three ways, 5 ticks in four, and 8 + 4 bounds in two.
	if want := 30*3 + 5*4 + 12*2; len(wrong) != want {
		t.Errorf("%d tables, want %d", len(wrong), want)
	}
}

const breach = "a breach of the texts"
