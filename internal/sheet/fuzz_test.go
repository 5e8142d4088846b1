package sheet_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/hicert-go/hicert/internal/sheet"
	"github.com/hicert-go/hicert/price"
)

// FuzzCells holds that any file gives UTF-8 on lines that go forward, and that a price written with a decimal
// point and four or more decimals is what price.Parse makes of it.
func FuzzCells(f *testing.F) {
	f.Add("1.234,5;1.000;01/02/2026;2026-03-02 09:05:00.5+01:00;sì;buy\r\n\"2\"\"\";1E3;2 mar 2026;1/13/2026 9.05 PM")
	f.Add("2.0055\n-0.00000001\n\xe0\xa0")
	f.Fuzz(func(t *testing.T, rows string) {
		for _, head := range []string{"", "price;whole;date;time;bool;side\n"} {
			r, err := sheet.Open(strings.NewReader(head+rows), kinds)
			for line := 0; err == nil && r.Next(); line = r.Line() {
				for col := range kinds {
					if value(r, col); !utf8.Valid(r.Bytes(col)) || r.Line() <= line {
						t.Fatalf("line %d after %d has %q", r.Line(), line, r.Bytes(col))
					}
				}
				_, decimals, _ := strings.Cut(string(r.Bytes(0)), ".")
				want, err := price.Parse(string(r.Bytes(0)))
				if got := r.Price(0); err == nil && len(decimals) > 3 && r.Fault() == nil && got != want {
					t.Fatalf("got %v, want %v", got, want)
				}
			}
		}
	})
}

// FuzzSplit compares the cells with those of encoding/csv, where that reads the file.
func FuzzSplit(f *testing.F) {
	f.Add("one,two,three\n\"x,\"\"\ny\",,z\n,,\n1234567,12345678,123456789\n")
	f.Fuzz(func(t *testing.T, rows string) {
		file := "a,b,c\n" + rows
		all, err := csv.NewReader(strings.NewReader(file)).ReadAll()
		if err != nil || len(rows) > sheet.MaxLine || strings.ContainsFunc(rows, func(c rune) bool {
			return c >= utf8.RuneSelf || c <= ' ' && c != '\n'
		}) {
			t.Skip()
		}
		var got, want []string
		for _, row := range all {
			if strings.TrimSpace(strings.Join(row, "")) != "" && !slices.Equal(row, all[0]) {
				want = append(want, strings.TrimSpace(row[0]), strings.TrimSpace(row[1]), strings.TrimSpace(row[2]))
			}
		}
		r, err := sheet.Open(strings.NewReader(file), []sheet.Column{{Name: "a"}, {Name: "b"}, {Name: "c"}})
		if err != nil {
			t.Fatal(err)
		}
		for r.Next() && r.Fault() == nil {
			got = append(got, string(r.Bytes(0)), string(r.Bytes(1)), string(r.Bytes(2)))
		}
		if !slices.Equal(got, want) || r.Err() != nil {
			t.Fatalf("got %q, %v; want %q", got, r.Err(), want)
		}
	})
}
