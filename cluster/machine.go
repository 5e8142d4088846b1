package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

// keptMarks is how many of its own marks a replica keeps. The leader's is at most maxFlights entries old.
const keptMarks = 16

// machine is raft's state machine. Raft calls Apply, Snapshot and Restore from one goroutine.
type machine struct {
	config Config
	stop   func(cause error) // stops the node

	failure  error
	marks    []mark // the latest, oldest first
	parts    []byte // of a market that has not all come
	commands []market.Command

	mu    sync.Mutex // guards state against the other goroutines, which only read it
	state state
}

// state is a node's market as of one entry.
type state struct {
	replica *replica // nil until the node has a market
	standing
	applied mark
	saved   []byte
	changed chan struct{} // closed once there is a later state
}

// outcome is what came of an entry.
type outcome struct {
	answers []error
	err     error
}

// errStale is the outcome of an entry that was stamped in one term and logged in a later one. Another
// leader may have come in between, so its time may be past, and it would go before the outage.
var errStale = errors.New("the entry was stamped in an earlier term")

func newMachine(config Config, stop func(error)) *machine {
	return &machine{config: config, stop: stop, state: state{changed: make(chan struct{})}}
}

func (m *machine) current() state {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.state
}

// await returns the first state that is good enough, or the cause of whichever context ends first.
func (m *machine) await(ctx, node context.Context, good func(state) bool) (state, error) {
	for node.Err() == nil {
		s := m.current()
		if good(s) {
			return s, nil
		}
		select {
		case <-s.changed:
		case <-node.Done():
		case <-ctx.Done():
			return state{}, context.Cause(ctx)
		}
	}
	return state{}, context.Cause(node)
}

func (m *machine) publish(next state) {
	m.marks = append(m.marks[max(0, len(m.marks)-keptMarks+1):], next.applied)
	next.changed = make(chan struct{})
	m.mu.Lock()
	defer m.mu.Unlock()
	close(m.state.changed)
	m.state = next
}

// replace publishes a state that has a new replica, and ends the readers of the old.
func (m *machine) replace(next state) {
	old := m.state.replica
	m.marks, m.parts = nil, nil
	m.publish(next)
	switch {
	case old == nil:
	case old.born == next.replica.born:
		_ = old.live.CloseWith(ErrReplaced) // a failure of the old one no longer matters
	default:
		_ = old.live.CloseWith(errRestored)
	}
}

var errRestored = fmt.Errorf("%w: the cluster has been restored", market.ErrOtherMarket)

// guard runs f unless the machine has failed. An error or a panic stops the node, and nothing is applied
// or stored from then on.
func (m *machine) guard(what string, index uint64, f func() error) (err error) {
	if m.failure != nil {
		return m.failure
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a panic: %v", cause)
		}
		if err == nil {
			return
		}
		m.failure = fmt.Errorf("the node has stopped at %s %d: %w", what, index, err)
		m.stop(m.failure)
		err = m.failure
	}()
	return f()
}

// Apply returns an outcome.
func (m *machine) Apply(entry *raft.Log) any {
	if m.config.witness != nil {
		m.config.witness(entry)
	}
	var out outcome
	err := m.guard("entry", entry.Index, func() (err error) {
		out, err = m.apply(entry)
		return err
	})
	if err != nil {
		return outcome{err: err}
	}
	return out
}

func (m *machine) apply(entry *raft.Log) (outcome, error) {
	head, body, err := unseal[header](entry.Data)
	if err != nil {
		return outcome{}, err
	}
	if head.Term != entry.Term {
		return outcome{err: errStale}, nil
	}
	// A mark that is not here is from before the snapshot that this replica started from. Digests are
	// chained, so the next mark covers it.
	i := slices.IndexFunc(m.marks, func(own mark) bool { return own.Index == head.Applied.Index })
	if i >= 0 && m.marks[i] != head.Applied {
		return outcome{}, fmt.Errorf("%w: its events or answers up to entry %d are not the leader's", journal.ErrDiverged, head.Applied.Index)
	}
	switch head.Kind {
	case commandsEntry:
		return m.applyCommands(entry.Index, time.Unix(0, head.Time).In(calendar.Rome()), body)
	case partEntry:
		return outcome{}, m.applyPart(entry.Index, body)
	}
	return outcome{}, fmt.Errorf("%w: the entry is of kind %d", market.ErrVersion, head.Kind)
}

func (m *machine) applyCommands(index uint64, at time.Time, body []byte) (out outcome, err error) {
	next := m.state
	if next.replica == nil {
		return out, damaged("it comes before any market")
	}
	m.commands, err = readCommands(m.commands[:0], body, at)
	if err != nil {
		return out, err
	}
	m.parts, next.applied.Index = nil, index
	out.answers, next.standing, err = next.replica.apply(at, m.commands, &next.applied.Digest)
	if err == nil {
		m.publish(next)
	}
	return out, err
}

func (m *machine) applyPart(index uint64, body []byte) error {
	parts, whole, err := addPart(m.parts, body)
	m.parts = parts
	if !whole {
		return err
	}
	r, s, err := openReplica(parts, index, m.config.startOptions())
	if err == nil {
		m.replace(state{replica: r, standing: s, applied: mark{Index: index}})
	}
	return err
}
