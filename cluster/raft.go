package cluster

import (
	"errors"
	"fmt"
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

// gapless has raft empty the log when it takes the leader's snapshot. Otherwise it keeps old entries
// that may never have been committed, and could pass them on if it came to lead.
type gapless struct{ raft.LogStore }

func (gapless) IsMonotonic() bool { return true }

func startConsensus(c Config, fsm raft.FSM) (*consensus, error) {
	store, err := openStore(c)
	if err != nil {
		return nil, err
	}
	network, err := listen(c)
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	logger := hclog.New(&hclog.LoggerOptions{Level: hclog.Warn, DisableTime: true, Output: logWriter{c.Log}})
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
	log, err := raft.NewLogCache(128, gapless{store})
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
	return raft.NewRaft(config, fsm, log, store, snapshots, calls)
}

func (c *consensus) close() error {
	done := c.Shutdown()
	c.network.hangUp()
	return errors.Join(done.Error(), c.store.Close())
}

// logWriter passes raft's lines on.
type logWriter struct{ log *slog.Logger }

func (w logWriter) Write(line []byte) (int, error) {
	_, text, _ := strings.Cut(string(line), "]") // after the level
	w.log.Warn("raft: " + strings.TrimSpace(text))
	return len(line), nil
}
