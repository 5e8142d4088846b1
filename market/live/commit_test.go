package live_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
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

// slowDisk ends each sync with what the test sends it, once it has been given a channel.
type slowDisk struct {
	bytes.Buffer
	syncs chan error
}

func (d *slowDisk) Sync() error {
	if d.syncs == nil {
		return nil
	}
	return <-d.syncs
}

// onSlowDisk returns a market, and a function that sends it a command and waits until that is stuck.
func onSlowDisk(t *testing.T, answers chan error) (*slowDisk, *live.Subscription, func(market.Command)) {
	disk := new(slowDisk)
	m := run(t, must(journal.New(disk, quoted(t, calendar.SystemClock{}))))
	s := must(m.Subscribe(t.Context(), 100))
	disk.syncs = make(chan error)
	return disk, s, func(c market.Command) {
		go func() { answers <- m.Apply(t.Context(), c) }()
		synctest.Wait()
	}
}

func TestMatchingGoesOnDuringASyncAndNothingLeavesBeforeIt(t *testing.T) {
	bubble(t, func(t *testing.T) {
		answers := make(chan error, 9)
		disk, s, send := onSlowDisk(t, answers)
		wait := func(wantAnswers, wantEvents int) {
			t.Helper()
			synctest.Wait()
			if len(answers) != wantAnswers || len(s.Events) != wantEvents {
				t.Fatalf("%d answers and %d events have left, want %d and %d", len(answers), len(s.Events), wantAnswers, wantEvents)
			}
		}
		send(buy("A", 1, "2.01")) // accepted, and its RFE
		time.Sleep(window / 2)
		send(market.Validate{ISIN: isin, Member: "SPEC", RFE: 1}) // the RFE's end, and a trade
		send(buy("A", 2, "2.00"))
		send(buy("A", 2, "2.00")) // even a refusal tells of what is not yet durable
		time.Sleep(window)
		wait(0, 0)
		disk.syncs <- nil
		wait(1, 2)
		disk.syncs <- nil // one sync for all the rest
		wait(4, 6)
		for i := range 4 {
			if err := <-answers; err != nil && (i == 0 || !errors.Is(err, trading.ErrDuplicate)) {
				t.Error(err)
			}
		}
	})
}

func TestAFailedSyncAnswersAllWhoWaitAndLetsNoEventOut(t *testing.T) {
	bubble(t, func(t *testing.T) {
		answers := make(chan error, 9)
		disk, s, send := onSlowDisk(t, answers)
		send(buy("A", 1, "2.00"))
		send(buy("A", 2, "2.00"))
		send(buy("A", 3, "2.00"))
		disk.syncs <- nil
		wantErr(t, <-answers, nil)
		send(buy("A", 4, "2.00"))
		disk.syncs <- errors.New("no room")
		for range 3 {
			wantErr(t, <-answers, journal.ErrStopped)
		}
		var events []book.Event
		for e := range s.Events {
			events = append(events, e)
		}
		if len(events) != 2 || events[0].Order.ID != 1 {
			t.Errorf("got %v, want only the events of order 1", events)
		}
		wantErr(t, s.Err(), journal.ErrStopped)
	})
}

// tenOClock runs in real time from the start of the tests' day.
type tenOClock struct{ since time.Time }

func (c tenOClock) Now() time.Time { return start.Add(time.Since(c.since)) }

func nth(n int) trading.ISIN { return must(trading.CompleteISIN(fmt.Sprintf("IT%09d", n))) }

func requote(isin trading.ISIN, turn int) market.Quote {
	mid := int64(10_000+turn%61) * 1_000_000
	return market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.FromUnits(mid - 50_000_000)},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.FromUnits(mid + 50_000_000)},
	}}
}

// onDisk returns a journal in a real file, with so many instruments that are quoted.
func onDisk(t testing.TB, instruments int) (j *journal.Journal, path string) {
	path = filepath.Join(t.TempDir(), "journal")
	j, _, err := journal.Open(path, tenOClock{time.Now()}, nil, market.WithRetention(1000))
	t.Cleanup(func() { _ = must(j, err).Close() })
	for from := 0; from < instruments; from += 1000 {
		var batch []market.Command
		for n := from; n < min(from+1000, instruments); n++ {
			batch = append(batch, market.List{Instrument: trading.Instrument{
				ISIN: nth(n), Type: trading.CapitalProtected, Reference: price.MustParse("100"), Specialist: "SPEC",
			}}, requote(nth(n), 0))
		}
		must(0, errors.Join(j.ApplyBatch(batch)...))
		for range j.EventsInPlace() {
		}
	}
	return j, path
}

func TestCompactionAndQueriesBesideManySendersLoseNothing(t *testing.T) {
	const instruments, senders, each = 300, 16, 300
	j, path := onDisk(t, instruments)
	wantErr(t, j.CompactAfter(1), nil)
	m, ctx := run(t, j), t.Context()
	var wg sync.WaitGroup
	for sender := range senders {
		wg.Go(func() {
			for turn := range each {
				isin := nth((sender*each + turn) % instruments)
				order := market.Submit{ISIN: isin, Order: book.Order{
					Member: "A", ID: trading.OrderID(1 + sender*each + turn), Side: trading.Buy, Quantity: 1, Price: price.MustParse("90"),
				}}
				wantErr(t, errors.Join(m.ApplyBatch(ctx, []market.Command{requote(isin, turn), order})...), nil)
			}
		})
	}
	for range 3 {
		s := must(m.Subscribe(ctx, 1_000_000))
		wantErr(t, m.Apply(ctx, requote(nth(0), 1)), nil)
		if e := <-s.Events; e.Seq != s.Seq+1 || len(s.Picture.Displays) != instruments {
			t.Errorf("event %d follows a picture of %d instruments as of %d", e.Seq, len(s.Picture.Displays), s.Seq)
		}
		must(market.Restore(must(m.Snapshot(ctx)), calendar.SystemClock{}))
		wantErr(t, m.Compact(ctx), nil)
	}
	wg.Wait()
	want := must(m.Picture(ctx, "A"))
	wantErr(t, errors.Join(m.Close(), j.Close()), nil)

	replayed, _, err := journal.Replay(bytes.NewReader(must(os.ReadFile(path))), calendar.NewManualClock(start), nil)
	got, orders := must(must(replayed, err).PictureFor("A")), 0
	for _, in := range got.Orders {
		orders += len(in)
	}
	if got.Seq != want.Seq || orders != senders*each {
		t.Errorf("%d orders up to event %d, want %d up to %d", orders, got.Seq, senders*each, want.Seq)
	}
}
