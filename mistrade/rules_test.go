package mistrade_test

import (
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

type windows = trading.ByClass[time.Duration]

func TestDefaults(t *testing.T) {
	same(t, mistrade.Rules{}.WithDefaults(), mistrade.Rules{
		TimeLimit: 120 * time.Minute, CutOff: calendar.MustParseTimeOfDay("18:00"), MaxTrades: 5, MaxSpan: 120 * time.Second,
		Window: windows{Leverage: 10 * time.Minute, Investment: 60 * time.Minute}, Samples: 10,
	})
	same(t, mistrade.Rules{}.String(), "within 2h0m0s and by 18:00:00; 5 trades in 2m0s; 10 samples within 10m0s/1h0m0s; "+mistrade.Guide().String())
	roundTrip(t, mistrade.Rules{}, `{}`)
	roundTrip(t, mistrade.Rules{CutOff: calendar.MustParseTimeOfDay("23:00"), MaxTrades: 7}, `{"cutOff":"23:00:00","maxTrades":7}`)
}

func TestStringTellsRulesApart(t *testing.T) {
	table, err := mistrade.NewTable(mistrade.Guide().Rows()[1:])
	must(t, err)
	seen := map[string]bool{}
	for _, r := range []mistrade.Rules{
		{}, {Thresholds: table}, {TimeLimit: 1}, {CutOff: 1}, {MaxTrades: 1}, {MaxSpan: 1},
		{Window: windows{Leverage: 1}}, {Window: windows{Investment: 1}}, {Samples: 1},
	} {
		must(t, r.Validate())
		same(t, seen[r.String()], false)
		seen[r.String()] = true
	}
}

func TestValidate(t *testing.T) {
	const day = 24 * time.Hour
	must(t, mistrade.Rules{TimeLimit: day, MaxSpan: day, Window: windows{Leverage: day, Investment: day}}.Validate())
	bad := mistrade.Rules{TimeLimit: day + 1, CutOff: -1, MaxTrades: -1, MaxSpan: -1, Window: windows{Leverage: -1}, Samples: -1}
	refused(t, bad.Validate(), trading.ErrInvalid, "invalid mistrade rules: TimeLimit must be from zero to a day; "+
		"CutOff must be a time of day; MaxTrades must not be negative; MaxSpan must be from zero to a day; "+
		"Window must be from zero to a day for both classes; Samples must not be negative")
	refused(t, mistrade.Rules{Window: windows{Investment: -1}}.Validate(), trading.ErrInvalid,
		"invalid mistrade rules: Window must be from zero to a day for both classes")
}

func TestDeadlineIsInRomeTime(t *testing.T) {
	for executed, want := range map[string]string{
		"2026-03-02T09:00:00Z": "2026-03-02T12:00:00+01:00",
		"2026-03-02T15:00:01Z": "2026-03-02T18:00:00+01:00",
		"2026-07-01T15:00:00Z": "2026-07-01T18:00:00+02:00",
		"2026-07-01T19:00:00Z": "2026-07-01T18:00:00+02:00",
	} {
		when, err := time.Parse(time.RFC3339, executed)
		must(t, err)
		same(t, mistrade.Rules{}.Deadline(when).Format(time.RFC3339), want)
	}
}
