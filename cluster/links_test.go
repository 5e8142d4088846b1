package cluster

import (
	"net"
	"sync"
	"testing"
)

// aliases stand for the nodes' addresses, and are never dialled: each is routed to a relay.
var aliases = map[string]string{"a": "localhost:a", "b": "localhost:b", "c": "localhost:c"}

// links relays each node's calls to each other, so that a test can cut one off. A cut link holds its bytes
// back, as a network does, and delivers them late when it heals.
type links struct {
	t       testing.TB
	targets sync.Map

	mu      sync.Mutex
	changed *sync.Cond
	cutOff  string
}

func newLinks(t testing.TB) *links {
	l := &links{t: t}
	l.changed = sync.NewCond(&l.mu)
	t.Cleanup(l.heal)
	return l
}

func (l *links) cut(id string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cutOff = id
	l.changed.Broadcast()
}

func (l *links) heal() { l.cut("") }

// point says where a node listens, or with "" that it is down.
func (l *links) point(id, addr string) { l.targets.Store(id, addr) }

// from starts the relays of one node, and returns the address of each by the alias of its target.
func (l *links) from(id string) map[string]string {
	routes := map[string]string{}
	for target, alias := range aliases {
		listener := must(net.Listen("tcp", "127.0.0.1:0"))
		l.t.Cleanup(func() { _ = listener.Close() })
		routes[alias] = listener.Addr().String()
		go func() {
			for in, err := listener.Accept(); err == nil; in, err = listener.Accept() {
				l.connect(in, id, target)
			}
		}()
	}
	return routes
}

func (l *links) connect(in net.Conn, source, target string) {
	if addr, _ := l.targets.Load(target); addr != nil && addr != "" {
		if out, err := net.Dial("tcp", addr.(string)); err == nil {
			go l.pass(in, out, source, target)
			go l.pass(out, in, source, target)
			return
		}
	}
	_ = in.Close()
}

func (l *links) pass(from, to net.Conn, a, b string) {
	defer func() { _, _ = from.Close(), to.Close() }()
	for buffer := make([]byte, 32<<10); ; {
		n, err := from.Read(buffer)
		l.mu.Lock()
		for l.cutOff == a || l.cutOff == b {
			l.changed.Wait()
		}
		l.mu.Unlock()
		if _, failed := to.Write(buffer[:n]); err != nil || failed != nil {
			return
		}
	}
}
