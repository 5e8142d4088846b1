package journal_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/trading"
)

func tempPath(t *testing.T) string { return filepath.Join(t.TempDir(), "journal") }

func tempFile(t *testing.T, data []byte) string {
	t.Helper()
	path := tempPath(t)
	check(t, os.WriteFile(path, data, 0o600))
	return path
}

func open(t *testing.T, path string) (*journal.Journal, journal.Recovery, *calendar.ManualClock) {
	t.Helper()
	clock := calendar.NewManualClock(start)
	j, recovery, err := journal.Open(path, clock, nil)
	check(t, err)
	t.Cleanup(func() { check(t, j.Close()) })
	return j, recovery, clock
}

func TestOpenCreatesAndCloseStops(t *testing.T) {
	for _, path := range []string{tempPath(t), tempFile(t, nil)} {
		j, recovery, clock := open(t, path)
		play(t, j, clock, short...)
		check(t, j.Close())
		if err := j.Apply(market.Wait{}); recovery != (journal.Recovery{Created: true}) || !errors.Is(err, journal.ErrStopped) || !errors.Is(j.Compact(), fs.ErrClosed) {
			t.Errorf("%+v, and after Close %v", recovery, err)
		}
		wantReplay(t, readFile(path), unrecorded(t, short))
	}
}

func TestOpenAppendsAfterACutAtEveryByteOfTheLastRecord(t *testing.T) {
	steps, path := short[:4], tempPath(t)
	data, ends := recorded(t, steps)
	for size := ends[3]; size < ends[4]; size++ {
		check(t, os.WriteFile(path, data[:size], 0o600))
		j, recovery, clock := open(t, path)
		play(t, j, clock, steps[3])
		check(t, j.Close())
		if recovery.Records != 3 || recovery.Torn != int64(size-ends[3]) || !bytes.Equal(readFile(path), data) {
			t.Fatalf("cut to %d: %+v, then %q", size, recovery, readFile(path))
		}
	}
}

func TestReopeningAfterEveryStepLeavesNoTrace(t *testing.T) {
	path := tempPath(t)
	for _, s := range long() {
		j, _, clock := open(t, path)
		play(t, j, clock, s)
		check(t, j.Close())
	}
	wantReplay(t, readFile(path), unrecorded(t, long()))
}

func TestOpenLeavesAloneWhatItCannotOpen(t *testing.T) {
	data, ends := recorded(t, short)
	for _, c := range []struct {
		data  []byte
		rules market.Rules
		want  error
	}{
		{[]byte("a letter"), market.Rules{}, market.ErrDamaged},
		{slices.Concat(data[:ends[1]], data[ends[2]:]), market.Rules{}, market.ErrDamaged},
		{slices.Concat([]byte("HCJL\x03"), data[5:]), market.Rules{}, market.ErrVersion},
		{data[:len(data)-1], market.Rules{SettlementDays: 1}, market.ErrRules},
	} {
		path := tempFile(t, c.data)
		for range 2 { // the first must let go of the lock
			j, _, err := journal.Open(path, calendar.NewManualClock(start), nil, market.WithRules(c.rules))
			if j != nil || !errors.Is(err, c.want) || !bytes.Equal(readFile(path), c.data) {
				t.Errorf("got %v, want %v and the file as it was", err, c.want)
			}
		}
	}
	if _, _, err := journal.Open(t.TempDir(), calendar.NewManualClock(start), nil); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("a directory: %v", err)
	}
}

func TestCompact(t *testing.T) {
	steps, want := long(), unrecorded(t, long())
	for _, n := range []int{3, 17, 30} { // in an RFE, in a suspension, on the second day
		path := tempPath(t)
		j, _, clock := open(t, path)
		drained := len(play(t, j, clock, steps[:n-1]...))
		clock.Set(steps[n-1].at)
		check(t, j.Apply(steps[n-1].command))
		check(t, j.Compact())
		play(t, j, clock, steps[n:]...)
		check(t, j.Close())

		var events []book.Event
		j, recovery, err := journal.Open(path, clock, func(e book.Event) { events = append(events, e) })
		check(t, err)
		if !cmp.Equal(events, want.Events[drained:]) || !bytes.Equal(must(j.Snapshot()), want.Snapshot) || recovery.Records != int64(len(steps)-n) {
			t.Errorf("after %d steps: %+v, events %v", n, recovery, events)
		}
		check(t, j.Close())
	}
}

func TestAFailedCompactionLeavesTheJournalRunning(t *testing.T) {
	path := tempPath(t)
	j, _, clock := open(t, path)
	clock.Set(start.AddDate(200, 0, 0))
	if err := j.Compact(); !errors.Is(err, calendar.ErrRange) || errors.Is(err, journal.ErrStopped) {
		t.Errorf("with a broken clock: %v", err)
	}
	clock.Set(start)
	check(t, os.Mkdir(path+".new", 0o700))
	if err := j.Compact(); err == nil || errors.Is(err, journal.ErrStopped) {
		t.Errorf("with no room for the new file: %v", err)
	}
	play(t, j, clock, short...)
	wantReplay(t, readFile(path), unrecorded(t, short))
}

func TestCompactAfterAChangeOfDirectory(t *testing.T) {
	path, elsewhere := tempPath(t), t.TempDir()
	t.Chdir(filepath.Dir(path))
	j, _, clock := open(t, filepath.Base(path))
	t.Chdir(elsewhere)
	check(t, j.Compact())
	play(t, j, clock, short...)
	wantReplay(t, readFile(path), unrecorded(t, short))
}
