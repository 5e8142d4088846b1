package cluster

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

var (
	faultCount = flag.Int("faults", 0, "how many faults TestFaults makes; by default each kind twice, or once with -short")
	faultSeed  = flag.Uint64("seed", 1, "the seed of TestFaults")

	// Less is kept than by default, since the nodes take a snapshot every few hundred entries.
	faultOptions = []market.Option{market.WithRetention(60_000), market.WithRules(market.Rules{MaxKeys: 30_000})}
)

// maxSkew is the most that a node's clock is off.
const maxSkew = 40 * time.Millisecond

// trial is three processes under load.
type trial struct {
	t         testing.TB
	dir       string
	clock     shifted
	chance    *rand.Rand
	links     *links
	processes []*process
	serial    atomic.Uint64 // of keys and orders

	mu      sync.Mutex // guards the rest
	history history
}

func newTrial(t testing.TB, timeout time.Duration) *trial {
	r := &trial{t: t, dir: t.TempDir(), clock: shifted(time.Until(morning)), links: newLinks(t), chance: rand.New(rand.NewPCG(*faultSeed, 0))}
	r.history = history{read: map[string][]uint64{}, killed: map[trading.ISIN]time.Time{}}
	for i, id := range ids {
		p := &process{t: t, id: id, links: r.links, spec: childSpec{
			ID: id, Dir: filepath.Join(r.dir, id), Peers: aliases, Routes: r.links.from(id),
			Clock: r.clock + shifted(i-1)*shifted(maxSkew), Timeout: timeout,
		}}
		t.Cleanup(p.kill)
		p.start()
		r.processes = append(r.processes, p)
	}
	plain := list(isin)
	plain.Instrument.RFE = false
	r.given(plain, quote(isin, false))
	return r
}

// send sends a command under a new key until it is answered or ctx ends. It starts with the node at, and
// returns the one that answered.
func (r *trial) send(ctx context.Context, at int, command market.Command) (answer string, _ int) {
	c := keyed(fmt.Sprintf("key %d.", r.serial.Add(1)), command)
	for ctx.Err() == nil {
		a, ok := ask[Answer](r.processes[at], "Apply", c)
		if ok && !a.Again {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.history.answers = append(r.history.answers, acknowledged{c, a.Text})
			return a.Text, at
		}
		at = (at + 1) % len(ids)
		if named := slices.Index(ids, a.Leader); named >= 0 {
			at = named
		}
		time.Sleep(2 * time.Millisecond)
	}
	return "no answer", at
}

// given returns the node that answered the last command.
func (r *trial) given(commands ...market.Command) *process {
	ctx, cancel := context.WithTimeout(r.t.Context(), patience)
	defer cancel()
	at := 0
	for _, c := range commands {
		var answer string
		answer, at = r.send(ctx, at, c)
		if answer != "<nil>" {
			r.t.Fatalf("%#v: %s", c, answer)
		}
	}
	return r.processes[at]
}

// trade buys and sells at one price, and cancels orders that may have traded, so answers depend on the order.
func (r *trial) trade(ctx context.Context, sender int) {
	chance, member := rand.New(rand.NewPCG(*faultSeed, uint64(sender+1))), trading.Member(fmt.Sprint("M", sender))
	for at := 0; ctx.Err() == nil; time.Sleep(time.Duration(chance.IntN(20)) * time.Millisecond) {
		order := buy(trading.OrderID(r.serial.Add(1)), "2.00")
		order.Order.Member, order.Order.Side = member, []trading.Side{trading.Buy, trading.Sell}[chance.IntN(2)]
		_, at = r.send(ctx, at, order)
		if chance.IntN(3) == 0 {
			_, at = r.send(ctx, at, market.Cancel{ISIN: isin, Member: member, ID: order.Order.ID})
		}
	}
}

// read goes on from its last Seq, on each of the given nodes in turn.
func (r *trial) read(ctx context.Context, name string, from ...*process) {
	for i := 0; ctx.Err() == nil; i++ {
		prints, ok := ask[[]uint64](from[i%len(from)], "Events", r.progress(name))
		if !ok {
			time.Sleep(20 * time.Millisecond)
		}
		r.mu.Lock()
		r.history.read[name] = append(r.history.read[name], prints...)
		r.mu.Unlock()
	}
}

func (r *trial) progress(reader string) uint64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return uint64(len(r.history.read[reader]))
}

func (r *trial) status(p *process) (s Status) {
	eventually(r.t, "node "+p.id+" answers", func() (ok bool) {
		s, ok = ask[Status](p, "Status", 0)
		return ok
	})
	return s
}

func (r *trial) leader() *process { return r.given(market.Wait{}) }

// settle waits until every reader, and so every node, has all that the leader has now.
func (r *trial) settle() {
	seq := r.status(r.leader()).Seq
	for _, reader := range append([]string{"roaming"}, ids...) {
		eventually(r.t, "reader "+reader+" has caught up", func() bool { return r.progress(reader) >= seq || r.t.Failed() })
	}
}

// describe says where each node and its reader stand, if the test has failed.
func (r *trial) describe() {
	for _, p := range r.processes {
		if r.t.Failed() {
			s, _ := ask[Status](p, "Status", 0)
			r.t.Logf("node %s, read up to %d: %+v", p.id, r.progress(p.id), s)
		}
	}
}

// linger sleeps for up to a few timeouts, so that some faults end before an election and some after.
func (r *trial) linger() { time.Sleep(time.Duration(r.chance.IntN(800)) * time.Millisecond) }

// victim is the leader two times in three or so.
func (r *trial) victim() *process {
	if i := r.chance.IntN(2 * len(ids)); i < len(ids) {
		return r.processes[i]
	}
	return r.leader()
}

func (r *trial) killLeader() {
	p := r.leader()
	p.kill()
	r.linger()
	p.start()
}

func (r *trial) killLeaderInRFE() {
	order := buy(trading.OrderID(r.serial.Add(1)), "2.01")
	order.ISIN = isinOf(int(order.Order.ID))
	p := r.given(list(order.ISIN), quote(order.ISIN, true), order)
	time.Sleep(time.Duration(r.chance.IntN(500)) * time.Millisecond)
	led := r.status(p).Leads
	p.kill()
	if led {
		r.history.killed[order.ISIN] = r.clock.Now()
	}
	r.leader()
	p.start()
}

func (r *trial) pause() {
	p := r.victim()
	p.signal(syscall.SIGSTOP)
	r.linger()
	p.signal(syscall.SIGCONT)
}

func (r *trial) cutOff() {
	r.links.cut(r.victim().id)
	r.linger()
	r.links.heal()
}

func (r *trial) wipeFollower() {
	eventually(r.t, "every log has lost its start", func() bool {
		return !slices.ContainsFunc(r.processes, func(p *process) bool { return !r.status(p).Compacted })
	})
	p := r.processes[(slices.Index(r.processes, r.leader())+1+r.chance.IntN(2))%len(ids)]
	p.kill()
	wantErr(r.t, os.RemoveAll(p.spec.Dir), nil)
	p.spec.Peers = nil
	p.start()
	eventually(r.t, "it has the leader's snapshot", func() bool { return r.status(p).FromSnapshot })
}

func (r *trial) killAll() {
	for _, p := range r.processes {
		p.signal(syscall.SIGKILL)
	}
	for _, p := range r.processes {
		p.kill()
	}
	for _, i := range r.chance.Perm(len(ids)) {
		r.processes[i].start()
	}
}

// The seed fixes the faults and each sender's choices. How they fall together is up to the machine.
func TestFaults(t *testing.T) {
	r := newTrial(t, 150*time.Millisecond)
	ctx, stop := context.WithCancel(t.Context())
	var load sync.WaitGroup
	defer load.Wait()
	defer stop()
	defer r.describe()
	for sender := range 24 {
		load.Go(func() { r.trade(ctx, sender) })
	}
	for _, p := range r.processes {
		load.Go(func() { r.read(ctx, p.id, p) })
	}
	load.Go(func() { r.read(ctx, "roaming", r.processes...) })

	kinds := []func(){r.killLeader, r.killLeaderInRFE, r.pause, r.cutOff, r.wipeFollower, r.killAll}
	faults := cmp.Or(*faultCount, 2*len(kinds))
	if testing.Short() {
		faults = cmp.Or(*faultCount, len(kinds))
	}
	for i := 0; i < faults && !t.Failed(); i++ {
		if i%len(kinds) == 0 {
			r.chance.Shuffle(len(kinds), func(a, b int) { kinds[a], kinds[b] = kinds[b], kinds[a] })
		}
		kinds[i%len(kinds)]()
		r.settle()
	}
	stop()
	load.Wait()
	for _, p := range r.processes {
		r.status(p) // which fails if the node has stopped
		p.kill()
	}

	r.history.log = readWitnesses(r.dir)
	p, err := r.history.check()
	wantErr(t, err, nil)
	aborted := 0
	for isin := range r.history.killed {
		if p.closed[isin].Result.Outcome == rfe.Aborted {
			aborted++
		}
	}
	t.Logf("seed %d, %d faults: %d commands acknowledged, %d logged again under their key, %d events, %d RFEs aborted in %d kills",
		*faultSeed, faults, len(r.history.answers), p.resent, len(p.prints), aborted, len(r.history.killed))
	checkTheCheck(t, r.history)
}

// BenchmarkFailover times the way from a leader's death to the next acknowledged command.
func BenchmarkFailover(b *testing.B) {
	for _, timeout := range []time.Duration{100 * time.Millisecond, 500 * time.Millisecond} {
		b.Run(fmt.Sprint("timeout=", timeout), func(b *testing.B) {
			r := newTrial(b, timeout)
			var times []time.Duration
			for b.Loop() {
				p := r.leader()
				died := time.Now()
				p.kill()
				seq := r.status(r.leader()).Seq
				times = append(times, time.Since(died))
				p.start()
				eventually(b, "it has caught up", func() bool { return r.status(p).Seq >= seq })
			}
			reportTimes(b, times, map[string]int{"min": 0, "median": 50, "max": 100})
			b.ReportMetric(0, "ns/op")
		})
	}
}
