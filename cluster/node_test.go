package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/trading"
)

func TestAFollowerRefusesCommandsAndAnswersQueries(t *testing.T) {
	g := open(t, nil, ids...)
	g.given(keyed("1", buy(1, "1.90")))
	follower := g.follower()
	want := g.events(g.leader())
	if got := g.events(follower); count(got, book.Accepted) != 1 || !slices.Equal(got[:len(want)], want) {
		t.Errorf("the follower has %v\nthe leader has %v", got, want)
	}
	var refusal *NotLeaderError
	err := follower.Apply(g.ctx, buy(2, "1.90"))
	if !errors.As(err, &refusal) || refusal.Leader != g.leader().config.ID {
		t.Errorf("got %v, want the leader's name", err)
	}
	for _, err := range []error{
		err, follower.ApplyBatch(g.ctx, []market.Command{market.Wait{}})[0], follower.AcceptClock(g.ctx),
		follower.HandOver(g.ctx, ""), follower.Remove(g.ctx, "a"), follower.Add(g.ctx, "d", follower.Addr()),
	} {
		wantErr(t, err, ErrNotLeader)
	}
	if p := must(follower.Picture(g.ctx, "ALFA")); len(p.Orders[isin]) != 1 {
		t.Errorf("the picture has %v", p.Orders)
	}

	s := must(follower.Subscribe(g.ctx, 100))
	wantErr(t, follower.Close(), nil)
	for _, err := range []error{drained(s), follower.Err(), follower.Apply(g.ctx, market.Wait{}), follower.Do(g.ctx, nil)} {
		wantErr(t, err, live.ErrClosed)
	}
}

func TestQueriesWaitForAMarket(t *testing.T) {
	g := plan(t, nil, ids...)
	g.start("a")
	ctx, cancel := context.WithTimeout(g.ctx, 20*time.Millisecond)
	defer cancel()
	wantErr(t, g.nodes["a"].Do(ctx, nil), context.DeadlineExceeded)
	_, err := g.nodes["a"].Lead(ctx)
	wantErr(t, err, context.DeadlineExceeded)
	g.start("b")
	wantErr(t, g.nodes["a"].Do(g.ctx, nil), nil)
}

func TestBadCommandsAreRefusedAndStopNothing(t *testing.T) {
	n := open(t, nil, "a").leader()
	unlisted, future := buy(3, "1.90"), market.Upgrade{Revision: market.LatestRevision() + 1}
	unlisted.ISIN = isinOf(1)
	cases := []struct {
		command market.Command
		want    error
	}{
		{buy(1, "1.90"), nil},
		{nil, trading.ErrInvalid},
		{&market.Wait{}, trading.ErrInvalid},
		{buy(1, "1.90"), trading.ErrDuplicate},
		{market.Keyed{Command: market.Wait{}}, trading.ErrInvalid},
		{market.List{}, trading.ErrInvalid},
		{market.CancelAll{Member: "A\xff"}, trading.ErrInvalid},
		{unlisted, trading.ErrUnknown},
		{future, market.ErrVersion},
		{keyed("up", future), market.ErrVersion},
		{market.Outage{}, nil},
		{buy(2, "1.90"), nil},
	}
	var commands []market.Command
	for _, c := range cases {
		commands = append(commands, c.command)
	}
	for i, got := range n.ApplyBatch(t.Context(), commands) {
		if !errors.Is(got, cases[i].want) {
			t.Errorf("%#v: got %v, want %v", commands[i], got, cases[i].want)
		}
	}
	wantErr(t, n.Apply(t.Context(), nil), trading.ErrInvalid)
	waits := slices.Repeat([]market.Command{market.Wait{}}, 10_001)
	wantErr(t, n.ApplyBatch(t.Context(), waits)[0], trading.ErrInvalid)
	wantErr(t, errors.Join(n.ApplyBatch(t.Context(), waits[1:])...), nil)
}

func TestBatchesShareEntriesAndStayWhole(t *testing.T) {
	const senders, size = 40, 25
	var entries atomic.Int64
	g := open(t, func(c *Config) { c.witness = func(*raft.Log) { entries.Add(1) } }, "a")
	n := g.leader()
	var wg sync.WaitGroup
	// While the market's turn is held, two entries at most get under way and the other senders wait.
	wantErr(t, n.Do(g.ctx, func(market.View) error {
		entries.Store(0)
		for sender := range senders {
			wg.Go(func() {
				var batch []market.Command
				for i := range size {
					batch = append(batch, buy(trading.OrderID(sender*size+i+1), "1.90"))
				}
				answers := n.ApplyBatch(g.ctx, append(batch, batch[0]))
				if errors.Join(answers[:size]...) != nil || !errors.Is(answers[size], trading.ErrDuplicate) {
					t.Errorf("sender %d got %v", sender, answers)
				}
			})
		}
		time.Sleep(100 * time.Millisecond)
		return nil
	}), nil)
	wg.Wait()
	accepted := slices.DeleteFunc(g.events(n), func(e book.Event) bool { return e.Kind != book.Accepted })
	if len(accepted) != senders*size || entries.Load() >= senders {
		t.Fatalf("%d orders in %d entries", len(accepted), entries.Load())
	}
	for batch := range slices.Chunk(accepted, size) {
		for i, e := range batch {
			if e.Order.ID != batch[0].Order.ID+trading.OrderID(i) || !e.Time.Equal(batch[0].Time) {
				t.Fatalf("%v is in the batch of %v", e, batch[0])
			}
		}
	}
}

func TestAContextsErrorMeansThatNothingWasDone(t *testing.T) {
	g := open(t, nil, "a")
	n, answers := g.leader(), make([]error, 5)
	wantErr(t, n.Do(g.ctx, func(market.View) error {
		for i := range answers {
			ctx, cancel := context.WithTimeout(g.ctx, 50*time.Millisecond)
			answers[i] = n.Apply(ctx, buy(trading.OrderID(i+1), "1.90"))
			cancel()
		}
		return nil
	}), nil)
	g.given(market.Wait{})
	wantErr(t, answers[len(answers)-1], context.DeadlineExceeded)
	orders := must(n.Picture(g.ctx, "ALFA")).Orders[isin]
	for i, err := range answers {
		done := slices.ContainsFunc(orders, func(o book.Status) bool { return o.Order.ID == trading.OrderID(i+1) })
		if done != errors.Is(err, ErrUnknownOutcome) || done == errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("order %d: carried out %t, with the answer %v", i+1, done, err)
		}
	}
}

func TestAKeyAndAReaderOutliveTheLeader(t *testing.T) {
	g := open(t, nil, ids...)
	accepted, refused := keyed("1", buy(1, "1.90")), keyed("2", market.Cancel{ISIN: isin, Member: "ALFA", ID: 2})
	g.given(accepted)
	first := g.apply(refused)
	wantErr(t, first, trading.ErrUnknown)
	old := g.leader()
	lead, before := must(old.Lead(g.ctx)), g.events(old)
	wantErr(t, old.Close(), nil)
	wantErr(t, lead.Err(), context.Canceled)

	g.given(accepted, keyed("3", buy(2, "1.90")))
	if again := g.apply(refused); fmt.Sprint(again) != first.Error() {
		t.Errorf("the second answer is %v, and the first was %v", again, first)
	}
	// The old leader comes back behind the others, and is asked for what it does not have yet.
	all := g.events(g.leader())
	g.start(old.config.ID)
	back := g.nodes[old.config.ID]
	late := must(back.Resume(g.ctx, "", uint64(len(all)-1), 100))
	rest := g.until(must(back.Resume(g.ctx, "", uint64(len(before)), 100)), func(e book.Event) bool { return e == all[len(all)-1] })
	if count(all, book.Accepted) != 2 || !slices.Equal(append(before, rest...), all) || <-late.Events != all[len(all)-1] {
		t.Errorf("got %v\nthen %v\nwant %v", before, rest, all)
	}
	_, err := g.leader().Resume(g.ctx, "", 1_000_000, 100)
	wantErr(t, err, market.ErrOtherMarket)
}

func TestALeaderWithNoMajorityCannotTellTheOutcome(t *testing.T) {
	g := open(t, func(c *Config) { c.Timeout = time.Second }, "a", "b")
	leader := g.leader()
	for _, n := range g.nodes {
		if n != leader {
			wantErr(t, n.Close(), nil)
		}
	}
	wantErr(t, leader.Apply(g.ctx, buy(1, "1.90")), ErrUnknownOutcome)
	wantErr(t, leader.Apply(g.ctx, buy(2, "1.90")), ErrNotLeader)
	if p := must(leader.Picture(g.ctx, "ALFA")); len(p.Orders[isin]) != 0 {
		t.Errorf("it shows %v, which is not committed", p.Orders)
	}
}
