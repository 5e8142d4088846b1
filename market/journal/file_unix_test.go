//go:build unix && !aix && !solaris

package journal_test

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"testing"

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
