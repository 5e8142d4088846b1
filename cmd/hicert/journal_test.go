package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/logfile"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

func succeeds[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// waits returns a journal of four records, at 10:01 to 10:04, and its size at the start and after each.
func waits(options ...market.Option) (data []byte, ends []int) {
	var w bytes.Buffer
	clock := calendar.NewManualClock(time.Date(2026, time.March, 2, 10, 0, 0, 0, calendar.Rome()))
	j := succeeds(journal.New(&w, succeeds(market.New(clock, options...))))
	for range 4 {
		ends = append(ends, w.Len())
		clock.Advance(time.Minute)
		succeeds(0, j.Apply(market.Wait{}))
	}
	return w.Bytes(), append(ends, w.Len())
}

func wiped(data []byte, from, to int) []byte {
	return slices.Concat(data[:from], make([]byte, to-from), data[to:])
}

// onJournal runs a command in a new directory, where data is the file "j", which must not change.
func onJournal(t *testing.T, data []byte, args string, wantStatus int, want ...string) (stdout string) {
	t.Helper()
	t.Chdir(t.TempDir())
	succeeds(0, os.WriteFile("j", data, 0o600))
	status, stdout, stderr := hicert(string(data), strings.Fields("journal "+args)...)
	if status != wantStatus || slices.ContainsFunc(want, func(text string) bool { return !strings.Contains(stdout+stderr, text) }) {
		t.Errorf("%s exits %d, want %d and %q:\n%s%s", args, status, wantStatus, want, stdout, stderr)
	}
	if !bytes.Equal(succeeds(os.ReadFile("j")), data) {
		t.Errorf("%s changed the original", args)
	}
	return stdout
}

func wantCopy(t *testing.T, want []byte) {
	t.Helper()
	if got := succeeds(os.ReadFile("copy")); !bytes.Equal(got, want) {
		t.Errorf("the copy has %d bytes, want the first %d", len(got), len(want))
	}
	j, recovery, err := journal.Open("copy", new(calendar.ManualClock), nil)
	if err != nil || recovery.Torn != 0 || j.Close() != nil {
		t.Errorf("the copy opens with %+v, %v", recovery, err)
	}
}

func TestJournalVerify(t *testing.T) {
	data, ends := waits()
	sound := fmt.Sprintf("sound: %d bytes, a snapshot and 4 records, the last at 2026-03-02T10:04:00+01:00\n", len(data))
	onJournal(t, data, "verify j", 0, sound+"replayed: with no difference")
	onJournal(t, data, "verify -", 0, sound)
	onJournal(t, data[:ends[3]+5], "verify j", 0, "3 records", fmt.Sprint("torn: 5 bytes from byte ", ends[3]))
	onJournal(t, wiped(data, ends[1], ends[2]), "verify j", 1, "1 record,", fmt.Sprint("j: record 2, at byte ", ends[1]))
	onJournal(t, []byte("a letter"), "verify j", 1, "does not start like a journal")
	onJournal(t, slices.Concat([]byte("HCJL\x09"), data[5:]), "verify j", 2, "version 9")
	other, _ := waits(market.WithRules(market.Rules{SettlementDays: 1}))
	onJournal(t, other, "verify j", 0, "4 records", "not replayed")
}

func TestJournalPrint(t *testing.T) {
	data, ends := waits()
	var lines []string
	for minute := 1; minute <= 4; minute++ {
		lines = append(lines, fmt.Sprintf(`{"time":"2026-03-02T10:0%d:00+01:00","type":"wait","command":{}}`+"\n", minute))
	}
	for records, got := range map[int]string{
		4: onJournal(t, data, "print j", 0),
		3: onJournal(t, data[:len(data)-1], "print j", 0, "torn"),
		1: onJournal(t, wiped(data, ends[1], ends[2]), "print j", 1, "record 2"),
	} {
		if want := strings.Join(lines[:records], ""); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestJournalRepair(t *testing.T) {
	data, ends := waits()
	onJournal(t, data, "repair j copy", 0, "left out: nothing")
	wantCopy(t, data)
	onJournal(t, data[:ends[3]+5], "repair j copy", 0, fmt.Sprintf("left out: 5 bytes from byte %d, an unfinished", ends[3]))
	wantCopy(t, data[:ends[3]])
	onJournal(t, wiped(data, ends[1], ends[2])[:ends[3]+5], "repair j copy", 0, "wrote copy", "1 record,", fmt.Sprintf(
		`left out: %d bytes from byte %d, which may have been acknowledged
  at byte %[2]d: %d bytes that cannot be read
  at byte %d: 2026-03-02 10:03:00 wait {}
  at byte %d: 5 bytes that cannot be read
replayed`, ends[3]+5-ends[1], ends[1], ends[2]-ends[1], ends[2], ends[3]))
	wantCopy(t, data[:ends[1]])

	onJournal(t, wiped(data, 20, 30), "repair j copy", 1, "nothing can be recovered")
	if _, err := os.Stat("copy"); err == nil {
		t.Error("there is a copy of a journal with no snapshot")
	}
}

func TestJournalRepairAtEveryByte(t *testing.T) {
	data, ends := waits()
	for i, start := range ends[:4] {
		for at := start; at < ends[i+1]; at++ {
			data[at] ^= 3
			if out := onJournal(t, data, "repair j copy", 0); strings.Count(out, "wait {}") != 3-i {
				t.Fatalf("byte %d:\n%s", at, out)
			}
			wantCopy(t, data[:start])
			data[at] ^= 3
		}
	}
}

func TestJournalOfVersion1(t *testing.T) {
	data := succeeds(os.ReadFile("../../market/journal/testdata/v1.journal"))
	onJournal(t, data, "verify j", 0, "38 records", "replayed: with")
	if out := onJournal(t, data, "print j", 0); strings.Count(out, "\n") != 38 {
		t.Errorf("got %s", out)
	}
	first := bytes.Index(data, []byte(`{"time"`))
	if out := onJournal(t, wiped(data, first+5, first+9), "repair j copy", 0, "0 records"); strings.Count(out, ": 2026-") != 37 {
		t.Errorf("got %s", out)
	}
	wantCopy(t, data[:first-16])
}

// written returns a journal with one write of two records, whose digests are wrong.
func written(change func(records []byte) []byte) (data []byte, head int) {
	var file bytes.Buffer
	w, now := logfile.Writer{To: &file}, time.Date(2026, time.March, 2, 10, 0, 0, 0, calendar.Rome())
	succeeds(0, w.Head(succeeds(succeeds(market.New(calendar.NewManualClock(now))).Snapshot()), nil))
	head = file.Len()
	record := succeeds(logfile.AppendRecord(nil, market.Record{Time: now, Command: market.Wait{}}, 12345))
	succeeds(0, w.Records(change(slices.Concat(record, record))))
	return file.Bytes(), head
}

func TestJournalWithSoundChecksums(t *testing.T) {
	data, _ := written(slices.Clone)
	onJournal(t, data, "verify j", 1, "2 records", "differs from what was acknowledged")
	onJournal(t, data, "repair j copy", 1, "left out: nothing", "differs from what was acknowledged")

	data, head := written(func(records []byte) []byte { return records[:len(records)-1] })
	onJournal(t, data, "repair j copy", 0, "0 records", "record 2", "10:00:00 wait {}")
	wantCopy(t, data[:head])
}

func TestJournalBadArguments(t *testing.T) {
	data, _ := waits()
	for _, args := range []string{"", "verify", "verify j j", "repair j", "repair j -", "mend j"} {
		onJournal(t, data, args, 2, "journal takes")
	}
	onJournal(t, data, "verify missing", 2, "missing")
	onJournal(t, data, "verify .", 2)
	onJournal(t, data[:len(data)-1], "repair j j", 2, "no copy is written")
	onJournal(t, data, "repair j "+filepath.Join("missing", "copy"), 2, "no copy is written")
	onJournal(t, data, "--help", 0, "journal repair FILE COPY")
}
