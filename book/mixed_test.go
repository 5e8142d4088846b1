package book_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/floor"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// mixed plays the floor's workload through the public API. The quote stands around the orders,
// and for every command the clock moves and the events are drained.
type mixed struct {
	venue
	fills  floor.Fills
	outbox []book.Event // if the events are read in place
}

func newMixed(t testing.TB) *mixed { return new(mixed).start(t) }

func newInPlace(t testing.TB) *mixed {
	m := new(mixed)
	return m.start(t, book.WithOutbox(&m.outbox))
}

func (m *mixed) start(t testing.TB, options ...book.Option) *mixed {
	m.venue = open(t, certificate, options...)
	m.given(m.Quote(firm("1000@99", "1000@101.01")))
	return m
}

func (m *mixed) see(e *book.Event, incoming trading.OrderID) {
	if e.Kind == book.Traded {
		m.fills.Add(uint64(e.Trade.Buyer.Order^e.Trade.Seller.Order^incoming), uint64(e.Trade.Quantity))
	}
}

func (m *mixed) play(commands []floor.Command) {
	b := m.Book
	for i := range commands {
		c := &commands[i]
		id, limit := trading.OrderID(c.ID), price.FromUnits((9901+int64(c.Level))*1_000_000)
		m.clock.Advance(time.Microsecond)
		var err error
		switch c.Op {
		case floor.Cancel:
			err = b.Cancel("BROKER", id)
		case floor.Modify:
			err = b.Modify(book.Change{Member: "BROKER", ID: id, Quantity: trading.Quantity(c.Qty + c.Filled), Price: limit})
		default:
			validity := [...]book.Validity{floor.Add: book.Day, floor.IOC: book.IOC}[c.Op]
			err = b.Submit(book.Order{Member: "BROKER", ID: id, Side: sideOf(c.Buy), Quantity: trading.Quantity(c.Qty), Price: limit, Validity: validity})
		}
		if err != nil {
			m.t.Fatal(err)
		}
		if m.outbox == nil {
			for e := range b.Events() {
				m.see(&e, id)
			}
			continue
		}
		for i := range m.outbox {
			m.see(&m.outbox[i], id)
		}
		m.outbox = m.outbox[:0]
	}
}

// sideOf compiles to no branch, which would be the harness's cost and not the book's.
func sideOf(isBuy bool) trading.Side {
	var n trading.Side
	if isBuy {
		n = 1
	}
	return sell - n
}

// scattered gives the commands IDs that look random, by a mixer that maps no two to one.
func scattered(commands []floor.Command) []floor.Command {
	commands = slices.Clone(commands)
	for i := range commands {
		id := commands[i].ID
		id = (id ^ id>>30) * 0xBF58476D1CE4E5B9
		id = (id ^ id>>27) * 0x94D049BB133111EB
		commands[i].ID = id ^ id>>31
	}
	return commands
}

func TestMixedGivesTheFloorsFills(t *testing.T) {
	commands := floor.Stream(1000, floor.WarmUp+floor.Timed)
	m := newMixed(t)
	m.play(commands)
	_, want := floor.Run(1000, commands, 0)
	same(t, floor.Fills{Count: 199577, Hash: 0x43748b83f4bb411b}, want) // the workload is the published one
	same(t, want, m.fills)

	commands = scattered(floor.Stream(20_000, 100_000))
	m = newInPlace(t)
	m.play(commands)
	_, want = floor.Run(20_000, commands, 0)
	same(t, want, m.fills)
}

// BenchmarkMixed times the book and then the floor on the same commands, and reports the ratio.
func BenchmarkMixed(b *testing.B) { benchmarkMixed(b, newMixed, slices.Clip) }

func BenchmarkRandomIDs(b *testing.B) { benchmarkMixed(b, newMixed, scattered) }
func BenchmarkInPlace(b *testing.B)   { benchmarkMixed(b, newInPlace, slices.Clip) }

func benchmarkMixed(b *testing.B, start func(testing.TB) *mixed, ids func([]floor.Command) []floor.Command) {
	for _, resting := range []int{1000, 100_000, 1_000_000} {
		var commands []floor.Command
		b.Run(fmt.Sprint("resting=", resting), func(b *testing.B) {
			b.StopTimer()
			if commands == nil {
				commands = ids(floor.Stream(resting, floor.WarmUp+floor.Timed))
			}
			var floorTime time.Duration
			for left, warm := b.N, resting+floor.WarmUp; left > 0; left -= floor.Timed {
				timed, m := min(left, floor.Timed), start(b)
				m.play(commands[:warm])
				runtime.GC()
				b.StartTimer()
				m.play(commands[warm : warm+timed])
				b.StopTimer()
				elapsed, fills := floor.Run(resting, commands[:warm+timed], timed)
				same(b, fills, m.fills)
				floorTime += elapsed
			}
			b.ReportMetric(float64(floorTime)/float64(b.N), "floor-ns/op")
			b.ReportMetric(float64(b.Elapsed())/float64(floorTime), "x-floor")
		})
	}
}

// BenchmarkLatency times each command from an empty book on, so the growth of the tables is in it.
// So are two readings of the system's clock, whose cost it reports as timer-ns.
func BenchmarkLatency(b *testing.B) {
	for _, resting := range []int{1000, 1_000_000} {
		b.Run(fmt.Sprint("resting=", resting), func(b *testing.B) {
			commands := floor.Stream(resting, floor.Timed)
			times, idle := make([]time.Duration, len(commands)), make([]time.Duration, 1001)
			for b.Loop() {
				m, epoch := newMixed(b), time.Now()
				for i := range commands {
					start := time.Since(epoch)
					m.play(commands[i : i+1])
					times[i] = time.Since(epoch) - start
				}
				for i := range idle {
					start := time.Since(epoch)
					idle[i] = time.Since(epoch) - start
				}
			}
			slices.Sort(times)
			slices.Sort(idle)
			b.ReportMetric(float64(times[len(times)/2]), "p50-ns")
			b.ReportMetric(float64(times[len(times)*999/1000]), "p99.9-ns")
			b.ReportMetric(float64(times[len(times)-1]), "worst-ns")
			b.ReportMetric(float64(idle[500]), "timer-ns")
		})
	}
}

// rfeCycle is an order, its RFE, the validation and the trade.
func rfeCycle(v venue) func() {
	quote, o := flagged("100000@99", "90000@101"), order("A", 1, buy, "1@101")
	left := trading.Quantity(0)
	return func() {
		if left == 0 {
			v.given(v.Quote(quote))
			left = quote.Ask.Quantity
		}
		v.clock.Advance(time.Microsecond)
		err := v.Submit(o)
		for e := range v.Events() {
			switch e.Kind {
			case book.RFEOpened:
				v.clock.Advance(time.Microsecond)
				err = v.Validate(e.RFE.Number)
			case book.Traded:
				left--
			default:
			}
		}
		if err != nil {
			v.t.Fatal(err)
		}
	}
}

func BenchmarkRFE(b *testing.B) {
	v := open(b, certificate)
	cycle := rfeCycle(v)
	for b.Loop() {
		cycle()
	}
	same(b, trading.TradeNumber(b.N), v.LastTrade())
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/floor.Unit(), "x-floor")
}

func TestNoAllocationInASteadyState(t *testing.T) {
	commands, m := floor.Stream(1000, 300_000), newMixed(t)
	m.play(commands[:200_000])
	commands = commands[200_000:]
	v, quotes := open(t, certificate), []trading.Quote{flagged("10@99", "10@101"), flagged("10@98", "10@101")}
	timed, fok, ioc := until(order("A", 1, buy, "1@100"), at("12:00")), with(order("A", 2, buy, "1@101"), book.FOK), with(order("B", 2, sell, "1@100"), book.IOC)
	for name, run := range map[string]func(){
		"orders": func() { m.play(commands[:1000]); commands = commands[1000:] },
		"RFEs":   rfeCycle(open(t, certificate)),
		"quotes, timers and each end of an RFE": func() {
			v.given(v.Quote(quotes[0]), v.Submit(timed), v.Submit(fok), v.Submit(ioc), v.Cancel("A", 2))
			v.given(v.Submit(fok))
			request, _ := v.RFE()
			v.given(v.ValidateWith(request.Number, quotes[1]), v.Submit(fok))
			v.clock.Advance(time.Second)
			v.given()
		},
	} {
		for range 20 {
			run()
		}
		if n := testing.AllocsPerRun(50, run); n != 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}

func heapInUse() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestMemoryPerOrder(t *testing.T) {
	const resting = 1_000_000
	before, v := heapInUse(), open(t, certificate)
	v.given(v.Quote(firm("1000@99", "1000@101")))
	o := order("A", 0, buy, "1@100")
	for n := range int64(resting) {
		o.ID, o.Price = o.ID+1, price.FromUnits((9901+n%100)*1_000_000)
		if err := v.Submit(o); err != nil {
			t.Fatal(err)
		}
		for range v.Events() {
		}
	}
	each := (heapInUse() - before) / resting
	if t.Log(each, "bytes an order"); each > 100 {
		t.Error("that is above 100")
	}
	runtime.KeepAlive(v)
}
