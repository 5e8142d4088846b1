package live_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// manyListed returns a market with n instruments besides the quoted one.
func manyListed(t *testing.T, n int, options ...market.Option) *market.Market {
	t.Helper()
	m := must(market.Restore(must(quoted(t, calendar.SystemClock{}).Snapshot()), calendar.SystemClock{}, options...))
	for i := range n {
		other := must(trading.CompleteISIN(fmt.Sprintf("XS%09d", i)))
		wantErr(t, m.Apply(market.List{Instrument: trading.Instrument{ISIN: other, Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"}}), nil)
	}
	return m
}

// restOrders sends n orders of two events each.
func restOrders(t *testing.T, m *live.Market, member trading.Member, n trading.OrderID) {
	t.Helper()
	for id := range n {
		wantErr(t, m.Apply(t.Context(), buy(member, id+1, "1.95")), nil)
	}
}

// gapless wants n events that follow a Seq.
func gapless(t *testing.T, events []book.Event, after uint64, n int) {
	t.Helper()
	if len(events) != n {
		t.Errorf("got %d events, want %d", len(events), n)
	}
	for i, e := range events {
		if e.Seq != after+uint64(i)+1 {
			t.Fatalf("event %d is number %d after %d", e.Seq, i+1, after)
		}
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestTheCloseEndsNoReaderThatKeepsReading(t *testing.T) {
	const instruments = 5000
	for _, buffer := range []int{1, 100, 1000, instruments} {
		bubble(t, func(t *testing.T) {
			m := run(t, manyListed(t, instruments-1, market.WithRetention(1)))
			time.Sleep(7*time.Hour + 30*time.Minute - time.Second)
			s, closed := must(m.Subscribe(t.Context(), buffer)), 0
			restOrders(t, m, "ALFA", 1) // which still waits at the close
			time.Sleep(2 * time.Second)
			var got []book.Event
			for closed < instruments {
				e, ok := <-s.Events
				if !ok {
					t.Fatalf("buffer %d: %v after %d events", buffer, s.Err(), len(got))
				}
				if got = append(got, e); e.Kind == book.PhaseChanged {
					closed++
				}
				if len(got)%10 == 0 { // the market goes on meanwhile
					wantErr(t, m.Apply(t.Context(), market.List{Instrument: trading.Instrument{
						ISIN: must(trading.CompleteISIN(fmt.Sprintf("DE%09d", len(got)))), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC",
					}}), nil)
				}
			}
			wantErr(t, s.Err(), nil)
			gapless(t, got, s.Seq, len(got))
		})
	}
}

func TestBurstsDoNotKeepAStalledReader(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, manyListed(t, 999))
		s := must(m.Subscribe(t.Context(), 10))
		time.Sleep(8 * time.Hour)
		wantErr(t, s.Err(), nil)
		time.Sleep(24 * time.Hour)
		wantErr(t, s.Err(), live.ErrSlow)
		held := rest(s)
		gapless(t, held, s.Seq, len(held))
		if len(held) < 1000 {
			t.Errorf("it held %d events, and not the whole close", len(held))
		}
	})
}

func TestAReaderThatLosesGroundIsEnded(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		s := must(m.Subscribe(t.Context(), 100))
		for id := range trading.OrderID(101) { // each leaves one more event waiting
			wantErr(t, s.Err(), nil)
			wantErr(t, m.Apply(t.Context(), buy("ALFA", id+1, "1.95")), nil)
			<-s.Events
		}
		wantErr(t, s.Err(), live.ErrSlow)
	})
}

func TestWaitingEventsArePaidForOnceAndNotInAdvance(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, manyListed(t, 0, market.WithRetention(1)))
		before := liveHeap()
		var all [20]*live.Subscription
		for i := range all {
			all[i] = must(m.Subscribe(t.Context(), 1_000_000))
		}
		empty := liveHeap()
		if each := (empty - before) / 20; each > 200_000 {
			t.Errorf("a subscription takes %d bytes before its first event", each)
		}
		for range 10_000 {
			wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "1.95")), nil)
			wantErr(t, m.Apply(t.Context(), market.Cancel{ISIN: isin, Member: "ALFA", ID: 1}), nil)
		}
		each := (liveHeap() - empty) / 40_000
		if t.Logf("%d bytes a subscription, %d an event", (empty-before)/20, each); each > 100 {
			t.Errorf("an event that waits for 20 readers takes %d bytes", each)
		}
		wantErr(t, m.Close(), nil)
		gapless(t, rest(all[0]), 2, 40_000)
		gapless(t, rest(all[19]), 2, 40_000) // the others walk away, and the bubble finds no goroutine left
	})
}

func TestABacklogOutlastsItsContextForAMinute(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		ctx, cancel := context.WithCancel(t.Context())
		draining, gone := must(m.Subscribe(ctx, 5000)), must(m.Subscribe(ctx, 5000))
		restOrders(t, m, "ALFA", 1000)
		cancel()
		synctest.Wait()
		restOrders(t, m, "BETA", 1)
		time.Sleep(59 * time.Second)
		gapless(t, rest(draining), 2, 2000)
		time.Sleep(2 * time.Second)
		gapless(t, rest(gone), 2, 256)
		wantErr(t, gone.Err(), context.Canceled)
	})
}

// censor is a host's wrapper that leaves out the levels, and gives times in UTC.
type censor struct{ *market.Market }

func (c censor) Events() iter.Seq[book.Event] {
	return func(yield func(book.Event) bool) {
		for e := range c.Market.Events() {
			e.Time = e.Time.UTC()
			if e.Kind != book.LevelChanged && !yield(e) {
				return
			}
		}
	}
}

func TestAWrappersEventsAreObeyed(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, censor{quoted(t, calendar.SystemClock{})})
		first := must(m.Subscribe(t.Context(), 10))
		restOrders(t, m, "ALFA", 1)
		second, resumed := must(m.Subscribe(t.Context(), 10)), must(m.Resume(t.Context(), "", 2, 10))
		restOrders(t, m, "BETA", 1)
		wantErr(t, m.Close(), nil)
		got := rest(first)
		if len(got) != 2 || got[0].Seq != 3 || got[1].Seq != 5 || got[0].Time.Location() != time.UTC {
			t.Fatalf("got %v", got)
		}
		if !slices.Equal(rest(resumed), got) || !slices.Equal(rest(second), got[1:]) || second.Seq != 4 {
			t.Error("the later subscriptions differ")
		}
	})
}

func TestAReaderGoesOnAcrossRestartsAndCompactions(t *testing.T) {
	for _, wrapped := range []bool{false, true} {
		bubble(t, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "journal")
			var want, got []book.Event
			for round := range trading.OrderID(5) {
				j, _, err := journal.Open(path, calendar.SystemClock{}, nil)
				wantErr(t, err, nil)
				var engine live.Engine = j
				if wrapped {
					engine = struct{ *journal.Journal }{j}
				}
				m := run(t, engine)
				steady, back := must(m.Subscribe(t.Context(), 100)), must(m.Resume(t.Context(), "ALFA", uint64(len(got)), 1))
				for range len(want) - len(got) {
					got = append(got, <-back.Events)
				}
				if round == 0 {
					wantErr(t, m.Apply(t.Context(), market.List{Instrument: must(quoted(t, calendar.SystemClock{}).Book(isin)).Instrument()}), nil)
				}
				if round < 4 {
					wantErr(t, m.Apply(t.Context(), market.Quote{ISIN: isin, Member: "SPEC", Quote: must(quoted(t, calendar.SystemClock{}).Picture()).Displays[0].Quote}), nil)
					wantErr(t, m.Apply(t.Context(), buy("ALFA", round+1, "2.01")), nil)
					time.Sleep(time.Second) // the RFE times out
				}
				if round%2 == 1 {
					wantErr(t, m.Do(t.Context(), func(market.View) error { return j.Compact() }), nil)
				}
				wantErr(t, errors.Join(m.Close(), j.Close()), nil)
				want = append(want, rest(steady)...)
			}
			gapless(t, got, 0, len(want))
			if !slices.Equal(got, want) || !slices.ContainsFunc(got, func(e book.Event) bool { return e.Kind == book.RFEClosed }) {
				t.Errorf("got %v\nwant %v", got, want)
			}
		})
	}
}

func TestAReaderThatCannotGoOnGetsAPicture(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, must(journal.New(io.Discard, manyListed(t, 0, market.WithRetention(100)))))
		restOrders(t, m, "ALFA", 2)
		restOrders(t, m, "BETA", 2000)
		const last = 2 + 2*2002
		kept := must(m.Resume(t.Context(), "ALFA", last-100, 1))
		var anew *live.Subscription
		for after, cause := range map[uint64]error{2: live.ErrForgotten, last + 1: market.ErrOtherMarket} {
			_, err := m.Resume(t.Context(), "ALFA", after, 10)
			wantErr(t, err, cause)
			var lost *live.ResumeError
			if !errors.As(err, &lost) || lost.Picture.Seq != last || len(lost.Picture.Orders[isin]) != 2 || lost.Picture.Public.Displays[0].Bids[0].Orders != 2002 {
				t.Fatalf("got %v", err)
			}
			must(m.Resume(t.Context(), "ALFA", lost.Oldest, 10))
			_, err = m.Resume(t.Context(), "ALFA", lost.Oldest-1, 10)
			wantErr(t, err, live.ErrForgotten)
			anew = must(m.Resume(t.Context(), "ALFA", lost.Picture.Seq, 10))
		}
		_, err := m.Resume(t.Context(), "\x00", last, 10)
		wantErr(t, err, trading.ErrInvalid)
		restOrders(t, m, "GAMMA", 1)
		wantErr(t, m.Close(), nil)
		gapless(t, rest(kept), last-100, 102)
		gapless(t, rest(anew), last, 2)
	})
}
