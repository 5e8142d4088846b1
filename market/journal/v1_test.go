package journal_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/trading"
)

const v1Journal = "testdata/v1.journal"

func readFile(path string) []byte { return must(os.ReadFile(path)) }

// Every later release must open this file. If it fails to, mend the code and not the file.
func TestVersion1StillOpens(t *testing.T) {
	if _, err := os.Stat(v1Journal); errors.Is(err, fs.ErrNotExist) {
		data, _ := recorded(t, long())
		check(t, os.WriteFile(v1Journal, data, 0o600))
		t.Error(v1Journal, "was absent, and has been written by this release")
	}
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
