package book_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
)

func TestMinSamplesSetsRulesApartOnlyAboveOne(t *testing.T) {
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
	b, err := book.New(certificate, clock)
	if err != nil {
		t.Fatal(err)
	}
	snapshot, err := b.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	for least, want := range []struct {
		line string
		err  error
	}{
		{"\naveraging: 10 samples, 4 decimals\n", nil},
		{"\naveraging: 10 samples, 4 decimals\n", nil},
		{"\naveraging: 10 samples, 4 decimals, at least 2 for the reference price\n", book.ErrRules},
	} {
		rules := book.Rules{Averaging: limits.Averaging{MinSamples: least}}
		if !strings.Contains(rules.String(), want.line) {
			t.Errorf("with %d, the rules print as\n%s", least, rules)
		}
		if _, err := book.Restore(snapshot, clock, book.WithRules(rules)); !errors.Is(err, want.err) {
			t.Errorf("with %d, Restore gives %v, want %v", least, err, want.err)
		}
	}
}
