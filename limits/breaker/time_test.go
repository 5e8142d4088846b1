package breaker_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/limits/breaker"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestABadCallDoesNotMoveTheTime(t *testing.T) {
	b, err := breaker.New(breaker.Terms{Limit1: limits.Of(price.MustParsePercent("1")), Limit2: limits.Off()})
	if err != nil {
		t.Fatal(err)
	}
	ten := time.Date(2026, 3, 2, 10, 0, 0, 0, time.UTC)
	breach := breaker.Match{Price: price.MustParse("2"), Centre1: price.MustParse("1"), Incoming: trading.Party{Quote: true, Open: 1}}
	for _, bad := range []time.Time{{}, ten.AddDate(20_000, 0, 0)} {
		_, err := b.Try(bad, breach)
		if b.Advance(bad); !errors.Is(err, calendar.ErrRange) || !errors.Is(b.Resume(bad), calendar.ErrRange) || slices.Collect(b.Events()) != nil {
			t.Errorf("at %v: got %v", bad, err)
		}
	}
	if _, err := b.Try(ten.Add(time.Hour), breaker.Match{}); !errors.Is(err, trading.ErrInvalid) {
		t.Error(err)
	}
	_, err = b.Try(ten, breach)
	if due, _ := b.NextDeadline(); err != nil || !due.Equal(ten.Add(2*time.Minute)) {
		t.Errorf("due at %v, %v", due, err)
	}
}
