package market_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/floor"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// crowd is a market of many quoted instruments, which it visits in random order.
type crowd struct {
	venue
	visits []trading.ISIN
	turn   int
}

func newCrowd(t testing.TB, instruments int) *crowd {
	c := &crowd{venue: open(t, market.Rules{}), visits: make([]trading.ISIN, 1<<17)}
	for n := range instruments {
		c.given(market.List{Instrument: certificate(isin(n))}, flagged(isin(n), "1000@99", "90000@101"))
	}
	isins, random := c.ISINs(), rand.New(rand.NewPCG(1, 2))
	for i := range c.visits {
		c.visits[i] = isins[random.IntN(instruments)]
	}
	return c
}

func (c *crowd) next() trading.ISIN {
	c.clock.Advance(time.Microsecond)
	c.turn++
	return c.visits[c.turn%len(c.visits)]
}

func (c *crowd) requote() {
	isin := c.next()
	if err := c.Apply(market.Quote{ISIN: isin, Member: "SPEC", Quote: quoteAt(c.turn)}); err != nil {
		c.t.Fatal(err)
	}
	for range c.Events() {
	}
}

// trade is an order, its RFE, the validation and the trade.
func (c *crowd) trade() {
	err := c.Apply(market.Submit{ISIN: c.next(), Order: book.Order{Member: "A", ID: 1, Side: buy, Quantity: 1, Price: price.FromUnits(101e8)}})
	for e := range c.Events() {
		if e.Kind == book.RFEOpened {
			c.clock.Advance(time.Microsecond)
			err = c.Apply(market.Validate{ISIN: e.ISIN, Member: "SPEC", RFE: e.RFE.Number})
		}
	}
	if err != nil {
		c.t.Fatal(err)
	}
}

func benchmarkCrowd(b *testing.B, command func(*crowd)) {
	for _, instruments := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint("instruments=", instruments), func(b *testing.B) {
			c := newCrowd(b, instruments)
			for range 3 * instruments {
				command(c)
			}
			for b.Loop() {
				command(c)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/floor.Unit(), "x-floor")
		})
	}
}

func BenchmarkQuote(b *testing.B) { benchmarkCrowd(b, (*crowd).requote) }
func BenchmarkRFE(b *testing.B)   { benchmarkCrowd(b, (*crowd).trade) }

// BenchmarkListed trades the same 100 instruments among ever more that are idle. That tells the
// work that a command does from the cache misses of visiting them all.
func BenchmarkListed(b *testing.B) {
	for _, instruments := range []int{100, 100_000} {
		b.Run(fmt.Sprint("instruments=", instruments), func(b *testing.B) {
			c := newCrowd(b, instruments)
			for i := range c.visits {
				c.visits[i] = isin(i % 100 * (instruments / 100))
			}
			for b.Loop() {
				c.trade()
			}
		})
	}
}

func BenchmarkTimetable(b *testing.B) {
	const instruments = 100_000
	spent := map[string]time.Duration{}
	for b.Loop() {
		c := newCrowd(b, instruments)
		c.skipTo("2026-03-03 08:55")
		for range 10 {
			for _, isin := range c.ISINs() {
				c.given(flagged(isin, "1000@99", "1000@101"))
			}
		}
		for _, moment := range [][2]string{{"09:05", "open-ms"}, {"09:35", "refresh-ms"}, {"17:29"}, {"17:30", "close-ms"}} {
			start := time.Now()
			c.skipTo("2026-03-03 " + moment[0])
			spent[moment[1]] += time.Since(start)
		}
		start := time.Now()
		snapshot := must(c.Snapshot())
		spent["snapshot-ms"] += time.Since(start)
		start = time.Now()
		must(market.Restore(snapshot, c.clock))
		spent["restore-ms"] += time.Since(start)
	}
	delete(spent, "")
	for unit, d := range spent {
		b.ReportMetric(float64(d.Milliseconds())/float64(b.N), unit)
	}
}

// BenchmarkShards gives each of so many markets a goroutine. One op is a quote in each.
func BenchmarkShards(b *testing.B) {
	for _, shards := range []int{1, 2} {
		b.Run(fmt.Sprint("markets=", shards), func(b *testing.B) {
			var crowds []*crowd
			for range shards {
				crowds = append(crowds, newCrowd(b, 10_000))
			}
			b.ResetTimer()
			var wg sync.WaitGroup
			for _, c := range crowds {
				wg.Go(func() {
					for range b.N {
						c.requote()
					}
				})
			}
			wg.Wait()
			b.ReportMetric(float64(shards*b.N)/b.Elapsed().Seconds(), "quotes/s")
		})
	}
}

// A trade is kept, so the register grows now and then, which rounds down to nothing.
func TestNoAllocationInASteadyState(t *testing.T) {
	for name, command := range map[string]func(*crowd){"quotes": (*crowd).requote, "RFEs": (*crowd).trade} {
		c := newCrowd(t, 10)
		for range 1000 {
			command(c)
		}
		if n := testing.AllocsPerRun(1000, func() { command(c) }); n != 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}

func TestMemoryPerInstrument(t *testing.T) {
	const instruments = 20_000
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	m := newCrowd(t, instruments).Market
	runtime.GC()
	runtime.ReadMemStats(&after)
	each := (after.HeapAlloc - before.HeapAlloc) / instruments
	if t.Log(each, "bytes an instrument"); each > 2000 {
		t.Error("that is above 2 KB")
	}
	runtime.KeepAlive(m)
}
