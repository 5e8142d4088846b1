package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
)

// Node is one member of a cluster. It is safe for concurrent use. Make one with [Start]: the zero value
// is a node that has stopped.
type Node struct {
	config  Config
	raft    *consensus
	machine *machine
	queue   queue
	chores  chan chore

	life     context.Context // its cause is why the node stops
	stop     context.CancelCauseFunc
	done     chan struct{}
	closeErr error // set before done is closed

	mu      sync.Mutex      // guards the rest
	lead    context.Context // of the latest reign that got ready
	newLead chan struct{}   // closed when there is a later one
}

// Start runs a node until [Node.Close], from what its directory holds. It returns before there is a
// leader: see [Node.Lead]. The first leader of a new cluster starts a market with no instrument.
func Start(config Config) (*Node, error) {
	config = config.withDefaults()
	if err := config.check(); err != nil {
		return nil, err
	}
	n := &Node{config: config, chores: make(chan chore), done: make(chan struct{}), newLead: make(chan struct{})}
	n.queue.filled = make(chan struct{}, 1)
	n.life, n.stop = context.WithCancelCause(context.Background())
	n.machine = newMachine(config, n.stop)
	var err error
	n.raft, err = startConsensus(config, n.machine)
	if err != nil {
		n.stop(err) // a snapshot that did not open has given a better cause already
		n.closeReplica()
		return nil, n.Err()
	}
	go n.run()
	return n, nil
}

// run leads whenever raft says so, and winds the node up once it stops.
func (n *Node) run() {
	defer close(n.done)
	for n.life.Err() == nil {
		n.leadWhileElected()
		select {
		case <-n.raft.LeaderCh():
		case <-n.life.Done():
		}
	}
	if cause := n.Err(); !errors.Is(cause, live.ErrClosed) {
		n.config.Log.Error("hicert: the node has stopped", "error", cause)
		n.closeErr = cause
	}
	n.closeErr = cmp.Or(n.closeErr, n.raft.close())
	n.closeReplica()
}

func (n *Node) closeReplica() {
	if r := n.machine.current().replica; r != nil {
		_ = r.live.CloseWith(n.Err()) // its own failure is the node's too
	}
}

// Close answers the commands under way, leaves the cluster's network and ends every subscription with
// [live.ErrClosed]. The node stays a member. If a failure had stopped it, Close returns that error.
// To spare the others an election, call [Node.HandOver] first.
func (n *Node) Close() error {
	if n.life == nil {
		return n.Err()
	}
	n.stop(live.ErrClosed)
	<-n.done
	return n.closeErr
}

// Done is closed once the node has stopped, by [Node.Close] or by a failure, and has let go of its
// address and its directory.
func (n *Node) Done() <-chan struct{} {
	if n.life == nil {
		done := make(chan struct{})
		close(done)
		return done
	}
	return n.done
}

// Err returns why the node has stopped, which is [live.ErrClosed] after [Node.Close], or nil while it runs.
func (n *Node) Err() error {
	if n.life == nil {
		return invalid("node", "it was not made by Start")
	}
	return context.Cause(n.life)
}

// Addr returns the address that the node listens on.
func (n *Node) Addr() string {
	if n.life == nil {
		return ""
	}
	return n.raft.network.Addr().String()
}

// Leader returns the ID of the leader as far as this node knows, or "" during an election.
func (n *Node) Leader() string {
	if n.life == nil {
		return ""
	}
	_, id := n.raft.LeaderWithID()
	return string(id)
}

// Lead waits until this node leads and is ready: it has applied the whole log, and has booked the outage.
// The context that it returns ends when the node stops leading, or the market is restored. Call Lead again
// then.
func (n *Node) Lead(ctx context.Context) (context.Context, error) {
	for n.Err() == nil {
		n.mu.Lock()
		lead, later := n.lead, n.newLead
		n.mu.Unlock()
		if lead != nil && lead.Err() == nil {
			return lead, nil
		}
		select {
		case <-later:
		case <-n.life.Done():
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
	return nil, n.Err()
}

func (n *Node) announce(lead context.Context) {
	n.config.Log.Info("hicert: this node leads")
	n.mu.Lock()
	defer n.mu.Unlock()
	close(n.newLead)
	n.lead, n.newLead = lead, make(chan struct{})
}

// refusal says why this node takes no command.
func (n *Node) refusal() error {
	if err := n.Err(); err != nil {
		return err
	}
	if leader := n.Leader(); leader != n.config.ID {
		return &NotLeaderError{Leader: leader}
	}
	return new(NotLeaderError) // its lead is just starting or ending
}

// Apply is [live.Market.Apply]. When it returns the market's answer, most nodes have the command on disk,
// and its events are in this node's subscriptions. Senders that wait together share an entry of the log.
//
// After [ErrUnknownOutcome] the command may be carried out or not. After a [*NotLeaderError],
// [live.ErrClock], the context's error or that of [Node.Err], it was not.
func (n *Node) Apply(ctx context.Context, command market.Command) error {
	body, err := appendCommand(nil, command)
	if err != nil {
		return err
	}
	answers, err := n.send(ctx, body, 1)
	if err != nil {
		return err
	}
	return answers[0]
}

// ApplyBatch is [live.Market.ApplyBatch]. The commands go in one entry, so they have one time, none comes
// between them, and a failover keeps all or none. It takes up to 10,000, of up to 16 MiB together.
func (n *Node) ApplyBatch(ctx context.Context, commands []market.Command) []error {
	tooLarge := func() []error {
		fault := fmt.Sprintf("it may have up to %d commands, of up to %d MiB", maxBatch, maxBatchBytes>>20)
		return slices.Repeat([]error{invalid("batch", fault)}, len(commands))
	}
	if len(commands) > maxBatch {
		return tooLarge()
	}
	var (
		body    []byte
		sent    []int
		answers = make([]error, len(commands))
	)
	for i, c := range commands {
		body, answers[i] = appendCommand(body, c)
		if len(body) > maxBatchBytes {
			return tooLarge()
		}
		if answers[i] == nil {
			sent = append(sent, i)
		}
	}
	if len(sent) == 0 {
		return answers
	}
	given, err := n.send(ctx, body, len(sent))
	for j, i := range sent {
		answers[i] = err
		if err == nil {
			answers[i] = given[j]
		}
	}
	return answers
}

func (n *Node) send(ctx context.Context, body []byte, count int) ([]error, error) {
	if n.life == nil {
		return nil, n.Err()
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if len(body) > maxBatchBytes {
		return nil, invalid("command", fmt.Sprintf("it takes more than %d MiB", maxBatchBytes>>20))
	}
	r := &request{body: body, count: count, answered: make(chan struct{})}
	queued := n.queue.add(r)
	if !queued {
		return nil, n.refusal()
	}
	select {
	case <-r.answered:
		return r.answers, r.err
	case <-ctx.Done():
	}
	withdrawn := n.queue.withdraw(r)
	if withdrawn {
		return nil, context.Cause(ctx)
	}
	return nil, unknown(context.Cause(ctx))
}
