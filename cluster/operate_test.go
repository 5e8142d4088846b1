package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/trading"
)

func TestAddHandOverAndRemove(t *testing.T) {
	g := open(t, nil, ids...)
	g.configs["d"] = g.configs["a"]
	g.change("d", func(c *Config) { c.ID, c.Peers, c.Addr, c.Dir = "d", nil, "127.0.0.1:0", t.TempDir() })
	g.start("d")
	old, d := g.leader(), g.nodes["d"]
	for _, err := range []error{
		old.Add(g.ctx, "", d.Addr()), old.Add(g.ctx, "d", "no port"), old.Add(g.ctx, "d", old.Addr()),
		old.Remove(g.ctx, "e"), old.HandOver(g.ctx, "e"),
	} {
		wantErr(t, err, trading.ErrInvalid)
	}
	wantErr(t, old.Add(g.ctx, "d", d.Addr()), nil)
	g.events(d)
	lead := must(old.Lead(g.ctx))
	wantErr(t, old.HandOver(g.ctx, "d"), nil)
	must(d.Lead(g.ctx))
	if lead.Err() == nil {
		t.Error("the old leader's context goes on")
	}

	wantErr(t, old.Close(), nil)
	if d.HandOver(g.ctx, old.config.ID) == nil || d.Add(g.ctx, old.config.ID, old.Addr()) == nil {
		t.Error("it took a node that is down")
	}
	wantErr(t, d.Remove(g.ctx, old.config.ID), nil)
	wantErr(t, d.Remove(g.ctx, "d"), nil)
	g.given(keyed("1", buy(1, "1.90")))
	want := maps.Clone(old.config.Peers)
	delete(want, old.config.ID)
	if got := g.leader().Members(); !maps.Equal(got, want) {
		t.Errorf("the members are %v, want %v", got, want)
	}
}

func TestTheLogStaysBoundedAndAWipedNodeCatchesUp(t *testing.T) {
	g := open(t, func(c *Config) {
		c.SnapshotAfter, c.Save = 8, func() []byte { return []byte("checkpoint") }
	}, ids...)
	wiped := g.follower()
	wantErr(t, wiped.Close(), nil)
	wantErr(t, os.RemoveAll(wiped.config.Dir), nil)
	for i := range 50 {
		g.given(keyed(fmt.Sprint(i), buy(trading.OrderID(i+1), "1.90")))
	}
	store := g.leader().raft.store
	eventually(t, "the log is short", func() bool { return must(store.LastIndex())-must(store.FirstIndex()) < 16 })

	id := wiped.config.ID
	g.start(id)
	want := g.events(g.leader())
	if got := g.events(g.nodes[id]); !slices.Equal(got[:len(want)], want) || string(g.nodes[id].Saved()) != "checkpoint" {
		t.Errorf("it has %d events of %d, and the host's %q", len(got), len(want), g.nodes[id].Saved())
	}
	g.given(keyed("0", buy(1, "1.90")))

	wantErr(t, g.nodes[id].Close(), nil)
	g.change(id, func(c *Config) { c.Market = rfeWindow(time.Second) })
	_, err := Start(g.configs[id])
	wantErr(t, err, market.ErrRules)
}

func TestTradingGoesOnDuringASnapshot(t *testing.T) {
	saving, traded := make(chan struct{}), make(chan struct{})
	g := open(t, func(c *Config) {
		c.Save = sync.OnceValue(func() []byte { close(saving); <-traded; return nil })
	}, "a")
	n := g.leader()
	snapshot := n.raft.Snapshot()
	<-saving
	err := g.apply(buy(1, "1.90"))
	close(traded)
	wantErr(t, errors.Join(err, snapshot.Error(), n.Close()), nil)
	g.start("a")
	if events := g.events(g.leader()); count(events, book.Accepted) != 1 {
		t.Errorf("after a restart: %v", events)
	}
}

func TestAReaderGoesOnAfterASnapshotHasReplacedItsNode(t *testing.T) {
	links := newLinks(t)
	g := plan(t, func(c *Config) {
		routes := links.from(c.ID)
		c.Addr, c.Peers, c.SnapshotAfter = "127.0.0.1:0", aliases, 4
		c.route = func(addr string) string { return routes[addr] }
	}, ids...)
	for _, id := range ids {
		g.start(id)
		links.point(id, g.nodes[id].Addr())
	}
	g.given(keyed("list", list(isin)), keyed("quote", quote(isin, true)))
	behind := g.follower()
	s := must(behind.Resume(g.ctx, "", 0, 1000))
	links.cut(behind.config.ID)
	for i := range 20 {
		g.given(keyed(fmt.Sprint(i), buy(trading.OrderID(i+1), "1.90")))
	}
	eventually(t, "the log has moved on", func() bool { return must(g.leader().raft.store.FirstIndex()) > behind.raft.LastIndex()+8 })
	links.heal()
	var got []book.Event
	for e := range s.Events {
		got = append(got, e)
	}
	wantErr(t, s.Err(), ErrReplaced)
	want := g.events(g.leader())
	s = must(behind.Resume(g.ctx, "", uint64(len(got)), 1000))
	if got = append(got, g.until(s, func(e book.Event) bool { return e.Seq == uint64(len(want)) })...); !slices.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func TestRestore(t *testing.T) {
	const instruments = 3000 // enough for several parts
	var file bytes.Buffer
	single := must(journal.New(&file, must(market.New(calendar.NewManualClock(morning.Add(-time.Minute))))))
	for i := range instruments {
		wantErr(t, single.Apply(list(isinOf(i))), nil)
	}
	wantErr(t, errors.Join(single.ApplyBatch([]market.Command{list(isin), quote(isin, true), keyed("1", buy(1, "1.90"))})...), nil)
	for range single.Events() {
	}
	snapshot := must(single.Snapshot())
	if len(snapshot) < 2*fullEntry {
		t.Fatalf("the snapshot has only %d bytes", len(snapshot))
	}

	g := open(t, func(c *Config) { c.Timeout = time.Second }, ids...)
	var backup bytes.Buffer
	must(must(g.leader().Backup(g.ctx)).WriteTo(&backup))
	other := must(must(market.New(g.clock, rfeWindow(time.Second)...)).Snapshot())
	wantErr(t, g.leader().Restore(g.ctx, bytes.NewReader(other)), market.ErrRules)
	wantErr(t, g.leader().Restore(g.ctx, strings.NewReader("nonsense")), market.ErrDamaged)
	wantErr(t, g.follower().Restore(g.ctx, bytes.NewReader(snapshot)), ErrNotLeader)

	for _, c := range []struct {
		stored []byte
		want   int
	}{{snapshot, instruments + 1}, {backup.Bytes(), 1}, {file.Bytes(), instruments + 1}} {
		follower := g.follower()
		s := must(follower.Subscribe(g.ctx, 100_000))
		wantErr(t, g.leader().Restore(g.ctx, bytes.NewReader(c.stored)), nil)
		wantErr(t, drained(s), market.ErrOtherMarket)
		g.given(keyed("1", buy(1, "1.90"))) // a repeat, unless the market is the backup's
		p := must(follower.Report(g.ctx))
		if len(p.Instruments) != c.want || len(must(g.leader().Picture(g.ctx, "ALFA")).Orders[isin]) != 1 {
			t.Errorf("it has %d instruments, want %d and one order", len(p.Instruments), c.want)
		}
	}
}
