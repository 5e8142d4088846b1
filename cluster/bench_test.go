package cluster

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// BenchmarkCluster has 256 senders quote 1,000 instruments on three nodes, which sync their logs. The same
// entries then go through three bare raft nodes, and "of-bare" is the first rate over the second.
func BenchmarkCluster(b *testing.B) {
	b.Run("quotes", func(b *testing.B) { benchmarkCluster(b, false, 1) })
	b.Run("keyed", func(b *testing.B) { benchmarkCluster(b, true, 1) })
	b.Run("quotes-by-16", func(b *testing.B) { benchmarkCluster(b, false, 16) })
}

// benchmarkCluster has each sender send size commands at a time.
func benchmarkCluster(b *testing.B, keys bool, size int) {
	const senders, instruments = 256, 1000
	var (
		recording atomic.Bool
		entries   [][]byte
	)
	g := plan(b, func(c *Config) {
		c.Timeout = time.Second
		if c.ID == "a" {
			c.witness = func(entry *raft.Log) {
				if recording.Load() {
					entries = append(entries, entry.Data)
				}
			}
		}
	}, ids...)
	g.start(ids...)
	wantErr(b, g.leader().HandOver(g.ctx, "a"), nil)
	n := g.nodes["a"]
	must(n.Lead(g.ctx))
	var (
		lists  []market.Command
		quotes []market.Quote
	)
	for i := range instruments {
		lists, quotes = append(lists, list(isinOf(i))), append(quotes, quote(isinOf(i), true))
	}
	wantErr(b, errors.Join(n.ApplyBatch(g.ctx, lists)...), nil)

	command := func(i int) market.Command {
		q := quotes[i%instruments]
		q.Quote.Bid.Quantity += trading.Quantity(i / instruments % 2) // so that each changes the display
		q.Quote.Ask.Quantity = q.Quote.Bid.Quantity
		if keys {
			return keyed(strconv.Itoa(i), q)
		}
		return q
	}

	var (
		next atomic.Int64
		wg   sync.WaitGroup
	)
	latencies := make([]time.Duration, (b.N+size-1)/size)
	recording.Store(true)
	b.ResetTimer()
	for range senders {
		wg.Go(func() {
			var batch []market.Command
			for call := int(next.Add(1) - 1); call < len(latencies); call = int(next.Add(1) - 1) {
				batch = batch[:0]
				for i := call * size; i < min((call+1)*size, b.N); i++ {
					batch = append(batch, command(i))
				}
				sent := time.Now()
				if err := errors.Join(n.ApplyBatch(b.Context(), batch)...); err != nil {
					b.Error(err)
					return
				}
				latencies[call] = time.Since(sent)
			}
		})
	}
	wg.Wait()
	b.StopTimer()
	recording.Store(false)
	for _, n := range g.nodes {
		wantErr(b, n.Close(), nil)
	}

	bare := timeBareRaft(b, entries)
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "commands/s")
	b.ReportMetric(float64(b.N)/bare.Seconds(), "bare-commands/s")
	b.ReportMetric(bare.Seconds()/b.Elapsed().Seconds(), "of-bare")
	b.ReportMetric(float64(b.N)/float64(len(entries)), "commands/entry")
	reportTimes(b, latencies, map[string]int{"median": 50, "p99": 99})
}

func reportTimes(b *testing.B, times []time.Duration, percentiles map[string]int) {
	slices.Sort(times)
	for name, percent := range percentiles {
		b.ReportMetric(times[(len(times)-1)*percent/100].Seconds()*1000, name+"-ms")
	}
}

// idler is a state machine that does nothing.
type idler struct{}

func (idler) Apply(*raft.Log) any                 { return nil }
func (idler) Snapshot() (raft.FSMSnapshot, error) { return idler{}, nil }
func (idler) Restore(io.ReadCloser) error         { return nil }
func (idler) Persist(raft.SnapshotSink) error     { return nil }
func (idler) Release()                            {}

// timeBareRaft has the same store, transport and settings, and as many entries under way.
func timeBareRaft(b *testing.B, entries [][]byte) time.Duration {
	var nodes []*consensus
	for _, config := range plan(b, func(c *Config) { c.Timeout = time.Second }, ids...).configs {
		c := must(startConsensus(config.withDefaults(), idler{}))
		defer func() { _ = c.close() }()
		nodes = append(nodes, c)
	}
	leader := -1
	eventually(b, "a node leads", func() bool {
		leader = slices.IndexFunc(nodes, func(c *consensus) bool { return c.Barrier(0).Error() == nil })
		return leader >= 0
	})
	start := time.Now()
	var flights []raft.ApplyFuture
	for i := range len(entries) + maxFlights {
		if i >= maxFlights {
			wantErr(b, flights[i-maxFlights].Error(), nil)
		}
		if i < len(entries) {
			flights = append(flights, nodes[leader].Apply(entries[i], 0))
		}
	}
	return time.Since(start)
}
