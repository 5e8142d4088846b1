//go:build (unix && !aix && !solaris) || windows

package journal_test

import (
	"os"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market/journal"
)

func wantInUse(t *testing.T, path string) {
	t.Helper()
	if err := tryOpen(path); err == nil || !strings.Contains(err.Error(), "is in use") {
		t.Errorf("a second writer of %s: %v", path, err)
	}
}

func TestASecondWriterIsKeptOut(t *testing.T) {
	path := tempPath(t)
	j, _, clock := open(t, path)
	for _, s := range short {
		link := tempPath(t)
		check(t, os.Link(path, link))
		wantInUse(t, path)
		wantInUse(t, link)
		_ = os.Remove(path + ".lock") // Windows refuses
		wantInUse(t, path)
		play(t, j, clock, s)
		check(t, j.Compact())
	}
	check(t, j.Close())
	j, _, _ = open(t, path)
	wantState(t, j, short)
}

func TestASecondWriterIsKeptOutAtEveryStepOfACompaction(t *testing.T) {
	path, tries := tempPath(t), 0
	j, _, _ := open(t, path)
	journal.WatchDisk(t, func(string, string) error {
		if tries++; tries < 10 { // one that got in would come here too
			_ = os.Remove(path + ".lock") // Windows refuses
			wantInUse(t, path)
		}
		return nil
	})
	check(t, j.Compact())
	if tries < 2 {
		t.Errorf("only %d tries", tries)
	}
}

func TestAPanicInTheCallbackLetsGoOfTheJournal(t *testing.T) {
	data, _ := recorded(t, short)
	path := tempFile(t, data)
	func() {
		defer func() {
			if cause := recover(); cause != "the host's" {
				t.Errorf("the panic is %v", cause)
			}
		}()
		_, _, _ = journal.Open(path, calendar.NewManualClock(start), func(book.Event) { panic("the host's") })
	}()
	j, _, _ := open(t, path)
	wantState(t, j, short)
}
