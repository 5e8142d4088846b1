package otr_test

import (
	"encoding/json"
	"errors"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

var (
	warrant = trading.MustParseISIN("IT00HICERT04")
	monday  = calendar.MustParseDate("2026-03-02")
	ten     = monday.At(calendar.NewTimeOfDay(10, 0, 0))
)

func same[T any](t rapid.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t *testing.T, err error, reason trading.Reason, text string) {
	t.Helper()
	var refusal *trading.Refusal
	if !errors.As(err, &refusal) || !errors.Is(err, reason) || err.Error() != text {
		t.Errorf("got %v\nwant %s: %s", err, reason, text)
	}
}

func roundTrip[T any](t *testing.T, value T, want string) {
	t.Helper()
	data, err := json.Marshal(value)
	must(t, err)
	same(t, string(data), want)
	var back T
	must(t, json.Unmarshal(data, &back))
	same(t, back, value)
}

// figure draws from least up, and often where a limit or an int64 runs out.
func figure(least int64) *rapid.Generator[int64] {
	return rapid.OneOf(rapid.Int64Range(max(least, -3), 40), rapid.Int64Min(least), rapid.Int64Min(math.MaxInt64-3))
}
