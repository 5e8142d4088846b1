package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hashicorp/raft"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

// chore is work for the leader's goroutine, which does it while no entry is under way.
type chore struct {
	do   func(*reign) error
	done chan error
}

func (n *Node) asLeader(ctx context.Context, do func(*reign) error) error {
	if n.life == nil {
		return n.Err()
	}
	c := chore{do, make(chan error, 1)}
	look := time.NewTicker(n.config.Timeout / 4)
	defer look.Stop()
	for ctx.Err() == nil {
		if err := n.checkLeads(); err != nil {
			return err
		}
		select {
		case n.chores <- c:
			return result(ctx, c.done)
		case <-look.C:
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

func (n *Node) checkLeads() error {
	if n.Err() != nil || n.raft.State() != raft.Leader {
		return n.refusal()
	}
	return nil
}

// result waits for work that goes on even if ctx ends.
func result(ctx context.Context, done <-chan error) error {
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return unknown(context.Cause(ctx))
	}
}

// AcceptClock is [live.Market.AcceptClock], for the leader's clock.
func (n *Node) AcceptClock(ctx context.Context) error {
	return n.asLeader(ctx, func(r *reign) error { return r.shield.Accept() })
}

// Members returns each node's address by its ID, as far as this node knows.
func (n *Node) Members() map[string]string {
	if n.life == nil {
		return nil
	}
	members := map[string]string{}
	for _, server := range n.raft.GetConfiguration().Configuration().Servers {
		members[string(server.ID)] = string(server.Address)
	}
	return members
}

// Add makes a node a member, or gives a member a new address. Start it first, with no [Config.Peers]: one
// that does not answer is refused, since it would count towards the majority. Only the leader can add.
func (n *Node) Add(ctx context.Context, id, addr string) error {
	if id == "" {
		return invalid("node", "it needs an ID")
	}
	if err := n.checkLeads(); err != nil {
		return err
	}
	for other, taken := range n.Members() {
		if taken == addr && other != id {
			return invalid("address", fmt.Sprintf("%q is that of node %q", addr, other))
		}
	}
	if err := n.reach(ctx, id, addr); err != nil {
		return err
	}
	return n.change(ctx, func() raft.Future { return n.raft.AddVoter(raft.ServerID(id), raft.ServerAddress(addr), 0, 0) })
}

// Remove takes a node out of the cluster, after which its host closes it. Only the leader can remove, and
// it may remove itself.
func (n *Node) Remove(ctx context.Context, id string) error {
	if _, err := n.member(id); err != nil {
		return err
	}
	if len(n.Members()) == 1 {
		return invalid("removal", "a cluster must keep one node")
	}
	return n.change(ctx, func() raft.Future { return n.raft.RemoveServer(raft.ServerID(id), 0, 0) })
}

// member returns the address of a member, if this node leads.
func (n *Node) member(id string) (string, error) {
	if err := n.checkLeads(); err != nil {
		return "", err
	}
	addr, ok := n.Members()[id]
	if !ok {
		return "", invalid("node", fmt.Sprintf("%q is not a member", id))
	}
	return addr, nil
}

func (n *Node) change(ctx context.Context, start func() raft.Future) error {
	return n.asLeader(ctx, func(*reign) error { return n.explain(start().Error()) })
}

func (n *Node) reach(ctx context.Context, id, addr string) error {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	conn, err := n.raft.network.dial(ctx, addr)
	if err != nil {
		return fmt.Errorf("node %q: %w", id, err)
	}
	return conn.Close()
}

// HandOver gives the lead to a member or, if id is empty, to the one that is furthest on. It returns once
// this node has stepped down. Like any change of leader it is booked as an outage, though a short one.
func (n *Node) HandOver(ctx context.Context, id string) error {
	if err := n.checkLeads(); err != nil || id == n.config.ID {
		return err
	}
	transfer := n.raft.LeadershipTransfer
	if id != "" {
		addr, err := n.member(id)
		if err != nil {
			return err
		}
		// Raft takes no command while it tries, so it must not wait for a node that is down.
		if err := n.reach(ctx, id, addr); err != nil {
			return err
		}
		transfer = func() raft.Future {
			return n.raft.LeadershipTransferToServer(raft.ServerID(id), raft.ServerAddress(addr))
		}
	}
	return n.asLeader(ctx, func(r *reign) error {
		if err := transfer().Error(); err != nil {
			return fmt.Errorf("the lead was not handed over: %w", err)
		}
		r.end(n.refusal())
		return nil
	})
}

// Restore replaces the market on every node, with one from a market's snapshot, a journal or a
// [Node.Backup], which must have the cluster's rules. Only the leader can restore, and commands wait
// meanwhile. The market keeps its revision, and the time since its last record is booked as an outage,
// which takes [Node.AcceptClock] if it is beyond the bounds of [Config.Live].
//
// Subscriptions end with [market.ErrOtherMarket], since a Seq may now mean another event.
func (n *Node) Restore(ctx context.Context, from io.Reader) error {
	if from == nil {
		return invalid("restore", "it needs a reader")
	}
	if err := n.checkLeads(); err != nil {
		return err
	}
	data, err := io.ReadAll(from)
	if err != nil {
		return err
	}
	// It is opened here first, since one that does not open would stop every node.
	m, err := openStored(data, n.config.startOptions())
	if err != nil {
		return err
	}
	stored, err := store(m)
	if err != nil {
		return err
	}
	return n.asLeader(ctx, func(r *reign) error {
		defer r.end(errRestored)
		return r.install(stored)
	})
}

func openStored(data []byte, options []market.Option) (*market.Market, error) {
	clock := new(calendar.ManualClock)
	m, err := market.Restore(data, clock, options...)
	if errors.Is(err, market.ErrDamaged) {
		asSnapshot := err
		m, _, err = journal.Replay(bytes.NewReader(data), clock, nil, options...)
		if errors.Is(err, market.ErrDamaged) {
			err = errors.Join(asSnapshot, err)
		}
	}
	if err != nil {
		return nil, err
	}
	clock.Set(m.Now())
	return m, nil
}
