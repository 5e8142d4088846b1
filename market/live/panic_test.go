package live_test

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// faultyLimits is a host's own rule, which panics once it is broken.
type faultyLimits struct {
	limits.Table
	broken atomic.Bool
}

func (f *faultyLimits) Terms(class trading.Class, reference price.Price) limits.Terms {
	if f.broken.Load() {
		panic("a fault of the host's")
	}
	return f.Table.Terms(class, reference)
}

type faultyClock struct{}

func (faultyClock) Now() time.Time {
	if time.Now().After(start) {
		panic("a fault of the host's")
	}
	return time.Now()
}

func TestAPanicInTheHostsCodeStopsTheMarket(t *testing.T) {
	for _, where := range []string{"command", "timer", "clock"} {
		bubble(t, func(t *testing.T) {
			var clock calendar.Clock = calendar.SystemClock{}
			if where == "clock" {
				clock = faultyClock{}
			}
			rule := new(faultyLimits)
			m := run(t, must(market.New(clock, market.WithRules(market.Rules{Book: book.Rules{Limits: rule}}))))
			list := market.List{Instrument: trading.Instrument{ISIN: isin, Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"}}
			s := must(m.Subscribe(t.Context(), 100))
			if where == "timer" { // the next session needs new limits
				wantErr(t, m.Apply(t.Context(), list), nil)
			}
			rule.broken.Store(true)
			if where != "command" {
				time.Sleep(day)
			}
			first := m.Apply(t.Context(), list)
			rest(s)
			_, late := m.Subscribe(t.Context(), 1)
			for _, err := range []error{first, s.Err(), late, m.Apply(t.Context(), market.Wait{}), m.Close()} {
				if !strings.Contains(fmt.Sprint(err), "a fault of the host's") {
					t.Errorf("in a %s: got %v", where, err)
				}
			}
		})
	}
}
