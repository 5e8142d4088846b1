package cluster

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/trading"
)

func hasMarket(s state) bool { return s.replica != nil }

// query waits until the node has a market, and asks again if that is replaced under it.
func query[T any](ctx context.Context, n *Node, ask func(*live.Market) (T, error)) (result T, err error) {
	if n.life == nil {
		return result, n.Err()
	}
	for {
		s, err := n.machine.await(ctx, n.life, hasMarket)
		if err != nil {
			return result, err
		}
		result, err = ask(s.replica.live)
		replaced := errors.Is(err, ErrReplaced) || errors.Is(err, errRestored)
		if !replaced || n.machine.current().replica == s.replica {
			return result, err
		}
	}
}

// Do is [live.Market.Do]. The view's time is that of the latest entry. Like every query, it waits until
// the node has a market, and may be stale.
func (n *Node) Do(ctx context.Context, f func(market.View) error) error {
	_, err := query(ctx, n, func(m *live.Market) (struct{}, error) { return struct{}{}, m.Do(ctx, f) })
	return err
}

// Picture is [live.Market.Picture].
func (n *Node) Picture(ctx context.Context, member trading.Member) (market.MemberPicture, error) {
	return query(ctx, n, func(m *live.Market) (market.MemberPicture, error) { return m.Picture(ctx, member) })
}

// Report is [live.Market.Report].
func (n *Node) Report(ctx context.Context) (market.Report, error) {
	return query(ctx, n, func(m *live.Market) (market.Report, error) { return m.Report(ctx) })
}

// Snapshot is [live.Market.Snapshot].
func (n *Node) Snapshot(ctx context.Context) ([]byte, error) {
	return query(ctx, n, func(m *live.Market) ([]byte, error) { return m.Snapshot(ctx) })
}

// Backup is [live.Market.Backup]. [Node.Restore] takes what it writes.
func (n *Node) Backup(ctx context.Context) (io.WriterTo, error) {
	return query(ctx, n, func(m *live.Market) (io.WriterTo, error) { return m.Backup(ctx) })
}

// Subscribe is [live.Market.Subscribe]. A subscription goes on through a change of leader. It may also end
// with [ErrReplaced], or after [Node.Restore].
func (n *Node) Subscribe(ctx context.Context, buffer int) (*live.Subscription, error) {
	return query(ctx, n, func(m *live.Market) (*live.Subscription, error) { return m.Subscribe(ctx, buffer) })
}

// Resume is [live.Market.Resume], for a Seq from any node. A follower that has not got so far waits until
// it has, or ctx ends. Only the leader can tell that a Seq is another market's.
func (n *Node) Resume(ctx context.Context, member trading.Member, after uint64, buffer int) (*live.Subscription, error) {
	if n.life == nil {
		return nil, n.Err()
	}
	_, err := n.machine.await(ctx, n.life, func(s state) bool {
		// A barrier that commits shows that this node still leads, and has applied every event.
		return hasMarket(s) && s.lastSeq >= after ||
			n.asLeader(ctx, func(*reign) error { return n.raft.Barrier(0).Error() }) == nil
	})
	if err != nil {
		return nil, err
	}
	return query(ctx, n, func(m *live.Market) (*live.Subscription, error) { return m.Resume(ctx, member, after, buffer) })
}

// Saved returns what [Config.Save] gave for the latest snapshot that this node has started from, which may
// be another node's. It is empty if there is none, and after [Node.Restore]. Look at it after [Start], and
// whenever Resume gives [live.ErrForgotten]. Its events may be a little ahead of the node's.
func (n *Node) Saved() []byte {
	if n.life == nil {
		return nil
	}
	return slices.Clone(n.machine.current().saved)
}
