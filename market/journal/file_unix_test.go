//go:build unix && !aix && !solaris

package journal_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market/journal"
)

func TestTheLockAndCompactionFollowALink(t *testing.T) {
	path, link := tempPath(t), tempPath(t)
	check(t, os.Symlink(path, link))
	if _, _, err := journal.Open(link, calendar.NewManualClock(start), nil); !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("a link to nothing: %v", err)
	}
	check(t, os.WriteFile(path, nil, 0o600))
	j, _, clock := open(t, link)
	check(t, os.Chmod(path, 0o640))
	check(t, j.Compact())
	for _, name := range []string{path, link} {
		if _, _, err := journal.Open(name, clock, nil); !errors.Is(err, syscall.EWOULDBLOCK) {
			t.Errorf("a second writer of %s: %v", name, err)
		}
	}
	play(t, j, clock, short...)
	check(t, j.Close())
	if _, recovery, _ := open(t, path); recovery.Records != 5 {
		t.Errorf("got %+v, want 5 records", recovery)
	}
	if mode := must(os.Stat(path)).Mode(); mode != 0o640 {
		t.Errorf("compaction left the mode %v", mode)
	}
}

func TestARecoveryStoresTheTornEndBeforeItCuts(t *testing.T) {
	data, ends := recorded(t, short)
	path := must(filepath.EvalSymlinks(tempFile(t, data[:len(data)-1])))
	var got []string
	journal.WatchDisk(t, func(call, name string) error {
		name = must(filepath.Rel(filepath.Dir(path), name))
		got = append(got, fmt.Sprint(call, " ", name, " cut=", len(readFile(path)) == ends[4]))
		return nil
	})
	check(t, tryOpen(path))
	check(t, tryOpen(path))
	kept := fmt.Sprint("journal.torn-", ends[4])
	want := []string{
		"write " + kept + " cut=false", "sync " + kept + " cut=false", "sync . cut=false", "sync journal cut=true", "sync . cut=true",
		"sync journal cut=true", "sync . cut=true", // with nothing to cut
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The first release locks the lock file alone.
func TestTheLockFileIsSharedWithTheFirstRelease(t *testing.T) {
	path := tempPath(t)
	lock := must(os.Create(path + ".lock"))
	j, _, _ := open(t, path)
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); !errors.Is(err, syscall.EWOULDBLOCK) {
		t.Errorf("beside this release: %v", err)
	}
	check(t, j.Close())
	check(t, syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB))
	wantInUse(t, path)
	check(t, lock.Close())
}

func TestAJournalStopsOnceAnotherHasTouchedItsFile(t *testing.T) {
	for name, c := range map[string]struct {
		touch func(path string) error
		cause string
	}{
		"appended": {func(path string) error { return os.WriteFile(path, append(readFile(path), 'x'), 0o600) }, "has changed"},
		"cut":      {func(path string) error { return os.Truncate(path, 9) }, "has changed"},
		"replaced": {func(path string) error { return os.Rename(tempFile(t, readFile(path)), path) }, "has replaced"},
		"removed":  {os.Remove, "no longer in its place"},
	} {
		for _, act := range []func(*journal.Journal) error{(*journal.Journal).Compact, func(j *journal.Journal) error { return j.Apply(listCall) }} {
			path := tempPath(t)
			j, _, _ := open(t, path)
			check(t, c.touch(path))
			before, _ := os.ReadFile(path)
			err := act(j)
			if after, _ := os.ReadFile(path); !errors.Is(err, journal.ErrStopped) || !strings.Contains(err.Error(), c.cause) || !bytes.Equal(before, after) {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestAWriteByAnotherDuringARecoveryIsNotCutOff(t *testing.T) {
	data, ends := recorded(t, short)
	path := tempFile(t, data[:ends[4]+3])
	overwrite := func() { check(t, os.WriteFile(path, data, 0o600)) }
	_, _, err := journal.Open(path, calendar.NewManualClock(start), func(book.Event) { overwrite() })
	if err == nil || !strings.Contains(err.Error(), "another writer") || !bytes.Equal(readFile(path), data) {
		t.Errorf("got %v", err)
	}
}
