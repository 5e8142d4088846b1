package live_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestASlowSubscriberEndsAloneAndGoesOnFromAPicture(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		slow, roomy := must(m.Subscribe(t.Context(), 2)), must(m.Subscribe(t.Context(), 6))
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "1.95")), nil)
		wantErr(t, slow.Err(), nil) // full, but nothing is lost yet
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 2, "1.96")), nil)
		wantErr(t, slow.Err(), live.ErrSlow)
		if held := rest(slow); len(held) != 2 || held[0].Seq != 3 || held[1].Seq != 4 {
			t.Errorf("it held %v, want events 3 and 4", held)
		}

		again := must(m.Subscribe(t.Context(), 2))
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 3, "1.95")), nil)
		wantErr(t, m.Close(), nil)
		want := []book.Level{
			{Side: trading.Buy, Price: price.MustParse("1.96"), Quantity: 100, Orders: 1},
			{Side: trading.Buy, Price: price.MustParse("1.95"), Quantity: 200, Orders: 2},
		}
		for _, s := range []*live.Subscription{again, roomy} {
			feed := market.NewSubscriber(s.Picture)
			for e := range s.Events {
				wantErr(t, feed.Receive(e), nil)
			}
			wantErr(t, s.Err(), live.ErrClosed)
			if display, _ := feed.Display(isin); !cmp.Equal(display.Bids, want) {
				t.Errorf("bids %v, want %v", display.Bids, want)
			}
		}
	})
}

func TestASubscriptionEndsWithItsContext(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		ctx, cancel := context.WithCancelCause(t.Context())
		leaving, staying := must(m.Subscribe(ctx, 10)), must(m.Subscribe(t.Context(), 10))
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "1.95")), nil)
		gone := errors.New("logged out")
		cancel(gone)
		synctest.Wait()
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 2, "1.95")), nil)
		wantErr(t, leaving.Err(), gone)
		if wantErr(t, staying.Err(), nil); len(rest(leaving)) != 2 || len(staying.Events) != 4 {
			t.Error("want one order's events for the first, and two for the second")
		}
	})
}

func TestBufferOutOfRange(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		for _, buffer := range []int{-1, 0, 10_000_001} {
			_, err := m.Subscribe(t.Context(), buffer)
			wantErr(t, err, trading.ErrInvalid)
		}
	})
}
