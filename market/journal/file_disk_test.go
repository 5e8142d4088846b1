package journal_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

// eachDiskFailure runs a test once for each write and sync of what it passes to failing, and makes
// that one fail. It stops at the first run that has no such call left.
func eachDiskFailure(t *testing.T, atLeast int, test func(t *testing.T, failing func(func() error) error)) {
	for n, reached := 1, true; reached && !t.Failed(); n++ {
		reached = false
		t.Run(fmt.Sprint("call ", n), func(t *testing.T) {
			test(t, func(act func() error) error {
				calls := 0
				journal.WatchDisk(t, func(string, string) error {
					if calls++; calls == n {
						return errDisk
					}
					return nil
				})
				err := act()
				if reached = calls >= n; !reached && err == nil && n > atLeast {
					t.Skip("every call has had its turn")
				}
				if !errors.Is(err, errDisk) {
					t.Fatalf("after %d calls: %v", calls, err)
				}
				return err
			})
		})
	}
}

// wantFiles wants the journal's directory to hold its lock, the names given, and nothing else.
func wantFiles(t *testing.T, path string, want ...string) {
	t.Helper()
	var got []string
	for _, entry := range must(os.ReadDir(filepath.Dir(path))) {
		if entry.Name() != "journal.lock" {
			got = append(got, entry.Name())
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the directory has %q, want %q", got, want)
	}
}

func wantState(t *testing.T, j *journal.Journal, steps []step) {
	t.Helper()
	if !bytes.Equal(must(j.Snapshot()), unrecorded(t, steps).Snapshot) {
		t.Errorf("the market is not as %d steps leave it", len(steps))
	}
}

func TestAFailingDiskInApply(t *testing.T) {
	eachDiskFailure(t, 2, func(t *testing.T, failing func(func() error) error) {
		path := tempPath(t)
		j, _, clock := open(t, path)
		play(t, j, clock, short[0])
		before := readFile(path)
		err := failing(func() error { return j.Apply(short[1].command) })
		if !errors.Is(err, journal.ErrStopped) || !strings.Contains(err.Error(), "journal: disk full") || slices.Collect(j.Events()) != nil || j.Compact() == nil {
			t.Errorf("the journal goes on after: %v", err)
		}
		if !bytes.Equal(readFile(path), before) {
			t.Error("a write that the disk may never store is left in the file")
		}
		check(t, j.Close())
		j, _, clock = open(t, path)
		play(t, j, clock, short[1:]...)
		wantReplay(t, readFile(path), unrecorded(t, short))
		wantFiles(t, path, "journal")
	})
}

func TestAFailingDiskInCompact(t *testing.T) {
	eachDiskFailure(t, 2, func(t *testing.T, failing func(func() error) error) {
		path := tempPath(t)
		j, _, clock := open(t, path)
		play(t, j, clock, short[:3]...)
		before := readFile(path)
		err := failing(j.Compact)
		wantFiles(t, path, "journal")
		replaced := !bytes.Equal(readFile(path), before)
		if errors.Is(err, journal.ErrStopped) != replaced || errors.Is(j.Err(), errDisk) != replaced || !strings.Contains(err.Error(), "compaction") {
			t.Errorf("replaced is %t, after: %v", replaced, err)
		}
		if replaced {
			check(t, j.Close())
			j, _, clock = open(t, path)
		}
		play(t, j, clock, short[3:]...)
		check(t, j.Close())
		j, _, _ = open(t, path)
		wantState(t, j, short)
	})
}

func tryOpen(path string) error {
	j, _, err := journal.Open(path, calendar.NewManualClock(start), nil)
	if err != nil {
		return err
	}
	return j.Close()
}

func TestAFailingDiskInCreation(t *testing.T) {
	eachDiskFailure(t, 2, func(t *testing.T, failing func(func() error) error) {
		path := tempPath(t)
		_ = failing(func() error { return tryOpen(path) })
		if data, err := os.ReadFile(path); err == nil { // only the directory was not synced
			wantReplay(t, data, unrecorded(t, nil))
			check(t, os.Remove(path))
		}
		wantFiles(t, path)
		check(t, tryOpen(path))
	})
}

func TestAFailingDiskInARecoveryLosesNoByte(t *testing.T) {
	data, ends := recorded(t, short)
	data = data[:len(data)-1]
	eachDiskFailure(t, 3, func(t *testing.T, failing func(func() error) error) {
		path := tempFile(t, data)
		_ = failing(func() error { return tryOpen(path) })
		j, _, _ := open(t, path)
		wantState(t, j, short[:4])
		kept := fmt.Sprint(".torn-", ends[4])
		wantFiles(t, path, "journal", "journal"+kept)
		if !bytes.Equal(slices.Concat(readFile(path), readFile(path+kept)), data) {
			t.Error("the journal and its torn end are not the original")
		}
	})
}

func TestAFailingDiskInCarryingOver(t *testing.T) {
	eachDiskFailure(t, 5, func(t *testing.T, failing func(func() error) error) {
		path := tempFile(t, readFile(v1Journal))
		_ = failing(func() error { return tryOpen(path) })
		if _, recovery, _ := open(t, path); recovery.Records != 38 {
			t.Errorf("got %+v", recovery)
		}
		wantFiles(t, path, "journal")
	})
}

func TestEveryTornEndIsKept(t *testing.T) {
	data, ends := recorded(t, short)
	path, sound := tempPath(t), data[:ends[4]]
	tears := map[string][]byte{}
	for i, suffix := range []string{"", ".2", ".3"} {
		torn := slices.Clone(data[ends[4]:])
		clear(torn[i*10:][:10])
		tears[fmt.Sprint(path, ".torn-", ends[4], suffix)] = torn
		check(t, os.WriteFile(path, slices.Concat(sound, torn), 0o600))
		j, recovery, _ := open(t, path)
		check(t, j.Close())
		if recovery.Records != 4 || recovery.Torn != int64(len(torn)) || !bytes.Equal(readFile(path), sound) {
			t.Errorf("tear %d: %+v", i, recovery)
		}
	}
	for name, torn := range tears {
		if !bytes.Equal(readFile(name), torn) {
			t.Errorf("%s has %q, want %q", name, readFile(name), torn)
		}
	}
}

func TestATornJournalOfVersion1GoesOn(t *testing.T) {
	data := readFile(v1Journal)
	clear(data[len(data)-20:])
	path := tempFile(t, data)
	j, first, _ := open(t, path)
	check(t, j.Apply(market.Wait{}))
	check(t, j.Close())
	// The two records more are the upgrade and the wait.
	if _, second, _ := open(t, path); first.Records != 37 || first.Torn == 0 || second != (journal.Recovery{Records: 39}) {
		t.Errorf("%+v, and then %+v", first, second)
	}
}

func TestAcknowledgedRecordsThatTurnedToZerosAreDamage(t *testing.T) {
	current, ends := recorded(t, long())
	old := readFile(v1Journal)
	clear(current[ends[2]:])
	clear(old[len(framed(payloads(old)[:3]...)):])
	for _, data := range [][]byte{current, old} {
		path := tempFile(t, data)
		if err := tryOpen(path); !errors.Is(err, market.ErrDamaged) || !bytes.Equal(readFile(path), data) {
			t.Errorf("version %d: %v", data[4], err)
		}
		wantFiles(t, path, "journal")
	}
}
