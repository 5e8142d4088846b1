package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	"time"

	"github.com/hashicorp/raft"
)

// network gives raft's own transport its connections.
type network struct {
	net.Listener
	tls   *tls.Config // nil on loopback
	route func(string) string
	// Raft waits for its calls when it shuts down, so the connections are closed under them when open ends.
	open   context.Context
	hangUp context.CancelFunc
}

func listen(c Config) (*network, error) {
	listener, err := net.Listen("tcp", c.Addr)
	if err != nil {
		return nil, err
	}
	w := &network{Listener: listener, route: c.route}
	w.open, w.hangUp = context.WithCancel(context.Background())
	if c.TLS != nil {
		w.tls = c.TLS.Clone()
		w.tls.ClientAuth, w.tls.ClientCAs = tls.RequireAndVerifyClientCert, cmp.Or(c.TLS.ClientCAs, c.TLS.RootCAs)
		w.tls.MinVersion = max(w.tls.MinVersion, tls.VersionTLS13)
	}
	return w, nil
}

func (w *network) Accept() (net.Conn, error) {
	conn, err := w.Listener.Accept()
	if err != nil {
		return nil, err
	}
	if w.tls == nil {
		return w.watch(conn), nil
	}
	secure := tls.Server(w.watch(conn), w.tls)
	go func() {
		// Raft reads with no deadline, so a caller that never shows a certificate would stay for good.
		ctx, cancel := context.WithTimeout(w.open, 10*time.Second)
		defer cancel()
		_ = secure.HandshakeContext(ctx) // raft's first read gets the error
	}()
	return secure, nil
}

func (w *network) Dial(address raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(w.open, timeout)
	defer cancel()
	return w.dial(ctx, string(address))
}

func (w *network) dial(ctx context.Context, addr string) (net.Conn, error) {
	// The address may come from the log, and so have escaped the check of the Config.
	if err := checkAddress(addr, w.tls != nil); err != nil {
		return nil, err
	}
	if w.route != nil {
		addr = w.route(addr)
	}
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", addr)
	if err != nil {
		return nil, err
	}
	if w.tls == nil {
		return w.watch(conn), nil
	}
	config := w.tls.Clone()
	host, _, _ := net.SplitHostPort(addr)
	config.ServerName = cmp.Or(config.ServerName, host)
	secure := tls.Client(w.watch(conn), config)
	if err := secure.HandshakeContext(ctx); err != nil {
		_ = secure.Close() // the first error says more
		return nil, err
	}
	return secure, nil
}

func (w *network) Close() error {
	w.hangUp()
	return w.Listener.Close()
}

func (w *network) watch(conn net.Conn) net.Conn {
	return watched{conn, context.AfterFunc(w.open, func() { _ = conn.Close() })}
}

type watched struct {
	net.Conn
	unwatch func() bool
}

func (c watched) Close() error {
	c.unwatch()
	return c.Conn.Close()
}
