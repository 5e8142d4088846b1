package live_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/trading"
)

const senders = 256

// syncsASecond measures the disk by itself, with appends the size of one record.
func syncsASecond(b *testing.B) float64 {
	f := must(os.Create(filepath.Join(b.TempDir(), "probe")))
	began, n := time.Now(), 0
	for ; time.Since(began) < time.Second; n++ {
		must(f.Write(make([]byte, 64)))
		must(0, f.Sync())
	}
	must(0, f.Close())
	return float64(n) / time.Since(began).Seconds()
}

func running(b *testing.B, instruments int) (*live.Market, []trading.ISIN) {
	j, _ := onDisk(b, instruments)
	isins := j.ISINs()
	m := must(live.Start(j))
	b.Cleanup(func() { _ = m.Close() })
	return m, isins
}

// load has so many goroutines send quotes while during runs, at a total rate or, with 0, as fast as they
// can. It returns how long each quote took from Apply to its answer, in rising order, and their rate.
func load(m *live.Market, isins []trading.ISIN, goroutines int, rate float64, during func()) (waits []time.Duration, perSecond float64) {
	var (
		wg    sync.WaitGroup
		over  atomic.Bool
		each  = make([][]time.Duration, goroutines)
		began = time.Now()
	)
	for g := range goroutines {
		wg.Go(func() {
			for turn := g; !over.Load(); turn += goroutines {
				if rate > 0 {
					time.Sleep(time.Until(began.Add(time.Duration(float64(turn) / rate * float64(time.Second)))))
				}
				sent := time.Now()
				must(0, m.Apply(context.Background(), requote(isins[turn*7919%len(isins)], turn)))
				each[g] = append(each[g], time.Since(sent))
			}
		})
	}
	during()
	over.Store(true)
	wg.Wait()
	elapsed := time.Since(began)
	waits = slices.Concat(each...)
	slices.Sort(waits)
	return waits, float64(len(waits)) / elapsed.Seconds()
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// BenchmarkDurable sends quotes through a journal in TMPDIR, which must be on a real disk.
func BenchmarkDurable(b *testing.B) {
	m, isins := running(b, 1000)
	seconds := func() { time.Sleep(2 * time.Second) }
	for b.Loop() {
		syncs := syncsASecond(b)
		_, lone := load(m, isins, 1, 0, seconds)
		_, peak := load(m, isins, senders, 0, seconds)
		b.ReportMetric(syncs, "syncs/s")
		b.ReportMetric(lone/syncs, "lone-x-syncs")
		b.ReportMetric(peak, "peak/s")
		b.ReportMetric(peak/syncs, "peak-x-syncs")
		for _, share := range []int{10, 50} {
			waits, _ := load(m, isins, senders, peak*float64(share)/100, seconds)
			b.ReportMetric(milliseconds(waits[len(waits)/2]), fmt.Sprintf("p50-ms-at-%d%%", share))
			b.ReportMetric(milliseconds(waits[len(waits)*999/1000]), fmt.Sprintf("p99.9-ms-at-%d%%", share))
		}
	}
}

// BenchmarkLongestWait sends 2,000 durable quotes a second while 100,000 instruments are walked.
func BenchmarkLongestWait(b *testing.B) {
	m, isins := running(b, 100_000)
	for name, during := range map[string]func(){
		"idle":    func() { time.Sleep(time.Second) },
		"compact": func() { must(0, m.Compact(b.Context())) },
		"picture": func() { must(m.Picture(b.Context(), "SPEC")) },
		"report":  func() { must(m.Report(b.Context())) },
	} {
		b.Run(name, func(b *testing.B) {
			var longest time.Duration
			for b.Loop() {
				waits, _ := load(m, isins, 16, 2000, during)
				longest = max(longest, waits[len(waits)-1])
			}
			b.ReportMetric(milliseconds(longest), "longest-ms")
		})
	}
}
