package setup

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
)

// Cluster is how a venue runs as one node of several. With no Node it runs alone.
type Cluster struct {
	Node  string
	Nodes map[string]Node // by name, this one included
	// Join says that the node is no founder, and waits to be added.
	Join bool
	// TLS is for the nodes among themselves.
	TLS *tls.Config
	// Try asks for three nodes on this machine.
	Try bool

	authority string // a file
}

// Node is where the other nodes find a node, and where members do.
type Node struct{ Raft, FIX string }

func (c *Cluster) addFlags(f *flag.FlagSet) {
	f.StringVar(&c.Node, "node", "", "run as the node of a cluster that has this `name` in -nodes")
	f.Func("nodes", "a `list` of each node's name and its addresses for raft and for FIX, as in a=127.0.0.1:7001/127.0.0.1:9878,b=…", c.readNodes)
	f.BoolFunc("join", "wait to be added to a cluster that runs, and do not found one", yesOrNo(&c.Join))
	f.StringVar(&c.authority, "nodes-ca", "", "a PEM `file` with the authority that signs the nodes' tls-cert, and nothing else")
	f.BoolFunc("try-cluster", "run a cluster of three on this machine, on the six ports from that of -fix and three more", yesOrNo(&c.Try))
}

func (c *Cluster) readNodes(list string) error {
	c.Nodes = map[string]Node{}
	for entry := range strings.SplitSeq(list, ",") {
		var n Node
		name, addresses, _ := strings.Cut(strings.TrimSpace(entry), "=")
		raft, fix, _ := strings.Cut(addresses, "/")
		if name == "" || address(&n.Raft)(raft) != nil || address(&n.FIX)(fix) != nil {
			return fmt.Errorf("%.60q is not NAME=HOST:PORT/HOST:PORT, with raft's address and then that for FIX", entry)
		}
		if _, twice := c.Nodes[name]; twice {
			return fmt.Errorf("%s is in the list twice", name)
		}
		c.Nodes[name] = n
	}
	return nil
}

// loadCluster checks the cluster's settings against the others, and takes this node's address for FIX from
// the list unless it has been given.
func (s *Setup) loadCluster() error {
	c := &s.Cluster
	own, listed := c.Nodes[c.Node]
	switch {
	case c.Try && (c.Node != "" || c.Nodes != nil || !IsLoopback(s.FIX) || !IsLoopback(s.Page)):
		return s.blame("try-cluster", "it names its own nodes, and they stay on loopback")
	case c.Node == "" && c.Nodes != nil:
		return s.blame("nodes", "say with -node which of them this is")
	case c.Node == "" && c.Join:
		return s.blame("join", "it needs -node and -nodes")
	case c.Node == "":
		return nil
	case !listed:
		return s.blame("node", "%q is not in -nodes", c.Node)
	case s.Data == "":
		return s.blame("node", "a node needs a data folder")
	}
	if s.origins["fix"] == "" {
		s.FIX, s.origins["fix"] = own.FIX, s.origins["nodes"]
	}
	if c.authority != "" {
		return s.loadAuthority()
	}
	for _, n := range c.Nodes {
		if !IsLoopback(n.Raft) {
			return s.blame("nodes", "%s is beyond loopback, which needs nodes-ca, tls-cert and tls-key", n.Raft)
		}
	}
	return nil
}

func (s *Setup) loadAuthority() error {
	pem, err := os.ReadFile(s.Cluster.authority)
	pool := x509.NewCertPool()
	switch {
	case err != nil:
	case !pool.AppendCertsFromPEM(pem):
		err = errors.New("the file has no certificate")
	case s.TLS == nil:
		err = errors.New("it needs tls-cert and tls-key too")
	default:
		s.Cluster.TLS = &tls.Config{Certificates: s.TLS.Certificates, RootCAs: pool, MinVersion: tls.VersionTLS13}
		return nil
	}
	return s.blame("nodes-ca", "%w", err)
}
