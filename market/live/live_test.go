package live_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

var (
	isin  = trading.MustParseISIN("IT0005000002")
	start = time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome())
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantErr(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("got error %v, want %v", got, want)
	}
}

// bubble runs f from start on a fake wall clock. It fails if f leaves a goroutine behind.
func bubble(t *testing.T, f func(*testing.T)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(start))
		f(t)
	})
}

// quoted returns a market with one instrument, and a flagged quote of 1.99 to 2.01.
func quoted(t *testing.T, clock calendar.Clock) *market.Market {
	t.Helper()
	m := must(market.New(clock))
	wantErr(t, m.Apply(market.List{Instrument: trading.Instrument{ISIN: isin, Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC", RFE: true}}), nil)
	wantErr(t, m.Apply(market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")}, RFE: true,
	}}), nil)
	return m
}

func run(t *testing.T, engine live.Engine) *live.Market {
	t.Helper()
	m := must(live.Start(engine))
	t.Cleanup(func() { _ = m.Close() })
	return m
}

// buy gives two events if it rests: the order's and its level's.
func buy(member trading.Member, id trading.OrderID, limit string) market.Submit {
	return market.Submit{ISIN: isin, Order: book.Order{Member: member, ID: id, Side: trading.Buy, Quantity: 100, Price: price.MustParse(limit)}}
}

// await returns the next event of a kind.
func await(t *testing.T, s *live.Subscription, kind book.Kind) book.Event {
	t.Helper()
	for e := range s.Events {
		if e.Kind == kind {
			return e
		}
	}
	t.Fatalf("no %v before %v", kind, s.Err())
	return book.Event{}
}

func rest(s *live.Subscription) (events []book.Event) {
	for e := range s.Events {
		events = append(events, e)
	}
	return events
}

func TestTimersFireWithNobodyCalling(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		s := must(m.Subscribe(t.Context(), 100))
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "2.01")), nil)
		e, deadline := await(t, s, book.RFEClosed), start.Add(600*time.Millisecond)
		if e.Result.Outcome != rfe.Timeout || !e.Time.Equal(deadline) || time.Since(deadline) != time.Nanosecond {
			t.Errorf("got %v, %v after the deadline", e, time.Since(deadline))
		}
		if e := await(t, s, book.PhaseChanged); e.Phase != calendar.Closed || time.Since(start) != 7*time.Hour+30*time.Minute {
			t.Errorf("got %v at %v, want the close at 17:30", e, time.Now())
		}
	})
}

func TestManyGoroutinesMakeOneStreamThatReplays(t *testing.T) {
	bubble(t, func(t *testing.T) {
		const members, orders = 20, 25
		var stored bytes.Buffer
		m := run(t, must(journal.New(&stored, quoted(t, calendar.SystemClock{}))))
		var readers, senders sync.WaitGroup
		var streams [3][]book.Event
		for i := range streams {
			s := must(m.Subscribe(t.Context(), 2*members*orders))
			readers.Go(func() { streams[i] = rest(s) })
		}
		for i := range members {
			senders.Go(func() {
				for id := range trading.OrderID(orders) {
					wantErr(t, m.Apply(t.Context(), buy(trading.Member(fmt.Sprint("M", i)), id+1, "1.95")), nil)
					ctx, cancel := context.WithCancel(t.Context())
					must(m.Subscribe(ctx, 1))
					cancel()
					time.Sleep(time.Duration(i%3) * time.Millisecond)
				}
			})
		}
		senders.Wait()
		wantErr(t, m.Close(), nil)
		readers.Wait()

		var replayed []book.Event
		_, _, err := journal.Replay(&stored, calendar.SystemClock{}, func(e book.Event) { replayed = append(replayed, e) })
		wantErr(t, err, nil)
		for _, got := range streams { // the listing and the quote came before them
			if len(got) != 2*members*orders || !slices.Equal(got, replayed[2:]) {
				t.Errorf("a stream of %d events differs from the replay's %d", len(got), len(replayed)-2)
			}
		}
	})
}

func TestACommandWhoseContextEndsIsNotCarriedOut(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		go func() {
			wantErr(t, m.Do(t.Context(), func(market.View) error { time.Sleep(time.Minute); return nil }), nil)
		}()
		synctest.Wait()
		tooLate := errors.New("too late")
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Second, tooLate)
		defer cancel()
		if wantErr(t, m.Apply(ctx, buy("ALFA", 1, "1.95")), tooLate); time.Since(start) != time.Second {
			t.Errorf("it gave up after %v", time.Since(start))
		}
		time.Sleep(time.Hour)
		for range 20 { // with the turn free too
			wantErr(t, m.Apply(ctx, buy("ALFA", 1, "1.95")), tooLate)
		}
		_, err := m.Subscribe(ctx, 1)
		wantErr(t, err, tooLate)
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "1.95")), nil)
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "1.95")), trading.ErrDuplicate)
	})
}

func TestDoGivesOnlyAViewAndSurvivesAPanic(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		defer func() {
			if recover() == nil {
				t.Error("the panic was swallowed")
			}
			wantErr(t, m.Apply(t.Context(), market.Wait{}), nil)
		}()
		_ = m.Do(t.Context(), func(view market.View) error {
			if _, ok := view.(live.Engine); ok {
				t.Error("the view takes commands")
			}
			panic("the host's")
		})
	})
}

func TestCloseWaitsAndHandsOutTheLastEvents(t *testing.T) {
	bubble(t, func(t *testing.T) {
		m := run(t, quoted(t, calendar.SystemClock{}))
		s := must(m.Subscribe(context.Background(), 100))
		wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "2.01")), nil)
		go func() {
			wantErr(t, m.Do(t.Context(), func(market.View) error { time.Sleep(time.Second); return nil }), nil)
		}()
		synctest.Wait()
		if wantErr(t, m.Close(), nil); time.Since(start) != time.Second {
			t.Errorf("closed after %v", time.Since(start))
		}
		wantErr(t, s.Err(), live.ErrClosed)
		await(t, s, book.RFEClosed)
		rest(s)
		_, err := m.Subscribe(t.Context(), 1)
		wantErr(t, err, live.ErrClosed)
		wantErr(t, m.Apply(t.Context(), market.Wait{}), live.ErrClosed)
		wantErr(t, m.Close(), nil)
	})
}

func TestAClosedMarketLeavesItsEngineAlone(t *testing.T) {
	bubble(t, func(t *testing.T) {
		engine := quoted(t, calendar.SystemClock{})
		wantErr(t, run(t, engine).Close(), nil)
		if time.Sleep(24 * time.Hour); !engine.Now().Equal(start) {
			t.Errorf("the engine was called at %v", engine.Now())
		}
	})
}

var errDisk = errors.New("disk full")

type disk struct{ full atomic.Bool }

func (d *disk) Write(b []byte) (int, error) {
	if d.full.Load() {
		return 0, errDisk
	}
	return len(b), nil
}

func TestAFailingJournalStopsTheMarket(t *testing.T) {
	for _, c := range []struct{ byTimer, wrapped bool }{{false, false}, {true, false}, {false, true}, {true, true}} {
		bubble(t, func(t *testing.T) {
			d := new(disk)
			j := must(journal.New(d, quoted(t, calendar.SystemClock{})))
			var engine live.Engine = j
			if c.wrapped { // as a host does to measure it
				engine = struct{ *journal.Journal }{j}
			}
			m := run(t, engine)
			wantErr(t, m.Apply(t.Context(), buy("ALFA", 1, "2.01")), nil)
			s := must(m.Subscribe(t.Context(), 100))
			if d.full.Store(true); !c.byTimer {
				wantErr(t, m.Apply(t.Context(), market.Validate{ISIN: isin, Member: "SPEC", RFE: 1}), errDisk)
			}
			if events := rest(s); len(events) > 0 {
				t.Errorf("%+v: told of %v, which is not stored", c, events)
			}
			_, restart := live.Start(engine)
			for _, err := range []error{s.Err(), m.Do(t.Context(), nil), m.Close(), restart} {
				wantErr(t, err, errDisk)
				wantErr(t, err, journal.ErrStopped)
			}
		})
	}
}

func TestZeroValues(t *testing.T) {
	for _, engine := range []live.Engine{nil, (*market.Market)(nil), (*journal.Journal)(nil), new(market.Market), new(journal.Journal)} {
		_, err := live.Start(engine)
		wantErr(t, err, trading.ErrInvalid)
	}
	var m live.Market
	_, err := m.Subscribe(t.Context(), 1)
	for _, err := range []error{err, m.Apply(t.Context(), market.Wait{}), m.Do(t.Context(), nil), m.Close()} {
		wantErr(t, err, trading.ErrInvalid)
	}
	wantErr(t, new(live.Subscription).Err(), nil)
}
