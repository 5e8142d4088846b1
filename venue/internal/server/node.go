package server

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/hicert-go/hicert/cluster"
	"github.com/hicert-go/hicert/venue/internal/exchange"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

// openNode makes the venue's market a node of a cluster. Every node follows the events, and only the leader
// takes sessions.
func (v *Server) openNode(s *setup.Setup, config cluster.Config, c *exchange.Config) error {
	config.ID, config.Addr, config.TLS = s.Cluster.Node, s.Cluster.Nodes[s.Cluster.Node].Raft, s.Cluster.TLS
	config.Dir, config.Log = filepath.Join(s.Data, raftDir), v.log
	config.Save = func() []byte { return exchange.Checkpoint(s.Data) }
	if !s.Cluster.Join {
		config.Peers = map[string]string{}
		for name, n := range s.Cluster.Nodes {
			config.Peers[name] = n.Raft
		}
	}
	node, err := cluster.Start(config)
	if err != nil {
		return err
	}
	var term atomic.Pointer[context.Context]
	go func() {
		for lead, err := node.Lead(context.Background()); err == nil; lead, err = node.Lead(context.Background()) {
			own := lead
			term.Store(&own)
			<-own.Done()
		}
	}()
	leads := func() bool {
		lead := term.Load()
		return lead != nil && (*lead).Err() == nil
	}
	c.Leader = func() (bool, string) { return leads(), whereToGo(s, node.Leader()) }
	v.Node, c.Market, c.Saved = node, node, node.Saved
	v.closers = append(v.closers, func() error {
		if leads() { // which spares the others an election; if it fails they have one
			ctx, cancel := context.WithTimeout(context.Background(), time.Second)
			defer cancel()
			_ = node.HandOver(ctx, "")
		}
		return node.Close()
	})
	return nil
}

// whereToGo is what a node that does not lead tells a member.
func whereToGo(s *setup.Setup, leader string) string {
	n, known := s.Cluster.Nodes[leader]
	switch {
	case leader == "" || leader == s.Cluster.Node:
		return "no node is ready to lead yet: try again in a moment"
	case !known:
		return "this node does not lead: the leader is " + leader
	}
	return fmt.Sprintf("this node does not lead: the leader is %s, at %s", leader, n.FIX)
}

const raftDir, journalFile = "raft", "market.journal"

// checkFolder keeps a lone venue out of a node's folder, and the other way round, since either would start an
// empty market beside the one that is there.
func checkFolder(s *setup.Setup) error {
	other, kind := raftDir, "a node of a cluster"
	if s.Cluster.Node != "" {
		other, kind = journalFile, "a venue that runs alone"
	}
	if _, err := os.Stat(filepath.Join(s.Data, other)); s.Data != "" && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is the data folder of %s: start as that, or give another folder", s.Data, kind)
	}
	return nil
}
