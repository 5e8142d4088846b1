package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
)

const (
	// maxFlights is how many entries may be under way. The leader then writes one while the followers write
	// the other, and more would only make them smaller.
	maxFlights = 2
	// idle is the longest time between two entries. An outage starts at the last one, and the followers
	// check their digest against the next.
	idle = time.Second
)

// reign is one stretch in which a node stamps entries. It ends at the first that fails, and the next reign
// starts again from what the log then holds. One goroutine runs it.
type reign struct {
	node   *Node
	term   uint64
	shield *live.Shield
	lead   context.Context
	end    context.CancelCauseFunc
	ready  bool // the first outage has been booked
	down   bool // an outage has yet to be

	stamped  time.Time   // the market's time in the latest entry
	proposed time.Time   // the machine's time then
	looked   time.Time   // the machine's time at the latest step
	flights  []time.Time // when each entry under way was proposed
	landed   chan error
}

// leadWhileElected keeps senders waiting between two reigns, and refuses them after the last.
func (n *Node) leadWhileElected() {
	for n.life.Err() == nil && n.raft.State() == raft.Leader {
		n.queue.open()
		r := &reign{node: n, term: n.raft.CurrentTerm(), landed: make(chan error, maxFlights)}
		r.lead, r.end = context.WithCancelCause(n.life)
		r.end(r.run())
		r.land()
		if r.ready {
			n.config.Log.Info("hicert: this node's lead has ended", "cause", context.Cause(r.lead))
		} else {
			time.Sleep(time.Millisecond) // raft may refuse at once for a while, as during a hand-over
		}
	}
	answer(n.queue.shut(), outcome{err: n.refusal()})
}

func (r *reign) run() error {
	defer func() {
		if cause := recover(); cause != nil { // as from the host's clock
			r.node.stop(fmt.Errorf("the node has stopped after a panic: %v", cause))
		}
	}()
	if err := r.begin(); err != nil {
		return err
	}
	n, timer := r.node, time.NewTimer(0)
	defer timer.Stop()
	for r.lead.Err() == nil {
		if n.raft.State() != raft.Leader || n.raft.CurrentTerm() != r.term {
			return n.refusal()
		}
		timer.Reset(r.step())
		select {
		case <-n.queue.filled:
		case <-timer.C:
		case <-n.raft.LeaderCh():
		case <-r.lead.Done():
		case err := <-r.landed:
			r.noteLanding(err)
		case c := <-n.chores:
			r.land()
			c.done <- c.do(r)
		}
	}
	return nil
}

// begin waits until all that earlier leaders committed has been applied here, and goes on from its time.
func (r *reign) begin() (err error) {
	n := r.node
	if err := n.raft.Barrier(0).Error(); err != nil {
		return err
	}
	if n.life.Err() != nil {
		return n.Err()
	}
	if n.machine.current().replica == nil {
		if err := r.found(); err != nil {
			return err
		}
	}
	r.stamped, r.looked = n.machine.current().now, time.Now()
	r.shield, err = live.NewShield(n.config.Clock, r.stamped, n.config.Live)
	return err
}

// found puts a new market in the log, rules and revision included, for every node to hold against its own.
func (r *reign) found() error {
	m, err := market.New(r.node.config.Clock, r.node.config.Market...)
	if err != nil {
		r.node.stop(err)
		return err
	}
	stored, err := store(m)
	if err != nil {
		r.node.stop(err)
		return err
	}
	return r.install(stored)
}

// store returns a market as a journal with no record.
func store(m *market.Market) ([]byte, error) {
	var file bytes.Buffer
	_, err := journal.New(&file, m)
	return file.Bytes(), err
}

// install sends a stored market through the log. Raft's own Restore changes the leader before any follower
// has agreed, so a failover in the middle of it would leave two markets.
func (r *reign) install(stored []byte) error {
	offset := 0
	for part := range slices.Chunk(stored, fullEntry) {
		if r.lead.Err() != nil {
			return r.node.refusal() // the last part has not gone, so nothing has changed
		}
		if err := r.propose(partEntry, time.Time{}, partBody(offset, len(stored), part)).wait().err; err != nil {
			r.end(err)
			return err
		}
		offset += len(part)
	}
	return nil
}

// step proposes what is due, and returns how long the leader may sleep.
func (r *reign) step() time.Duration {
	n := r.node
	tick := min(n.config.Timeout/4, idle/4)
	s := n.machine.current()
	now, outage, err := r.shield.Read(s.anyRFE)
	// A leader that stood still, or could not commit, was as good as down even if it has kept the lead.
	// An RFE must not run out meanwhile, so what is under way lands, and then an outage aborts it.
	stalled := time.Since(r.looked) > n.config.Timeout || len(r.flights) > 0 && time.Since(r.flights[0]) > n.config.Timeout
	if stalled {
		r.land()
	}
	r.looked, r.down = time.Now(), r.down || outage || stalled && n.machine.current().anyRFE
	switch {
	case stalled:
		return 0
	case err != nil:
		answer(n.queue.take(), outcome{err: err})
		return tick
	case r.down:
		r.bookOutage(now)
		return 0
	case len(r.flights) == maxFlights:
		return tick
	}
	requests, timed := n.queue.take(), s.deadline.After(r.stamped)
	if len(requests) > 0 || timed && !s.deadline.After(now) || time.Since(r.proposed) >= idle {
		r.launch(now, requests)
	}
	if timed && s.deadline.After(now) {
		return min(tick, max(s.deadline.Sub(now), time.Millisecond))
	}
	return tick
}

// bookOutage goes a day at a time and cuts at midnight, as a live market does. Nothing else is proposed
// until it is committed, so no command can get into the log without it.
func (r *reign) bookOutage(until time.Time) {
	r.land()
	for more := true; more && r.lead.Err() == nil; {
		end := calendar.DateOf(r.stamped).AddDays(1).At(0)
		more = end.Before(until)
		if !more {
			end = until
		}
		if err := r.commit(end, market.Outage{Since: r.stamped, DropQuotes: r.node.config.Live.DropQuotes}); err != nil {
			r.end(err)
		}
	}
	r.looked, r.down = time.Now(), false
	if !r.ready && r.lead.Err() == nil {
		r.ready = true
		r.node.announce(r.lead)
	}
}

// commit carries out a command of the leader's own.
func (r *reign) commit(at time.Time, command market.Command) error {
	body, err := appendCommand(nil, command)
	if err != nil {
		return err
	}
	out := r.propose(commandsEntry, at, body).wait()
	if out.err != nil {
		return out.err
	}
	return out.answers[0]
}

// waitBody is a body with only a [market.Wait], which can always be stored.
var waitBody, _ = appendCommand(nil, market.Wait{})

// launch proposes the senders' commands, or a Wait if there are none, and does not wait for the outcome.
func (r *reign) launch(at time.Time, requests []*request) {
	bodies := make([][]byte, 0, len(requests))
	for _, request := range requests {
		bodies = append(bodies, request.body)
	}
	if len(requests) == 0 {
		bodies = append(bodies, waitBody)
	}
	r.flights = append(r.flights, time.Now())
	p := r.propose(commandsEntry, at, bodies...)
	go func() {
		out := p.wait()
		answer(requests, out)
		r.landed <- out.err
	}()
}

// land waits for the entries that are under way. Each is committed, or fails once raft
// finds that it has lost its majority.
func (r *reign) land() {
	for len(r.flights) > 0 {
		r.noteLanding(<-r.landed)
	}
}

func (r *reign) noteLanding(err error) {
	r.flights = r.flights[1:]
	if err != nil {
		r.end(err)
	}
}

type proposal struct {
	node   *Node
	future raft.ApplyFuture
}

func (r *reign) propose(kind uint8, at time.Time, body ...[]byte) proposal {
	head := header{Kind: kind, Term: r.term, Applied: r.node.machine.current().applied}
	if kind == commandsEntry {
		head.Time, r.stamped, r.proposed = at.UnixNano(), at, time.Now()
	}
	return proposal{r.node, r.node.raft.Apply(seal(head, body...), 0)}
}

func (p proposal) wait() outcome {
	err := p.future.Error()
	out, _ := p.future.Response().(outcome)
	out.err = p.node.explain(cmp.Or(err, out.err))
	return out
}

// explain tells an entry that will never be applied from one that may be. Raft gives the first two errors
// before it logs an entry. After any other, a later leader may still commit it.
func (n *Node) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, raft.ErrNotLeader), errors.Is(err, raft.ErrLeadershipTransferInProgress), errors.Is(err, errStale):
		return n.refusal()
	}
	return unknown(err)
}
