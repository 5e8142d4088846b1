package audit_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

// busy writes a day at 400 rows a second in 1,000 instruments: of 100 rows, 88 are quotes, and the others
// are orders, with their cancellations or, if there are trades, fills.
func busy(w io.Writer, instruments []trading.Instrument, rows int, trades bool) {
	fmt.Fprint(w, header)
	open := calendar.NewDate(2026, 3, 2).At(calendar.NewTimeOfDay(9, 5, 0))
	for n := 0; n < rows; n++ {
		start := open.Add(time.Duration(n)*2500*time.Microsecond).Format("2006-01-02 15:04:05.000,") + instruments[n*7919%len(instruments)].ISIN.String()
		fmt.Fprintf(w, "%s,SPEC,quote,,,,,,5000,1.9%d,5000,2.05,rfe\n", start, n%10)
		switch {
		case n%100 == 0 && trades:
			fmt.Fprintf(w, "%[1]s,ALFA,order,o%[2]d,buy,100,2.05,,,,,,\n%[1]s,SPEC,rfe,,,,,,,,,,validated\n"+
				"%[1]s,ALFA,fill,o%[2]d,buy,100,2.05,%[3]d,,,,,\n%[1]s,SPEC,fill,,sell,100,2.05,%[3]d,,,,,\n", start, n, n+1)
			n += 4
		case n%20 == 0:
			fmt.Fprintf(w, "%[1]s,ALFA,order,o%[2]d,buy,100,2.00,,,,,,\n%[1]s,ALFA,cancel,o%[2]d,,,,,,,,,ioc\n", start, n)
			n += 2
		}
	}
}

func thousand() []trading.Instrument {
	instruments := make([]trading.Instrument, 1000)
	for n := range instruments {
		instruments[n] = call
		instruments[n].ISIN, _ = trading.CompleteISIN(fmt.Sprintf("IT00SIM%04d", n))
	}
	return instruments
}

// BenchmarkRun reports the audit's speed over that at which encoding/csv only reads the same million rows.
func BenchmarkRun(b *testing.B) {
	var file bytes.Buffer
	instruments := thousand()
	busy(&file, instruments, 1_000_000, true)
	var reading, auditing time.Duration
	var rows int64
	for b.Loop() {
		began := time.Now()
		plain := csv.NewReader(bytes.NewReader(file.Bytes()))
		plain.ReuseRecord = true
		for _, err := plain.Read(); err == nil; _, err = plain.Read() {
			rows++
		}
		turn := time.Now()
		r, err := audit.Run(instruments, audit.Config{}, bytes.NewReader(file.Bytes()))
		reading, auditing = reading+turn.Sub(began), auditing+time.Since(turn)
		ok(b, err)
		same(b, []audit.Problem{}, r.Problems)
	}
	b.ReportMetric(float64(auditing)/float64(rows), "ns/row")
	b.ReportMetric(float64(reading)/float64(auditing), "x-csv-speed")
}

func TestMemoryDoesNotFollowTheRows(t *testing.T) {
	instruments := thousand()
	heapAtTheEnd := func(rows int) (heap uint64) {
		r, w := io.Pipe()
		go func() {
			busy(w, instruments, rows, false)
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heap = stats.HeapAlloc
			_ = w.Close() // which cannot fail
		}()
		_, err := audit.Run(instruments, audit.Config{}, r)
		ok(t, err)
		return heap
	}
	if few, many := heapAtTheEnd(30_000), heapAtTheEnd(150_000); many > few+500_000 { // which is 4 bytes a row
		t.Errorf("the heap grew from %d to %d bytes", few, many)
	}
}
