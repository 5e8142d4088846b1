package rfe_test

import (
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

const ms = time.Millisecond

var start = time.Date(2026, time.March, 2, 10, 0, 0, 0, time.UTC)

func TestMachineFollowsAModel(t *testing.T) {
	isin := trading.MustParseISIN("IT0000000015")
	rapid.Check(t, func(t *rapid.T) {
		m, now := rfe.Machine{ISIN: isin}, start
		var open bool
		var number rfe.Number
		var age, allowed time.Duration
		t.Repeat(map[string]func(*rapid.T){
			"wait": func(t *rapid.T) {
				d := rapid.SampledFrom([]time.Duration{allowed - age, allowed - age + 1, 250 * ms, -100 * ms, time.Hour}).Draw(t, "wait")
				now, age = now.Add(d), age+d
			},
			"window": func(t *rapid.T) { m.Window = rapid.SampledFrom([]time.Duration{0, 1, time.Second}).Draw(t, "window") },
			"open": func(t *rapid.T) {
				want, wantErr := rfe.Request{}, error(trading.ErrRFEOpen)
				if !open {
					if open, number, age, allowed = true, number+1, 0, m.Window; allowed == 0 {
						allowed = 600 * ms // art. 15, Detailed Rules
					}
					want, wantErr = rfe.Request{ISIN: isin, Number: number, Deadline: now.Add(allowed)}, nil
				}
				if got, err := m.Open(now); got != want || !errors.Is(err, wantErr) {
					t.Fatalf("Open = %v, %v; want %v, %v", got, err, want, wantErr)
				}
			},
			"close": func(t *rapid.T) {
				n := rapid.SampledFrom([]rfe.Number{number, number, number - 1, number + 1}).Draw(t, "number")
				outcome := rapid.SampledFrom([]rfe.Outcome{rfe.Validated, rfe.Unquoted, rfe.Withdrawn, rfe.Aborted}).Draw(t, "outcome")
				want, wantErr := rfe.Result{}, error(trading.ErrNoRFE)
				if open && n == number && age <= allowed {
					open, want, wantErr = false, rfe.Result{Outcome: outcome, Elapsed: max(age, 0)}, nil
				}
				if got, err := m.Close(now, n, outcome); got != want || !errors.Is(err, wantErr) {
					t.Fatalf("Close = %v, %v; want %v, %v", got, err, want, wantErr)
				}
			},
			"expire": func(t *rapid.T) {
				want, due := rfe.Result{}, open && age > allowed
				if due {
					open, want = false, rfe.Result{Outcome: rfe.Timeout, Elapsed: allowed}
				}
				if got, expired := m.Expire(now); got != want || expired != due {
					t.Fatalf("Expire = %v, %t; want %v", got, expired, want)
				}
			},
			"store": func(t *rapid.T) {
				var stored rfe.Machine
				data, err := json.Marshal(m)
				if err = errors.Join(err, json.Unmarshal(data, &stored)); err != nil || !cmp.Equal(m, stored) {
					t.Fatalf("%s: %v\n%s", data, err, cmp.Diff(m, stored))
				}
				m = stored
			},
			"": func(t *rapid.T) {
				if err := m.Check(now, number); m.IsOpen() != open || (err == nil) != (open && age <= allowed) {
					t.Fatalf("IsOpen = %t, Check = %v; want open %t at %v of %v", m.IsOpen(), err, open, age, allowed)
				}
			},
		})
	})
}

func TestBadInputChangesNothing(t *testing.T) {
	for at, m := range map[time.Time]rfe.Machine{{}: {}, start: {Window: -1}} {
		before := m
		if _, err := m.Open(at); !errors.Is(err, trading.ErrInvalid) || m != before {
			t.Errorf("Open(%v) left %+v, %v", at, m, err)
		}
	}
	var m rfe.Machine
	request, _ := m.Open(start)
	for _, outcome := range []rfe.Outcome{0, rfe.Timeout, 6} {
		if _, err := m.Close(start, request.Number, outcome); !errors.Is(err, trading.ErrInvalid) || !m.IsOpen() {
			t.Errorf("Close(%v): %v", outcome, err)
		}
	}
}

func TestOutcomeText(t *testing.T) {
	for outcome, name := range map[rfe.Outcome]string{rfe.Validated: "validated", rfe.Timeout: "timeout",
		rfe.Unquoted: "unquoted", rfe.Withdrawn: "withdrawn", rfe.Aborted: "aborted"} {
		var back rfe.Outcome
		text, err := outcome.MarshalText()
		if err != nil || string(text) != name || outcome.String() != name || back.UnmarshalText(text) != nil || back != outcome {
			t.Errorf("%v marshals to %q, %v, and reads back as %v", outcome, text, err, back)
		}
	}
	unknown := rfe.Outcome(6)
	if _, err := unknown.MarshalText(); err == nil || unknown.UnmarshalText([]byte("late")) == nil {
		t.Error("an unknown outcome is taken")
	}
}
