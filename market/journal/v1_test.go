package journal_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

const v1Journal = "testdata/v1.journal"

func readFile(path string) []byte { return must(os.ReadFile(path)) }

// Every later release must open this file. If it fails to, mend the code and not the file.
func TestVersion1StillOpens(t *testing.T) {
	data := readFile(v1Journal)
	for kind := range strings.FieldsSeq(`submit modify cancel cancel-all filter-self-trades quote validate validate-with unquote
		set-agreement list delist knock-out redeem postpone set-price notify stress exempt halt resume mistrade wait`) {
		if !bytes.Contains(data, []byte(`"type":"`+kind+`"`)) {
			t.Errorf("it has no %s command", kind)
		}
	}
	if !bytes.Equal(framed(payloads(data)...), data) {
		t.Error("it is not framed as the format says")
	}

	got, recovery, err := replayed(data)
	check(t, err)
	var text strings.Builder
	for _, e := range got.Events {
		fmt.Fprintln(&text, e.Seq, calendar.DateOf(e.Time), e)
	}
	if diff := cmp.Diff(string(readFile("testdata/v1.events")), text.String()); diff != "" || recovery != (journal.Recovery{Records: 38}) {
		t.Errorf("%+v, events (-want +got):\n%s", recovery, diff)
	}

	j, _, _ := open(t, tempFile(t, data))
	if terms := must(j.Obligations(call)); terms.Agreement != trading.MiFID || terms.MinQuantity != 250 {
		t.Errorf("terms %+v, want MiFID and half of 500", terms)
	}
}

// goOnFrom opens a copy of a journal of version 1, and wants the events that were acknowledged when
// it was written. It then plays steps, and wants a replay of the file to give the old and the new.
func goOnFrom(t *testing.T, name string, steps ...step) (later []string) {
	t.Helper()
	path, clock := tempFile(t, readFile("testdata/"+name+".journal")), calendar.NewManualClock(start)
	var events []book.Event
	j, _, err := journal.Open(path, clock, func(e book.Event) { events = append(events, e) })
	check(t, err)
	var lines bytes.Buffer
	for _, e := range events {
		check(t, json.NewEncoder(&lines).Encode(e))
	}
	if diff := cmp.Diff(string(readFile("testdata/"+name+".events")), lines.String()); diff != "" {
		t.Fatalf("(-acknowledged +replayed):\n%s", diff)
	}
	for _, e := range play(t, j, clock, steps...) {
		events, later = append(events, e), append(later, e.Summary())
	}
	wantReplay(t, readFile(path), outcome{events, must(j.Snapshot())})
	check(t, j.Close())
	if version := readFile(path)[4]; version != 2 {
		t.Errorf("the file is at version %d, which would let the older release write to it", version)
	}
	return later
}

func wantAmong(t *testing.T, got []string, want ...string) {
	t.Helper()
	for _, line := range want {
		if !slices.Contains(got, line) {
			t.Errorf("no %q in %q", line, got)
		}
	}
}

// The journal has GAMMA's order trading ahead of the validated quote. It then uses that order's ID
// again, which a corrected replay would refuse, and busts the trade.
func TestAnOldJournalKeepsItsWrongTradeAndGoesOnCorrected(t *testing.T) {
	flagged := func(bid, ask string) trading.Quote {
		q := quote(call, true).Quote
		q.Bid.Price, q.Ask.Price = price.MustParse(bid), price.MustParse(ask)
		return q
	}
	sell := buy(call, 12, "2.06")
	sell.Order.Side = trading.Sell
	wantAmong(t, goOnFrom(t, "v1-priority",
		step{at(2, "11:00"), market.Quote{ISIN: call, Member: "SPEC", Quote: flagged("1.95", "2.10")}},
		step{at(2, "11:00"), sell},
		step{at(2, "11:00"), market.Quote{ISIN: call, Member: "SPEC", Quote: flagged("1.95", "2.05")}},
		step{at(2, "11:00"), buy(call, 13, "2.06")},
		step{at(2, "11:00"), market.ValidateWith{ISIN: call, Member: "SPEC", RFE: 2, Quote: flagged("2.06", "2.08")}},
	), "trade 2 100@2.06 buy=quote sell=ALFA/12")
}

// The journal trades an instrument that was listed under a halt, and one past its delisting day. It
// lists one under stress, and has a knock-out after settlement.
func TestAnOldJournalKeepsItsOtherFaults(t *testing.T) {
	wantAmong(t, goOnFrom(t, "v1-faults",
		step{at(19, "11:00"), list(trading.MustParseISIN("IT00HICERT04"), trading.Put)},
		step{at(19, "11:00"), market.KnockOut{ISIN: bull, At: at(2, "10:00")}},
	), "stress on", "too-late trade 1 10@2.01 buy=ALFA/1 sell=quote knock-out")
}
