package sheet_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/internal/sheet"
)

var kinds = []sheet.Column{
	{Name: "price", Kind: sheet.Number}, {Name: "whole", Kind: sheet.Number},
	{Name: "date", Kind: sheet.Dated}, {Name: "time", Kind: sheet.Dated}, {Name: "bool"}, {Name: "side"},
}

func value(r *sheet.Reader, col int) string {
	switch col {
	case 0:
		return r.Price(col).String()
	case 1:
		return fmt.Sprint(r.Whole(col))
	case 2:
		return r.Date(col).String()
	case 3:
		return time.Unix(0, r.Time(col)).UTC().Format("2006-01-02 15:04:05.999999999")
	case 4:
		return fmt.Sprint(r.Bool(col))
	}
	return fmt.Sprint(r.Word(col, []string{"buy", "sell"}))
}

// values reads every cell that is not empty. An ambiguous one is "?", and another fault is its text.
func values(t *testing.T, file string) string {
	t.Helper()
	r, err := sheet.Open(strings.NewReader(file), kinds)
	if err != nil {
		t.Fatal(err)
	}
	var all []string
	for r.Next() {
		for col := range kinds {
			if r.Empty(col) || r.Fault() != nil {
				continue
			}
			v := value(r, col)
			if fault := r.Fault(); fault != nil && errors.Is(fault, sheet.ErrAmbiguous) {
				v = "?"
			} else if fault != nil {
				v = fault.Err.Error()
			}
			all = append(all, v)
		}
	}
	return strings.Join(all, " ")
}

// TestCells has each cell alone between tabs, where nothing settles it. A want that starts with ! is in the fault.
func TestCells(t *testing.T) {
	for column, cases := range map[string]map[string]string{
		"price": {
			"2": "2.00", "2.05": "2.05", "2,05": "2.05", "0,003": "0.003", ".5": "0.50", "+5.": "5.00", "−1,5": "-1.50",
			"1.234,5": "1234.50", "1,234.5": "1234.50", "1 234,567": "1234.567", "1'234.5": "1234.50",
			"1.000.000": "1000000.00", "1000.125": "1000.125", "5E-7": "0.0000005", "1,234E+03": "1234.00",
			"2.500000000000000000000000": "2.50", "92233720368.54775807": "92233720368.54775807", "0e999": "0.00",
			"1.000": "?", "1,000": "?", "-12.345": "?",
			"92233720368.54775808": "!out of range", "99999999999": "!out of range", "1e99": "!out of range",
			"0.000000001": "!8 decimals", "0.30000000000000004": "!8 decimals",
			"1.2.3": "!not a number", "1,23.4": "!not a number", "1.234,567.8": "!not a number", "-": "!not a number",
			"1e": "!not a number", ".": "!not a number", "NaN": "!not a number", "1 2": "!not a number",
		},
		"whole": {
			"7": "7", "-7": "-7", "1000.0": "1000", "1.000,00": "1000", "1E3": "1000", "1 000": "1000", "1.500": "1500",
			"1,000,000": "1000000", "9223372036854775807": "9223372036854775807", "1.000": "?",
			"1.5": "!not a whole", "0.500": "!not a whole", "9223372036854775808": "!too large",
		},
		"date": {
			"2026-03-02": "2026-03-02", "2026/3/2": "2026-03-02", "20260302": "2026-03-02", "02.03.2026": "2026-03-02",
			"23/12/2026": "2026-12-23", "12/23/2026": "2026-12-23", "3/3/2026": "2026-03-03", "2-Mar-2026": "2026-03-02",
			"2 giugno 2026": "2026-06-02", "June 2, 2026": "2026-06-02", "2026-03-02 00:00:00": "2026-03-02",
			"01/02/2026": "?", "29/02/2026": "!not a day", "2026-13-01": "!not a day", "00/01/2026": "!not a day",
			"23/12/26": "!not a date", "46392": "!not a date", "2026-03-02 09:00": "!more than a date",
		},
		"time": {
			"2026-03-02 09:05:00": "2026-03-02 08:05:00", "2026-07-01T09:05:00.25": "2026-07-01 07:05:00.25",
			"23/12/2026 09.05.00,5": "2026-12-23 08:05:00.5", "23/12/2026 9:05": "2026-12-23 08:05:00",
			"12/23/2026 12:05:00 AM": "2026-12-22 23:05:00", "12/23/2026 1:05:00 PM": "2026-12-23 12:05:00",
			"2026-03-02T09:05:00.123456789Z": "2026-03-02 09:05:00.123456789",
			"2026-03-02 09:05:00 UTC":        "2026-03-02 09:05:00", "2026-07-01 09:05:00 CEST": "2026-07-01 07:05:00",
			"2026-03-02 09:05:00+05:30": "2026-03-02 03:35:00", "2026-03-02 09:05:00 -0500": "2026-03-02 14:05:00",
			"2026-03-02 09:05:00+01": "2026-03-02 08:05:00",
			// Summer time is from 01:00 UTC on 29 March to 01:00 UTC on 25 October.
			"2026-03-29 01:59:59": "2026-03-29 00:59:59", "2026-03-29 03:00:00": "2026-03-29 01:00:00",
			"2026-03-29 02:00:00": "!skips", "2026-03-29 02:59:59": "!skips",
			"2026-10-25 01:59:59": "2026-10-24 23:59:59", "2026-10-25 03:00:00": "2026-10-25 02:00:00",
			"2026-10-25 02:00:00": "?", "2026-10-25 02:59:59": "?", "2026-10-25 02:30:00+01:00": "2026-10-25 01:30:00",
			"01/02/2026 09:05": "?", "9999-01-01 09:05": "!outside the years", "2026-03-02": "!not a date and",
			"2026-03-02 24:00:00": "!not a date and", "2026-03-02 09:60:00": "!not a date and",
			"2026-03-02 09:05.30": "!not a date and", "2026-03-02 09:05:00 EST": "!not a date and",
			"2026-03-02 09:05:00.1234567891": "!not a date and", "2026-03-02 13:05 AM": "!not a date and",
		},
		"bool": {"yes": "true", "SÌ": "true", "VERO": "true", "1": "true", "No": "false", "0": "false", "2": "!neither"},
		"side": {"buy": "0", "SELL": "1", "hold": "!not one of buy, sell"},
	} {
		for text, want := range cases {
			got := values(t, "sep=\t\n"+column+"\n"+text+"\n")
			if cause, fault := strings.CutPrefix(want, "!"); got != want && (!fault || !strings.Contains(got, cause)) {
				t.Errorf("%s %q: got %q, want %q", column, text, got, want)
			}
		}
	}
}

func TestEvidence(t *testing.T) {
	for file, want := range map[string]string{
		"price,whole\n2.125,\"1,000\"":             "2.125 1000",
		"price;whole\n2,125;1.000":                 "2.125 1000",
		"price;whole\n2.125;":                      "?",
		"price,whole\n\"2,125\",":                  "?",
		"price,whole\n,1.000":                      "?",
		"price,whole\n2.125,1.500":                 "2.125 ?",
		"price,whole\n,1.500\n2.125,":              "1500 ?",
		"price\twhole\n\t1.500\n\t1.000":           "1500 1000",
		"price;whole\n2.125;\n2.5;":                "2.125 2.50",
		"price;whole\n2.125;\n2,5;":                "2125.00 2.50",
		"price,whole\n2.125,\n\"2,5\",":            "2125.00 2.50",
		"price;whole\n2.125;1.000.000":             "2125.00 1000000",
		"price;whole\n2.5;1.500":                   `2.50 "1.500" is not a whole number`,
		"price;whole\n2.5;\n2.125;\n2,5;":          "2.50 ? 2.50",
		"price;whole\n2,5;1.000\n;25.040":          "2.50 1000 25040",
		"price;note\n2.125;2.5":                    "?",
		"date,x\n01/02/2026,":                      "?",
		"date;x\n01/02/2026;":                      "2026-02-01",
		"date\tprice\n01/02/2026\t2,5":             "2.50 2026-02-01",
		"date,x\n01/02/2026,\n13/02/2026,":         "2026-02-01 2026-02-13",
		"date;x\n01/02/2026;\n01/13/2026;":         "2026-01-02 2026-01-13",
		"date\n01/02/2026\n13/01/2026\n01/13/2026": "? 2026-01-13 2026-01-13",
		"time\n2026-3-1 9:05\n2026-3-12 9:05":      "2026-03-01 08:05:00 2026-03-12 08:05:00",
	} {
		if got := values(t, file); got != want {
			t.Errorf("%q: got %q, want %q", file, got, want)
		}
	}
}

func TestLookahead(t *testing.T) {
	gap := func(size int) string { return strings.Repeat(";"+strings.Repeat("x", 1022)+"\n", size/1024) }
	near, far := gap(sheet.Lookahead-1024), gap(2*sheet.Lookahead)
	for i, c := range []struct{ rows, want string }{
		{"1.000;\n" + near + "2,5;", "1000.00 2.50"},
		{"1.000;\n" + far + "1.000;\n" + near + "2,5;", "? 1000.00 2.50"},
		{"1,000;\n" + far + "2.5;\n2.5;", "1.00 ? ?"},
	} {
		if got := values(t, "price;note\n"+c.rows); got != c.want {
			t.Errorf("%d: got %q, want %q", i, got, c.want)
		}
	}
}

func TestLookaheadLeavesTheRowAlone(t *testing.T) {
	r, err := sheet.Open(strings.NewReader("side,price\nbuy,1.000\n"+strings.Repeat("sell,2\n", 100_000)), kinds)
	if err != nil || !r.Next() {
		t.Fatal(err)
	}
	if side, p := r.Bytes(5), r.Price(0); string(side) != "buy" || p.String() != "1.00" {
		t.Errorf("got %s at %v", side, p)
	}
}
