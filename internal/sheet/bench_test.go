package sheet_test

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/internal/sheet"
)

var logColumns = []sheet.Column{
	{Name: "time", Kind: sheet.Dated, Required: true}, {Name: "isin", Required: true}, {Name: "member"},
	{Name: "event", Required: true}, {Name: "order"}, {Name: "side"}, {Name: "quantity", Kind: sheet.Number},
	{Name: "price", Kind: sheet.Number}, {Name: "trade"},
	{Name: "bid_quantity", Kind: sheet.Number}, {Name: "bid_price", Kind: sheet.Number},
	{Name: "ask_quantity", Kind: sheet.Number}, {Name: "ask_price", Kind: sheet.Number}, {Name: "detail"},
}

const logRows = 100_000

// logs returns the same quotes in three forms.
func logs() (forms [3]struct{ name, text string }) {
	var b strings.Builder
	b.WriteString("time,isin,member,event,order,side,quantity,price,trade,bid_quantity,bid_price,ask_quantity,ask_price,detail\n")
	for i := range logRows {
		fmt.Fprintf(&b, "2026-03-02 09:%02d:%02d.%03d,IT0005000010,SPECIALIST,quote,,,,,,%d,%d.%02d,1000,%d.125,rfe\n",
			i/60_000, i/1000%60, i%1000, 1+i*7919%5000, 1+i*31%120, i%100, 2+i*31%120)
	}
	quoted := `"` + strings.NewReplacer(",", `","`, "\n", "\"\n\"").Replace(b.String())
	forms[0].name, forms[0].text = "clean", b.String()
	forms[1].name, forms[1].text = "italian", strings.NewReplacer(
		",1000,", ";1.000;", ",", ";", ".", ",", "2026-03-02", "02/03/2026", "\n", "\r\n").Replace(b.String())
	forms[2].name, forms[2].text = "quoted", strings.TrimSuffix(quoted, `"`)
	return forms
}

func readQuote(r *sheet.Reader) int64 {
	return r.Time(0) + int64(len(r.Bytes(1))+len(r.Bytes(2))+r.Word(3, []string{"order", "quote"})+len(r.Bytes(13))) +
		r.Whole(9) + r.Price(10).Units() + r.Whole(11) + r.Price(12).Units()
}

func TestRowsDoNotAllocate(t *testing.T) {
	for _, form := range logs() {
		r, err := sheet.Open(strings.NewReader(form.text), logColumns)
		if err != nil {
			t.Fatal(err)
		}
		allocations := testing.AllocsPerRun(1, func() {
			for range logRows / 2 {
				if !r.Next() || readQuote(r) == 0 || r.Fault() != nil {
					t.Fatal(form.name, r.Err(), r.Fault())
				}
			}
		})
		if allocations > 10 {
			t.Errorf("%s: %v allocations in %d rows", form.name, allocations, logRows/2)
		}
	}
}

// BenchmarkLog sets encoding/csv, which only splits and is told to reuse its record, beside splitting, and beside
// splitting and parsing every cell.
func BenchmarkLog(b *testing.B) {
	for _, form := range logs() {
		run := func(name string, read func() (rows int)) {
			b.Run(form.name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					if rows := read(); rows != logRows {
						b.Fatalf("read %d rows", rows)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*logRows), "ns/row")
			})
		}
		run("csv", func() int {
			r := csv.NewReader(strings.NewReader(form.text))
			r.ReuseRecord = true
			if form.name == "italian" {
				r.Comma = ';'
			}
			for rows := -1; ; rows++ {
				if _, err := r.Read(); err != nil {
					return rows
				}
			}
		})
		for _, name := range []string{"split", "parse"} {
			run(name, func() (rows int) {
				r, err := sheet.Open(strings.NewReader(form.text), logColumns)
				for err == nil && r.Next() && (name == "split" || readQuote(r) != 0) && r.Fault() == nil {
					rows++
				}
				return rows
			})
		}
	}
}
