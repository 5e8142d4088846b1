package journal_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/trading"
)

// wantReplay checks that data replays to want.
func wantReplay(t *testing.T, data []byte, want outcome) journal.Recovery {
	t.Helper()
	got, recovery, err := replayed(data)
	check(t, err)
	if !slices.Equal(got.Events, want.Events) || !bytes.Equal(got.Snapshot, want.Snapshot) {
		t.Fatalf("replay of %d bytes (-want +got):\n%s", len(data), cmp.Diff(want, got))
	}
	return recovery
}

func TestReplayGivesWhatTheHostSawAfterEveryStep(t *testing.T) {
	var w bytes.Buffer
	var seen []book.Event
	steps, clock := long(), calendar.NewManualClock(start)
	j := must(journal.New(&w, must(market.New(clock))))
	for i, s := range steps {
		want := unrecorded(t, steps[:i+1])
		if seen = append(seen, play(t, j, clock, s)...); !slices.Equal(seen, want.Events) {
			t.Fatalf("step %d (-want +got):\n%s", i, cmp.Diff(want.Events, seen))
		}
		wantReplay(t, w.Bytes(), want)
	}
}

func TestATimerIsStoredBeforeItsFirstEventWhateverFiredIt(t *testing.T) {
	for name, fire := range map[string]func(*journal.Journal){
		"the loop":  func(*journal.Journal) {},
		"a query":   func(j *journal.Journal) { must(j.Report()) },
		"a refusal": func(j *journal.Journal) { _ = j.Apply(listCall) },
	} {
		t.Run(name, func(t *testing.T) {
			var w bytes.Buffer
			clock := calendar.NewManualClock(start)
			j := must(journal.New(&w, must(market.New(clock))))
			play(t, j, clock, short[:3]...)
			clock.Set(short[3].at)
			fire(j)
			for range j.Events() {
				break
			}
			wantReplay(t, w.Bytes(), unrecorded(t, short[:4]))
		})
	}
}

func TestRefusalsAndIdleTimeAreNotRecorded(t *testing.T) {
	var w bytes.Buffer
	clock := calendar.NewManualClock(start)
	j := must(journal.New(&w, must(market.New(clock))))
	play(t, j, clock, short[0])
	size := w.Len()
	clock.Advance(time.Minute)
	if err := j.Apply(listCall); !errors.Is(err, trading.ErrDuplicate) {
		t.Errorf("second listing: %v", err)
	}
	if err := j.Apply(nil); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("no command: %v", err)
	}
	if events := slices.Collect(j.Events()); len(events) != 0 || w.Len() != size || j.Err() != nil {
		t.Errorf("%d more bytes, events %v, error %v", w.Len()-size, events, j.Err())
	}
	if _, ok := j.View.(engine); ok {
		t.Error("the view takes commands, which would go unrecorded")
	}
}

func TestAClockThatStepsBackStandsStill(t *testing.T) {
	steps := append(slices.Clone(short), step{at(2, "09:00"), buy(call, 2, "2.01")})
	data, _ := recorded(t, steps)
	steps[5].at = steps[4].at
	wantReplay(t, data, unrecorded(t, steps))
}

var errDisk = errors.New("disk full")

// disk goes wrong once, in the given way, on a frame counted from the snapshot's 0.
type disk struct {
	bytes.Buffer
	fault        string
	frame, count int
}

func (d *disk) Write(b []byte) (int, error) {
	if d.count++; d.count-1 != d.frame || d.fault == "sync" {
		return d.Buffer.Write(b)
	}
	n, _ := d.Buffer.Write(b[:len(b)-1])
	if d.fault == "short" {
		return n, nil
	}
	return n, errDisk
}

func (d *disk) Sync() error {
	if d.count-1 == d.frame && d.fault == "sync" {
		return errDisk
	}
	return nil
}

func TestAFailingWriterStopsTheJournalAtEveryRecord(t *testing.T) {
	steps := long()
	for fault, cause := range map[string]error{"write": errDisk, "short": io.ErrShortWrite, "sync": errDisk} {
		if j, err := journal.New(&disk{fault: fault}, must(market.New(calendar.NewManualClock(start)))); j != nil || !errors.Is(err, cause) {
			t.Errorf("%s of the snapshot: %v", fault, err)
		}
		for i, s := range steps {
			d, clock := &disk{fault: fault, frame: i + 1}, calendar.NewManualClock(start)
			j := must(journal.New(d, must(market.New(clock))))
			play(t, j, clock, steps[:i]...)
			if clock.Set(s.at); s.command != nil && !errors.Is(j.Apply(s.command), cause) {
				t.Fatalf("%s at step %d: the command was acknowledged", fault, i)
			}
			if events := slices.Collect(j.Events()); len(events) > 0 {
				t.Fatalf("%s at step %d: told of %v", fault, i, events)
			}
			if err := j.Apply(market.Wait{}); !errors.Is(err, journal.ErrStopped) || !errors.Is(j.Err(), cause) || d.count != i+2 {
				t.Fatalf("%s at step %d: %v after %d writes", fault, i, err, d.count)
			}
			if fault == "sync" {
				i++ // not acknowledged, but whole
			}
			wantReplay(t, d.Bytes(), unrecorded(t, steps[:i]))
		}
	}
}

func TestAFailureInsideTheLoopEndsIt(t *testing.T) {
	clock := calendar.NewManualClock(start)
	j := must(journal.New(&disk{fault: "write", frame: 2}, must(market.New(clock))))
	check(t, j.Apply(listCall))
	for e := range j.Events() {
		if err := j.Apply(quote(call, false)); e.Kind != book.Listed || !errors.Is(err, errDisk) {
			t.Errorf("%v: %v", e, err)
		}
	}
}

func TestMissingArguments(t *testing.T) {
	clock := calendar.NewManualClock(start)
	_, noWriter := journal.New(nil, must(market.New(clock)))
	_, noMarket := journal.New(io.Discard, nil)
	_, zeroMarket := journal.New(io.Discard, new(market.Market))
	_, _, noReader := journal.Replay(nil, clock, nil)
	_, _, noClock := journal.Replay(new(bytes.Buffer), nil, nil)
	_, _, noPath := journal.Open("", clock, nil)
	_, _, noClockToOpen := journal.Open(tempPath(t), nil, nil)
	noFile := must(journal.New(io.Discard, must(market.New(clock)))).Compact()
	for i, err := range []error{noWriter, noMarket, zeroMarket, noReader, noClock, noPath, noClockToOpen, noFile} {
		if !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func TestZeroJournal(t *testing.T) {
	var j journal.Journal
	for i, err := range []error{j.Err(), j.Apply(market.Wait{}), j.Compact()} {
		if !errors.Is(err, journal.ErrStopped) {
			t.Errorf("call %d: %v", i, err)
		}
	}
	for i, err := range []error{
		failure(j.Book(call)), failure(j.Picture()), failure(j.Obligations(call)), failure(j.Capacity("SPEC")),
		failure(j.Report()), failure(j.Trades(call)), failure(j.Review(market.Mistrade{})),
		failure(j.Instructions(trading.Domestic, march(4))), failure(j.Snapshot()),
	} {
		if !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("query %d: %v", i, err)
		}
	}
	if _, due := j.NextDeadline(); due || !j.Now().IsZero() || len(j.ISINs()) > 0 || slices.Collect(j.Events()) != nil || j.Close() != nil {
		t.Error("it is not empty")
	}
}
