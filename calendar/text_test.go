package calendar_test

import (
	"encoding"
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/calendar"
)

// checkText tests that each good text reads as a value that prints as the text paired with it,
// and that each bad one is refused and changes nothing.
func checkText[T encoding.TextMarshaler, P interface {
	*T
	encoding.TextUnmarshaler
}](t *testing.T, start T, good map[string]string, bad ...string) {
	t.Helper()
	for text, want := range good {
		v := start
		err := P(&v).UnmarshalText([]byte(text))
		if got, printErr := v.MarshalText(); string(got) != want || err != nil || printErr != nil {
			t.Errorf("%q reads as %q, %v, %v; want %q", text, got, err, printErr, want)
		}
	}
	for _, text := range bad {
		if v := start; P(&v).UnmarshalText([]byte(text)) == nil || !cmp.Equal(v, start) {
			t.Errorf("%q was taken as %v", text, v)
		}
	}
}

func TestText(t *testing.T) {
	checkText(t, date("2000-01-01"), map[string]string{"": "", "0001-01-01": "0001-01-01", "2024-02-29": "2024-02-29", "9999-12-31": "9999-12-31"},
		"2026-02-29", "0000-12-31", "2026-3-2", "02/03/2026", "2026-03-02 ")
	checkText(t, clock("1:00"), map[string]string{"0:00": "00:00:00", "9:05": "09:05:00", "09:05:30.25": "09:05:30.250",
		"09:05:30.0001": "09:05:30.000100000", "23:59:59.999999999": "23:59:59.999999999"},
		"", "9", "24:00", "9:60", "9:05:60", "-1:00", "09:05.5", "09:05:30.1234567891", "09:05:30,1234567891")
	checkText(t, calendar.TARGET(), map[string]string{"milan": "Milan", "TARGET": "TARGET",
		"every-day 2026-06-03  2026-06-02 2026-06-03": "every-day 2026-06-02 2026-06-03"}, "", "London", "Milan soon")
	checkText(t, calendar.Closed, map[string]string{"": "", "Pre-Trading": "pre-trading"}, "open", "1")
}

func TestPhaseNames(t *testing.T) {
	for phase, want := range map[calendar.Phase]string{calendar.Closed: "closed", calendar.PreTrading: "pre-trading",
		calendar.Continuous: "continuous", calendar.Suspended: "suspended", calendar.Delisted: "delisted", 6: "phase(6)"} {
		if phase.String() != want {
			t.Errorf("got %v, want %s", phase, want)
		}
	}
}

func TestATimeOutsideTheDayDoesNotMarshal(t *testing.T) {
	for v, want := range map[calendar.TimeOfDay]string{-1: "time of day(-1ns)", calendar.NewTimeOfDay(24, 0, 0): "time of day(24h0m0s)"} {
		if _, err := v.MarshalText(); err == nil || v.String() != want {
			t.Errorf("%v: %v", v, err)
		}
	}
}

func TestParseHours(t *testing.T) {
	for text, want := range map[string]string{"9:05-17:30": "09:05-17:30", "09:00:01-20:00:00": "09:00:01-20:00",
		"": "", "09:05": "", "x-17:30": "", "09:05-x": "", "09:05-09:05": "", "17:30-09:05": ""} {
		if got, err := calendar.ParseHours(text); (err != nil) != (want == "") || err == nil && got.String() != want {
			t.Errorf("ParseHours(%q) = %v, %v", text, got, err)
		}
	}
}

func TestMustPanics(t *testing.T) {
	for name, must := range map[string]func(){"date": func() { date("x") }, "time": func() { clock("x") }} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			must()
		})
	}
}

func TestJSONRoundTrip(t *testing.T) {
	type values struct {
		Schedule calendar.Schedule
		Session  calendar.Session
		Maturity calendar.Maturity
		Phase    calendar.Phase
	}
	d := date("2026-03-02")
	schedule := calendar.Schedule{Calendar: calendar.TARGET().WithClosures(d), Hours: calendar.StandardHours(), PreTrading: time.Minute}
	session, _ := schedule.Session(d)
	for _, want := range []values{{}, {schedule, session, calendar.Maturity{Date: d, Fixing: d, Postponed: d}, calendar.Delisted}} {
		var got values
		data, err := json.Marshal(want)
		if err = errors.Join(err, json.Unmarshal(data, &got)); err != nil || !cmp.Equal(want, got) {
			t.Errorf("%s: %v\n%s", data, err, cmp.Diff(want, got))
		}
	}
}
