package hicert_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/trading"
)

// The files in testdata/v2 are one story in each format of version 2, and are never made again. If a test here
// fails, mend the code and not the file.
//
// The story has every command. Its journal was compacted in the middle of an RFE, and its snapshot is of that
// instant, with an amendment to come, a key, a standing declaration and events that had not been drained.
func stored(t *testing.T, name string) []byte { return []byte(read(t, "testdata/v2/"+name)) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func storedLines[T any](t *testing.T, name string) (values []T) {
	t.Helper()
	for line := range bytes.Lines(stored(t, name)) {
		var v T
		check(t, json.Unmarshal(line, &v))
		values = append(values, v)
	}
	return values
}

// wantTheEnd holds some events to be the last of the story's.
func wantTheEnd(t *testing.T, got []book.Event) {
	t.Helper()
	all := storedLines[book.Event](t, "events.jsonl")
	if len(got) < 30 || len(got) > len(all) {
		t.Fatalf("there are %d events, of the story's %d", len(got), len(all))
	}
	for i, want := range all[len(all)-len(got):] {
		a, _ := json.Marshal(want)
		if b, _ := json.Marshal(got[i]); !bytes.Equal(a, b) {
			t.Fatalf("got %s\nwant %s", b, a)
		}
	}
}

func playRecords(m *market.Market, clock *calendar.ManualClock, records []market.Record) (events []book.Event) {
	for _, r := range records {
		clock.Set(r.Time)
		_ = m.Apply(r.Command) // the events show what came of it
		for e := range m.Events() {
			events = append(events, e)
		}
	}
	return events
}

func TestRecordsOfVersion2GiveTheirEvents(t *testing.T) {
	records := storedLines[market.Record](t, "records.jsonl")
	for i, data := range storedLines[[]byte](t, "records.base64") {
		var r market.Record
		check(t, r.UnmarshalBinary(data))
		if r.String() != records[i].String() {
			t.Errorf("got %s\nwant %s", r, records[i])
		}
	}
	clock := calendar.NewManualClock(records[0].Time)
	m, err := market.New(clock, market.WithRevision(1))
	check(t, err)
	wantTheEnd(t, playRecords(m, clock, records))
}

func TestASnapshotOfVersion2GoesOn(t *testing.T) {
	const taken = 9 // records
	records := storedLines[market.Record](t, "records.jsonl")[taken:]
	clock := calendar.NewManualClock(records[0].Time)
	m, err := market.Restore(stored(t, "market.snapshot"), clock, market.WithRevision(1))
	check(t, err)
	wantTheEnd(t, playRecords(m, clock, records))
}

func TestAJournalOfVersion2Replays(t *testing.T) {
	var events []book.Event
	_, _, err := journal.Replay(bytes.NewReader(stored(t, "market.journal")), calendar.SystemClock{}, func(e book.Event) { events = append(events, e) })
	check(t, err)
	wantTheEnd(t, events)
}

func TestALogAndAReportOfVersion2Read(t *testing.T) {
	instruments, err := trading.ReadInstruments(bytes.NewReader(stored(t, "instruments.csv")))
	check(t, err)
	log, err := os.Open("testdata/v2/log.csv")
	check(t, err)
	defer func() { check(t, log.Close()) }()
	got, err := audit.Run(instruments, audit.Config{}, log)
	check(t, err)
	want := storedLines[audit.Report](t, "report.json")[0]
	figures := func(r *audit.Report) string {
		var text strings.Builder
		for _, d := range r.Days {
			fmt.Fprintln(&text, d.Date, d.ISIN, d.Presence, d.RFE, d.OTR, d.Gaps)
		}
		return text.String()
	}
	if len(got.Days) != 3 || len(got.Problems) > 0 || figures(got) != figures(&want) {
		t.Errorf("got %v\n%swant\n%s", got.Problems, figures(got), figures(&want))
	}
}
