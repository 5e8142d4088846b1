package spread_test

import (
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

func roundTrip[T any](t *testing.T, values ...T) {
	t.Helper()
	for _, want := range append(values, *new(T)) {
		var got T
		data, err := json.Marshal(want)
		if err := errors.Join(err, json.Unmarshal(data, &got)); err != nil {
			t.Fatalf("%v: %v", want, err)
		}
		equal(t, string(data), got, want)
	}
}

func TestJSON(t *testing.T) {
	m := busyDay(terms(trading.BidOffer, trading.MiFID))
	day := m.Day(at("17:30"), time.Hour)
	roundTrip(t, ownRules(t), spread.Rules{}.WithDefaults())
	roundTrip(t, m.Terms, terms(trading.BidOnly, trading.Voluntary))
	roundTrip(t, m, spread.Monitor{Quote: good, Conditions: trading.Conditions{Stress: true}, Meter: spread.Meter{State: spread.State{Owed: true, Firm: true}}})
	roundTrip(t, day)
	roundTrip(t, spread.Month{Days: 3, DaysMet: 2, FirmDays: 1, Presence: day.Times})
	for f := range spread.Faults(32) {
		roundTrip(t, f)
	}
}

func TestFaultsAsText(t *testing.T) {
	for f, want := range map[spread.Faults]string{
		0: "compliant", spread.Absent: "absent", spread.TooWide | spread.Flagged: "too-wide,flagged",
		spread.TooSmall | spread.UnlikeSizes: "too-small,unlike-sizes", 32: "unknown",
	} {
		equal(t, want, f.String(), want)
	}
	for _, text := range []string{"", "wide", "absent,", "absent,compliant", "unknown"} {
		if f := spread.Flagged; f.UnmarshalText([]byte(text)) == nil || f != spread.Flagged {
			t.Errorf("%q was read as %v", text, f)
		}
	}
	equal(t, "Has takes any of several", spread.TooWide.Has(spread.TooWide|spread.Absent), true)
}
