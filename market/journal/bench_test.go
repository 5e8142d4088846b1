package journal_test

import (
	"bytes"
	"io"
	"iter"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// BenchmarkRecordAndReplay takes turns at applying, recording and replaying the same quotes, one
// instrument's, sent singly and in batches. Each reads every event with Events, or its callback.
func BenchmarkRecordAndReplay(b *testing.B) {
	const quotes = 100_000
	isin, clock := trading.MustParseISIN("IT00HICERT04"), new(calendar.ManualClock)
	fresh := func() *market.Market {
		clock.Set(at(2, "10:00"))
		m := must(market.New(clock))
		check(b, m.Apply(list(isin, trading.Call)))
		return m
	}
	requote := func(turn int) market.Quote {
		clock.Advance(time.Microsecond)
		mid := int64(200+turn%7) * 1_000_000
		return market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
			Bid: trading.QuoteSide{Quantity: 1000, Price: price.FromUnits(mid - 1_000_000)},
			Ask: trading.QuoteSide{Quantity: 1000, Price: price.FromUnits(mid + 1_000_000)},
		}}
	}
	record := func(to io.Writer) {
		j := must(journal.New(to, fresh()))
		for turn := range quotes {
			must(0, j.Apply(requote(turn)))
			for range j.Events() {
			}
		}
	}
	var stored bytes.Buffer
	record(&stored)
	var applying, recording, replaying, batches, recordingBatches []float64
	inBatches := func(apply func([]market.Command) []error, events iter.Seq[book.Event]) {
		batch := make([]market.Command, 250)
		for turn := 0; turn < quotes; turn += len(batch) {
			for i := range batch {
				batch[i] = requote(turn + i)
			}
			must(0, apply(batch)[0])
			for range events {
			}
		}
	}
	timed := func(times *[]float64, f func()) {
		began := time.Now()
		f()
		*times = append(*times, float64(time.Since(began))/quotes)
	}
	for b.Loop() {
		timed(&applying, func() {
			m := fresh()
			for turn := range quotes {
				must(0, m.Apply(requote(turn)))
				for range m.Events() {
				}
			}
		})
		timed(&recording, func() { record(io.Discard) })
		timed(&batches, func() {
			m := fresh()
			inBatches(m.ApplyBatch, m.Events())
		})
		timed(&recordingBatches, func() {
			j := must(journal.New(io.Discard, fresh()))
			inBatches(j.ApplyBatch, j.Events())
		})
		timed(&replaying, func() {
			_, _, err := journal.Replay(bytes.NewReader(stored.Bytes()), clock, func(book.Event) {})
			check(b, err)
		})
	}
	median := func(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }
	b.ReportMetric(median(applying), "apply-ns")
	b.ReportMetric(median(recording)/median(applying), "record-x-apply")
	b.ReportMetric(median(recordingBatches)/median(batches), "record-batch-x-apply-batch")
	b.ReportMetric(median(recordingBatches)/median(applying), "record-batch-x-apply")
	b.ReportMetric(median(replaying)/median(applying), "replay-x-apply")
	b.ReportMetric(float64(stored.Len())/quotes, "bytes/quote")
}
