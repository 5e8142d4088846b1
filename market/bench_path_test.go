package market_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

const (
	batchSize   = 256
	roundQuotes = 8 * batchSize
)

// quoteAt returns a quote whose prices differ from those of the turn before.
func quoteAt(turn int) trading.Quote {
	mid := int64(10_000+turn%61) * 1_000_000
	return trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.FromUnits(mid - 50_000_000)},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.FromUnits(mid + 50_000_000)}, RFE: true,
	}
}

// A round sends roundQuotes quotes, reads their events, and returns how many said Quoted.
type round func() (quoted int)

func isQuoted(kind book.Kind) int {
	if kind == book.Quoted {
		return 1
	}
	return 0
}

// loneRound quotes on a lone book. It moves the clock and reads the events once for so many quotes.
func loneRound(b *testing.B, together int, inPlace bool) round {
	var outbox []book.Event
	var options []book.Option
	if inPlace {
		options = append(options, book.WithOutbox(&outbox))
	}
	clock := calendar.NewManualClock(open(b, market.Rules{}).Now())
	lone := must(book.New(certificate(isin(0)), clock, options...))
	return func() (quoted int) {
		for turn := 0; turn < roundQuotes; {
			clock.Advance(time.Microsecond)
			for end := turn + together; turn < end; turn++ {
				if err := lone.Quote(quoteAt(turn)); err != nil {
					b.Fatal(err)
				}
			}
			if inPlace {
				for i := range outbox {
					quoted += isQuoted(outbox[i].Kind)
				}
				outbox = outbox[:0]
				continue
			}
			for e := range lone.Events() {
				quoted += isQuoted(e.Kind)
			}
		}
		return quoted
	}
}

func (c *crowd) readQuoted(inPlace bool) (quoted int) {
	if inPlace {
		for e := range c.EventsInPlace() {
			quoted += isQuoted(e.Kind)
		}
		return quoted
	}
	for e := range c.Events() {
		quoted += isQuoted(e.Kind)
	}
	return quoted
}

// overLoneBook times the two in turns, so that a busy machine slows both, and compares their
// median rounds. One op is a round of each.
func overLoneBook(b *testing.B, lone, hosted round) {
	var spent [2][]time.Duration
	for b.Loop() {
		for i, r := range [...]round{lone, hosted} {
			start := time.Now()
			if quoted := r(); quoted != roundQuotes {
				b.Fatalf("%d quotes of %d were accepted", quoted, roundQuotes)
			}
			spent[i] = append(spent[i], time.Since(start))
		}
	}
	median := func(d []time.Duration) float64 {
		slices.Sort(d)
		return float64(d[len(d)/2]) / roundQuotes
	}
	b.ReportMetric(median(spent[0]), "book-ns/quote")
	b.ReportMetric(median(spent[1]), "market-ns/quote")
	b.ReportMetric(median(spent[1])/median(spent[0]), "x-book")
}

func eitherWayOfReading(b *testing.B, run func(b *testing.B, inPlace bool)) {
	b.Run("events=copied", func(b *testing.B) { run(b, false) })
	b.Run("events=in-place", func(b *testing.B) { run(b, true) })
}

// BenchmarkOneInstrument sends quotes singly. Making each command is counted.
func BenchmarkOneInstrument(b *testing.B) {
	eitherWayOfReading(b, func(b *testing.B, inPlace bool) {
		c, only := newCrowd(b, 1), isin(0)
		overLoneBook(b, loneRound(b, 1, inPlace), func() (quoted int) {
			for turn := range roundQuotes {
				c.clock.Advance(time.Microsecond)
				if err := c.Apply(market.Quote{ISIN: only, Member: "SPEC", Quote: quoteAt(turn)}); err != nil {
					b.Fatal(err)
				}
				quoted += c.readQuoted(inPlace)
			}
			return quoted
		})
	})
}

// BenchmarkBatch sends quotes to 100,000 instruments in random order. Putting a command in a batch
// allocates it, which is the sender's work, so the figure is given with that and without.
func BenchmarkBatch(b *testing.B) {
	c := newCrowd(b, 100_000)
	command := func(turn int) market.Command {
		return market.Quote{ISIN: c.visits[turn], Member: "SPEC", Quote: quoteAt(turn)}
	}
	ready, fresh := make([]market.Command, len(c.visits)), make([]market.Command, batchSize)
	for turn := range ready {
		ready[turn] = command(turn)
	}
	rounds := func(batch func(from int) []market.Command, inPlace bool) round {
		return func() (quoted int) {
			for range roundQuotes / batchSize {
				c.clock.Advance(time.Microsecond)
				c.ApplyBatch(batch(c.turn))
				c.turn = (c.turn + batchSize) % len(ready)
				quoted += c.readQuoted(inPlace)
			}
			return quoted
		}
	}
	run := func(name string, batch func(from int) []market.Command) {
		b.Run(name, func(b *testing.B) {
			eitherWayOfReading(b, func(b *testing.B, inPlace bool) {
				overLoneBook(b, loneRound(b, batchSize, inPlace), rounds(batch, inPlace))
			})
		})
	}
	readyBatch := func(from int) []market.Command { return ready[from : from+batchSize] }
	for warm, n := rounds(readyBatch, true), 0; n < 10*len(ready); { // until the samples are full
		n += warm()
	}
	run("commands=ready", readyBatch)
	run("commands=made", func(from int) []market.Command {
		for i := range fresh {
			fresh[i] = command(from + i)
		}
		return fresh
	})
}
