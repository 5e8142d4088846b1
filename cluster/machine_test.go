package cluster

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestAReplicaThatDiffersStops(t *testing.T) {
	g := open(t, nil, ids...)
	odd := g.follower()
	g.events(odd)
	s := must(odd.Subscribe(g.ctx, 100))
	wantErr(t, odd.Do(g.ctx, func(market.View) error { return odd.machine.current().replica.market.Apply(buy(9, "1.90")) }), nil)
	for _, err := range []error{g.stopped(odd), drained(s), odd.Do(g.ctx, nil), odd.Close()} {
		wantErr(t, err, journal.ErrDiverged)
	}
	g.given(keyed("1", buy(9, "1.90")))
}

func TestANodeWithOtherRulesStops(t *testing.T) {
	g := plan(t, nil, ids...)
	g.change("c", func(c *Config) { c.Market = rfeWindow(time.Second) })
	g.start("a", "b")
	g.given(keyed("list", list(isin)))
	g.start("c")
	err := g.stopped(g.nodes["c"])
	if !errors.Is(err, market.ErrRules) || !strings.Contains(err.Error(), "600ms") {
		t.Errorf("got %v, want the rule that differs", err)
	}
}

func TestACorrectionTakesEffectAtAnEntry(t *testing.T) {
	g := open(t, func(c *Config) { c.Market, c.SnapshotAfter = []market.Option{market.WithRevision(1)}, 4 }, ids...)
	revision := func(n *Node) (revision int) {
		must(n.Resume(g.ctx, "", must(g.leader().Picture(g.ctx, "")).Seq, 1000))
		wantErr(t, n.Do(g.ctx, func(market.View) error {
			revision = n.machine.current().replica.market.Revision()
			return nil
		}), nil)
		return revision
	}
	for _, id := range ids {
		wantErr(t, g.nodes[id].Close(), nil)
		g.change(id, func(c *Config) { c.Market = nil })
		g.start(id)
		if got := revision(g.nodes[id]); got != 1 {
			t.Errorf("node %s went to revision %d by itself", id, got)
		}
	}
	g.given(keyed("up", market.Upgrade{Revision: 2}), keyed("1", buy(1, "1.90")))
	for id, n := range g.nodes {
		if got := revision(n); got != 2 {
			t.Errorf("node %s is at revision %d", id, got)
		}
	}
}

// lone is a machine with no raft around it.
type lone struct {
	*machine
	stopped error
	log     []*raft.Log
}

func newLone(t *testing.T, options ...market.Option) *lone {
	l := new(lone)
	l.machine = newMachine(Config{Market: options}, func(cause error) { l.stopped = cause })
	t.Cleanup(func() {
		if r := l.current().replica; r != nil {
			_ = r.live.Close()
		}
	})
	return l
}

func (l *lone) feed(data []byte) outcome {
	l.log = append(l.log, &raft.Log{Index: uint64(len(l.log) + 1), Term: 1, Data: data})
	return l.Apply(l.log[len(l.log)-1]).(outcome)
}

func (l *lone) found() *lone {
	stored := must(store(must(market.New(calendar.NewManualClock(morning), l.config.Market...))))
	half := len(stored) / 2
	l.feed(seal(header{Kind: partEntry, Term: 1}, partBody(0, len(stored), stored[:half])))
	l.feed(seal(header{Kind: partEntry, Term: 1}, partBody(half, len(stored), stored[half:])))
	return l
}

func (l *lone) entry(after time.Duration, commands ...market.Command) []byte {
	var body []byte
	for _, c := range commands {
		body = must(appendCommand(body, c))
	}
	return seal(header{commandsEntry, 1, morning.Add(after).UnixNano(), l.current().applied}, body)
}

func TestAnEntryThatCannotBeReadStopsTheNode(t *testing.T) {
	head := header{Kind: commandsEntry, Term: 1, Time: morning.UnixNano()}
	framed := func(record []byte) []byte { return seal(head, []byte{byte(len(record))}, record) }
	wait := must(market.Record{Command: market.Wait{}}.MarshalBinary())
	good := framed(wait)
	for name, c := range map[string]struct {
		entry []byte
		want  error
	}{
		"a later entry":    {append([]byte{3}, good[1:]...), market.ErrVersion},
		"a later kind":     {seal(header{Kind: 3, Term: 1}), market.ErrVersion},
		"a later record":   {framed(append([]byte{3}, wait[1:]...)), market.ErrVersion},
		"a later command":  {framed(append(slices.Clone(wait[:len(wait)-1]), 250)), market.ErrVersion},
		"a later revision": {framed(must(market.Record{Command: market.Upgrade{Revision: 99}}.MarshalBinary())), market.ErrVersion},
		"nothing":          {nil, market.ErrDamaged},
		"a lost byte":      {good[:len(good)-1], market.ErrDamaged},
		"a short record":   {seal(head, []byte{50, 2}), market.ErrDamaged},
		"a stray part":     {seal(header{Kind: partEntry, Term: 1}, partBody(5, 9, nil)), market.ErrDamaged},
	} {
		l := newLone(t).found()
		wantErr(t, l.feed(good).err, nil)
		first, later := l.feed(c.entry).err, l.feed(good).err
		_, snapshot := l.Snapshot()
		for _, err := range []error{first, later, snapshot, l.stopped} {
			if !errors.Is(err, c.want) {
				t.Errorf("%s: got %v, want %v", name, err, c.want)
			}
		}
	}
}

func TestAnEntryOfAnEarlierTermIsSkipped(t *testing.T) {
	l := newLone(t).found()
	out := l.Apply(&raft.Log{Index: 3, Term: 2, Data: l.entry(0, list(isin))}).(outcome)
	if !errors.Is(out.err, errStale) || l.stopped != nil || l.current().lastSeq != 0 {
		t.Errorf("got %v, and %d events", out, l.current().lastSeq)
	}
}

func TestAnswersAloneCanDiffer(t *testing.T) {
	a, b := newLone(t).found(), newLone(t).found()
	a.feed(a.entry(0, market.Wait{}))
	b.feed(b.entry(0, buy(1, "1.90"))) // refused, so it gives no event either
	wantErr(t, b.feed(a.entry(0, market.Wait{})).err, journal.ErrDiverged)
}

type panicking struct {
	limits.Table
	armed *bool
}

func (p panicking) Terms(class trading.Class, reference price.Price) limits.Terms {
	if *p.armed {
		panic("the host's own fault")
	}
	return p.Table.Terms(class, reference)
}

func TestAPanicInTheHostsRuleStopsTheNodeAndNotTheProcess(t *testing.T) {
	armed := false
	l := newLone(t, market.WithRules(market.Rules{Book: book.Rules{Limits: panicking{armed: &armed}}})).found()
	armed = true
	l.feed(l.entry(0, list(isin)))
	if l.stopped == nil || !strings.Contains(l.stopped.Error(), "the host's own fault") {
		t.Errorf("got %v", l.stopped)
	}
}

// The files were made once, and are never made again. The log lists and quotes an instrument, has one order
// rest under a key and another open an RFE, which an outage aborts, and ends with a trade and a Wait that
// carries the digest. The snapshot is from before the outage, which is entry 5.
func TestVersion2StillOpens(t *testing.T) {
	var log [][]byte
	wantErr(t, json.Unmarshal(must(os.ReadFile("testdata/v2.log.json")), &log), nil)
	whole, restored := newLone(t), newLone(t)
	wantErr(t, restored.Restore(io.NopCloser(bytes.NewReader(must(os.ReadFile("testdata/v2.snapshot"))))), nil)
	restored.log = make([]*raft.Log, 4)
	for l, entries := range map[*lone][][]byte{whole: log, restored: log[4:]} {
		for _, entry := range entries {
			wantErr(t, l.feed(entry).err, nil)
		}
		wantErr(t, l.feed(l.entry(time.Minute, keyed("1", buy(1, "1.90")))).answers[0], nil)
		m := l.current().replica.live
		figures := must(m.Report(t.Context())).Instruments[0].RFE
		s := must(m.Resume(t.Context(), "", 0, 100))
		wantErr(t, m.Close(), nil)
		var events []book.Event
		for e := range s.Events {
			events = append(events, e)
		}
		if figures.Aborted != 1 || figures.Validated != 1 || count(events, book.Accepted) != 2 || count(events, book.Traded) != 1 {
			t.Errorf("got %v, after %v", figures, events)
		}
	}
	if saved := string(restored.current().saved); saved != "the host's own" {
		t.Errorf("the host's bytes are %q", saved)
	}
}

func TestADamagedSnapshotIsRefused(t *testing.T) {
	file := must(os.ReadFile("testdata/v2.snapshot"))
	for at := 0; at < len(file); at += 7 {
		flipped := slices.Clone(file)
		flipped[at] ^= 0x10
		for _, data := range [][]byte{file[:at], flipped} {
			err := newLone(t).Restore(io.NopCloser(bytes.NewReader(data)))
			if !errors.Is(err, market.ErrDamaged) && !errors.Is(err, market.ErrVersion) {
				t.Fatalf("with a fault at byte %d: %v", at, err)
			}
		}
	}
}
