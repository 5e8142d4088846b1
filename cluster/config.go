package cluster

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
)

// Config describes one node. It needs ID, Dir, and Addr or Peers.
type Config struct {
	// ID names the node for good.
	ID string
	// Addr is the host and port to listen on, by default the node's own in Peers.
	Addr string
	// Peers has the address of each founding node by its ID, this one included. Give all founders the
	// same. It counts only while Dir is new. A node with none waits for the leader's [Node.Add].
	// A lone founder may give port 0, for any that is free.
	Peers map[string]string
	// Dir holds the node's log and snapshot. It is made if need be.
	Dir string
	// TLS has the node's certificate, and in RootCAs the authority that signs those of all nodes. Both
	// ends of a connection are verified, and any holder of such a certificate is trusted as a node. It
	// may be nil only if every address is on loopback.
	TLS *tls.Config

	// Market is the market's options. All nodes must have the same rules.
	Market []market.Option
	// Clock is read only while the node leads, from one goroutine. By default it is [calendar.SystemClock].
	Clock calendar.Clock
	// Live says how far Clock is trusted, and whether an outage drops the quotes. Its Outage is always on.
	Live live.Config

	// Timeout is how long the leader may be silent before another is elected, from 10 ms to a minute, and
	// 500 ms by default. A failover takes up to about three times as long.
	Timeout time.Duration
	// SnapshotAfter is how many entries of the log lead to a snapshot, by default 16,384. As many again
	// are kept for followers that lag, and older ones are deleted.
	SnapshotAfter int
	// Save returns bytes of the host's own, such as what it has made of the events and up to which Seq.
	// They are stored in each snapshot, for [Node.Saved]. It is called on a goroutine of its own while
	// trading goes on, and [Node.Close] waits for it.
	Save func() []byte
	// Log hears of changes of the lead, of raft's warnings and of why the node stops. By default it is
	// [slog.Default].
	Log *slog.Logger

	// For tests: the address to dial in place of a node's, and a witness of each committed entry.
	route   func(addr string) string
	witness func(*raft.Log)
}

func (c Config) withDefaults() Config {
	c.Addr = cmp.Or(c.Addr, c.Peers[c.ID])
	c.Timeout = cmp.Or(c.Timeout, 500*time.Millisecond)
	c.SnapshotAfter = cmp.Or(c.SnapshotAfter, 16_384)
	c.Log = cmp.Or(c.Log, slog.Default()).With("node", c.ID)
	c.Market, c.Live.Outage = slices.Clone(c.Market), true
	if c.Clock == nil {
		c.Clock = calendar.SystemClock{}
	}
	return c
}

func (c Config) check() error {
	_, founder := c.Peers[c.ID]
	switch {
	case c.ID == "" || c.Dir == "":
		return invalid("node", "it needs an ID and a Dir")
	case len(c.Peers) > 0 && !founder:
		return invalid("node", fmt.Sprintf("its Peers must include its own ID, %q", c.ID))
	case c.Timeout < 10*time.Millisecond || c.Timeout > time.Minute:
		return invalid("node", "its Timeout must be from 10 ms to a minute")
	case c.SnapshotAfter < 0:
		return invalid("node", "its SnapshotAfter must not be negative")
	}
	if err := checkTLS(c.TLS); err != nil {
		return err
	}
	for _, addr := range append(slices.Sorted(maps.Values(c.Peers)), c.Addr) {
		if err := checkAddress(addr, c.TLS != nil); err != nil {
			return err
		}
	}
	// A fault in these would otherwise show only when the node first leads.
	m, err := market.New(c.Clock, c.Market...)
	if err != nil {
		return err
	}
	quiet := c.Live
	quiet.Believe = true
	_, err = live.NewShield(c.Clock, m.Now(), quiet)
	return err
}

func checkTLS(c *tls.Config) error {
	switch {
	case c == nil:
	case len(c.Certificates) == 0 && (c.GetCertificate == nil || c.GetClientCertificate == nil):
		return invalid("TLS", "it needs the node's certificate")
	case c.RootCAs == nil: // the system's authorities would let in anybody with a public certificate
		return invalid("TLS", "it needs the cluster's own authority in RootCAs")
	case c.InsecureSkipVerify || c.GetConfigForClient != nil:
		return invalid("TLS", "InsecureSkipVerify and GetConfigForClient would bypass the check of the other node")
	}
	return nil
}

func checkAddress(addr string, secure bool) error {
	host, _, err := net.SplitHostPort(addr)
	if err != nil {
		return invalid("address", fmt.Sprintf("%q is not a host and a port", addr))
	}
	ip, _ := netip.ParseAddr(host) // a name gives the zero address, which is not loopback
	if !secure && host != "localhost" && !ip.IsLoopback() {
		return invalid("address", fmt.Sprintf("%q is not on loopback, so the nodes need mutual TLS", addr))
	}
	return nil
}

// startOptions open a stored market at the revision that it had. Only an entry of the log may raise that.
func (c Config) startOptions() []market.Option {
	return append(slices.Clip(c.Market), market.WithRevision(1))
}
