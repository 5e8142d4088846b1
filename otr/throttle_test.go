package otr_test

import (
	"encoding/json"
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/otr"
)

func TestThrottleEdge(t *testing.T) {
	throttle := otr.Throttle{TPS: 1}
	must(t, throttle.Check(ten))
	throttle.Count(ten)
	const text = "the capacity of 1 TPS is used up for another "
	refused(t, throttle.Check(ten.Add(time.Second-1)), otr.ErrThrottled, text+"1ns (Trading Guide §9)")
	refused(t, throttle.Check(time.Time{}), "throttled", text+"1s (Trading Guide §9)")
	must(t, throttle.Check(ten.Add(time.Second)))
	roundTrip(t, throttle, `{"tps":1,"recent":["2026-03-02T10:00:00+01:00"]}`)
}

func TestNoCapacityIsNoLimit(t *testing.T) {
	for _, tps := range []int{0, math.MinInt} {
		throttle := otr.Throttle{TPS: tps}
		throttle.Count(ten)
		must(t, throttle.Check(ten))
		same(t, throttle, otr.Throttle{TPS: tps})
	}
}

func TestThrottleAgreesWithAFullHistory(t *testing.T) {
	steps := rapid.SampledFrom([]time.Duration{-time.Second, 0, 0, 1, 250 * time.Millisecond, time.Second - 1, time.Second})
	rapid.Check(t, func(t *rapid.T) {
		var throttle otr.Throttle
		var history []time.Time
		clock, last := ten, time.Time{}
		for range 40 {
			if throttle.TPS == 0 || rapid.IntRange(0, 9).Draw(t, "restart") == 9 {
				data, err := json.Marshal(throttle)
				must(t, err)
				throttle = otr.Throttle{}
				must(t, json.Unmarshal(data, &throttle))
				throttle.TPS = rapid.IntRange(max(throttle.TPS, 1), 5).Draw(t, "tps")
			}
			clock = clock.Add(steps.Draw(t, "step"))
			now, inWindow := clock, 0
			if now.Before(last) {
				now = last
			}
			for _, at := range history {
				if at.After(now.Add(-time.Second)) {
					inWindow++
				}
			}
			room := inWindow < throttle.TPS
			if err := throttle.Check(clock); (err == nil) != room || len(throttle.Recent) > 2*throttle.TPS {
				t.Fatalf("%d in the window at %s: got %v from %v", inWindow, now, err, throttle)
			}
			if room {
				throttle.Count(clock)
				history, last = append(history, now), now
			}
		}
	})
}

func TestLowerCapacityHoldsAtOnce(t *testing.T) {
	throttle := otr.Throttle{TPS: 5}
	for i := range time.Duration(4) {
		throttle.Count(ten.Add(i))
	}
	throttle.TPS = 2
	same(t, throttle.Check(ten.Add(time.Second+1)) != nil, true)
	must(t, throttle.Check(ten.Add(time.Second+2)))
}

func TestThrottleDoesNotGrow(t *testing.T) {
	for _, test := range []struct {
		tps  int
		step time.Duration
		most int
	}{{3, 0, 6}, {math.MaxInt, time.Second, 2}} {
		throttle, now, most := otr.Throttle{TPS: test.tps}, ten, 0
		same(t, testing.AllocsPerRun(1, func() {
			for range 1000 {
				now = now.Add(test.step)
				throttle.Count(now)
				most = max(most, len(throttle.Recent))
			}
		}), 0)
		same(t, most, test.most)
	}
}
