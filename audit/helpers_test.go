package audit_test

import (
	"io"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/audit"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

const header = "time,isin,member,event,order,side,quantity,price,trade,bid_quantity,bid_price,ask_quantity,ask_price,detail\n"

// call trades from 09:05 to 17:30, which is 505 minutes, and may have a spread of 20%.
var call = trading.Instrument{
	ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call, Reference: price.MustParse("2.00"), Specialist: "SPEC", RFE: true,
}

type failer interface {
	Helper()
	Fatal(...any)
}

func ok(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t failer, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatal("-want +got:\n" + diff)
	}
}

// log turns short lines into a file. Each is "DAY TIME MEMBER EVENT" and then the event's cells, with a dash
// for an empty one, on days of March 2026 unless the day is a whole date.
func log(lines ...string) io.Reader {
	places := map[string][]int{
		"order": {4, 5, 6, 7}, "modify": {4, 6, 7}, "cancel": {4, 13}, "fill": {4, 5, 6, 7, 8}, "bust": {8},
		"quote": {9, 10, 11, 12, 13}, "reference": {7},
	}
	text := header
	for _, line := range lines {
		words, cells := strings.Fields(line), make([]string, 14)
		if len(words[0]) == 2 {
			words[0] = "2026-03-" + words[0]
		}
		cells[0], cells[1], cells[2], cells[3] = words[0]+" "+words[1]+":00", call.ISIN.String(), words[2], words[3]
		if at := places[words[3]]; at == nil {
			cells[13] = strings.Join(words[4:], " ")
		} else {
			for i, word := range words[4:] {
				cells[at[i]] = word
			}
		}
		for i := range cells {
			if cells[i] == "-" {
				cells[i] = ""
			}
		}
		text += strings.Join(cells, ",") + "\n"
	}
	return strings.NewReader(text)
}

func run(t failer, logs ...io.Reader) *audit.Report {
	t.Helper()
	r, err := audit.Run([]trading.Instrument{call}, audit.Config{}, logs...)
	ok(t, err)
	return r
}

// figures returns the report's CSV without its header, the ISIN and the columns after traded.
func figures(t failer, r *audit.Report) (rows []string) {
	t.Helper()
	var out strings.Builder
	ok(t, r.WriteCSV(&out))
	for _, line := range strings.Split(strings.TrimSpace(out.String()), "\n")[1:] {
		cells := strings.Split(line, ",")
		rows = append(rows, cells[0][8:]+" "+strings.Join(cells[2:8], ","))
	}
	return rows
}
