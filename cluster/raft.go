package cluster

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
)

// consensus is a running raft, with its store and its network.
type consensus struct {
	*raft.Raft
	store   *raftboltdb.BoltStore
	network *network
}

// transport has raft handle heartbeats on its main goroutine, like every other call. Its short cut for
// them changes the term under a leader that is about to log an entry, which then gets the new leader's term.
type transport struct{ *raft.NetworkTransport }

func (transport) SetHeartbeatHandler(func(raft.RPC)) {}

// aligning is a state machine that brings the log into line with each snapshot that it restores.
type aligning struct {
	raft.FSM
	log       raft.LogStore
	snapshots raft.SnapshotStore
}

func (a aligning) Restore(from io.ReadCloser) error {
	all, err := a.snapshots.List()
	if err == nil && len(all) > 0 {
		err = align(a.log, all[0].Index, all[0].Term)
	}
	if err != nil {
		return err
	}
	return a.FSM.Restore(from)
}

// align makes the log start with a snapshot's last entry, unless it has that already. Raft leaves it as it
// was. It could then pass on old entries that were never committed, and it refuses those that follow the
// snapshot if they are sent twice, because it looks for the entry before them in the log alone.
func align(log raft.LogStore, index, term uint64) error {
	var last raft.Log
	err := log.GetLog(index, &last)
	if err == nil && last.Term == term || err != nil && !errors.Is(err, raft.ErrLogNotFound) {
		return err
	}
	if err := log.DeleteRange(0, index); err != nil {
		return err
	}
	// This stand-in is never sent, since that would take the entry before it.
	return log.StoreLog(&raft.Log{Index: index, Term: term, Type: raft.LogNoop})
}

func startConsensus(c Config, fsm raft.FSM) (*consensus, error) {
	store, err := openStore(c)
	if err != nil {
		return nil, err
	}
	network, err := listen(c)
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	logger := hclog.New(&hclog.LoggerOptions{Level: hclog.Warn, DisableTime: true, Output: logWriter{c.Log, map[string]time.Time{}}})
	calls := transport{raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: network, Logger: logger, MaxPool: 3, Timeout: max(10*c.Timeout, 5*time.Second),
	})}
	r, err := startRaft(c, fsm, store, calls, logger)
	if err != nil {
		return nil, errors.Join(err, calls.Close(), store.Close())
	}
	return &consensus{r, store, network}, nil
}

func openStore(c Config) (*raftboltdb.BoltStore, error) {
	if err := os.MkdirAll(c.Dir, 0o700); err != nil {
		return nil, err
	}
	store, err := raftboltdb.New(raftboltdb.Options{
		Path:        filepath.Join(c.Dir, "raft.db"),
		BoltOptions: &bbolt.Options{Timeout: time.Second, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType},
	})
	if err != nil {
		return nil, fmt.Errorf("the log in %s is in use, or cannot be opened: %w", c.Dir, err)
	}
	// A node that took over another's votes could vote twice in a term.
	key := []byte("hicert node")
	owner, err := store.Get(key)
	switch {
	case errors.Is(err, raftboltdb.ErrKeyNotFound):
		err = store.Set(key, []byte(c.ID))
	case err == nil && string(owner) != c.ID:
		err = invalid("node", fmt.Sprintf("%s belongs to node %q", c.Dir, owner))
	}
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return store, nil
}

func startRaft(c Config, fsm raft.FSM, store *raftboltdb.BoltStore, calls transport, logger hclog.Logger) (*raft.Raft, error) {
	config := raft.DefaultConfig()
	config.LocalID, config.Logger = raft.ServerID(c.ID), logger
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = c.Timeout, c.Timeout, c.Timeout
	config.CommitTimeout = 20 * time.Millisecond // how soon an idle follower hears of a commit
	config.SnapshotThreshold, config.TrailingLogs = uint64(c.SnapshotAfter), uint64(c.SnapshotAfter)
	config.SnapshotInterval = c.Timeout
	config.ShutdownOnRemove = false // a shutdown leaves entries unanswered, so only the node may start one

	// An older snapshot would be of no use, since the log no longer reaches back to it.
	snapshots, err := raft.NewFileSnapshotStoreWithLogger(c.Dir, 1, logger)
	if err != nil {
		return nil, err
	}
	log, err := raft.NewLogCache(128, store)
	if err != nil {
		return nil, err
	}
	if len(c.Peers) > 0 {
		var founders raft.Configuration
		for _, id := range slices.Sorted(maps.Keys(c.Peers)) {
			addr := raft.ServerAddress(c.Peers[id])
			if id == c.ID && strings.HasSuffix(c.Peers[id], ":0") {
				addr = calls.LocalAddr()
			}
			founders.Servers = append(founders.Servers, raft.Server{ID: raft.ServerID(id), Address: addr})
		}
		err := raft.BootstrapCluster(config, log, store, snapshots, calls, founders)
		if err != nil && !errors.Is(err, raft.ErrCantBootstrap) {
			return nil, err
		}
	}
	return raft.NewRaft(config, aligning{fsm, log, snapshots}, log, store, snapshots, calls)
}

func (c *consensus) close() error {
	done := c.Shutdown()
	c.network.hangUp()
	return errors.Join(done.Error(), c.store.Close())
}

// logWriter passes raft's lines on. While a node is away raft complains many times a second, so each sort of
// line passes only once in ten seconds. The logger writes one line at a time.
type logWriter struct {
	log  *slog.Logger
	last map[string]time.Time
}

func (w logWriter) Write(line []byte) (int, error) {
	_, text, _ := strings.Cut(string(line), "]") // after the level
	sort, _, _ := strings.Cut(text, ":")         // before the figures
	if time.Since(w.last[sort]) >= 10*time.Second {
		w.last[sort] = time.Now()
		w.log.Warn("raft: " + strings.TrimSpace(text))
	}
	return len(line), nil
}
