// Package gateway is everything between a member's socket and the venue's application: limits, authentication, the
// FIX session and its store.
//
// quickfixgo runs the session protocol, but never meets a client. The gateway's own listener frames and checks
// each message, and passes what is safe to an engine that serves that member alone.
package gateway

import (
	"cmp"
	"crypto/tls"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/quickfix"

	"github.com/hicert-go/hicert/trading"
)

// Config is a gateway's set-up.
type Config struct {
	Addr   string      // host and port; no host means 127.0.0.1
	CompID string      // the venue's name
	TLS    *tls.Config // if set, every client must use it
	Dir    string      // where the members' stores are; empty keeps them in memory

	// Authenticate decides on a Logon, and the client is told its error. Nil lets anyone in.
	Authenticate func(member trading.Member, password string) error

	Rate int          // messages a second from a session, with a burst of 2.5 seconds' worth; 0 means DefaultRate
	Log  *slog.Logger // nil logs nothing
}

// Gateway is a FIX acceptor. Its methods may be called from any goroutine, and Report and Tell never wait for a
// client.
type Gateway struct {
	config    Config
	log       *slog.Logger
	listener  net.Listener
	private   *tls.Config
	qualifier string
	inbox     inbox
	strangers trace // refusals of those without a store
	engines   atomic.Int64

	mu       sync.RWMutex
	sessions map[trading.Member]*session
	arriving []*link // connections without a session, oldest first
	seated   int
	refusal  string // why no one may log on, if that is so
	closed   bool

	logMu  sync.Mutex
	logged bucket

	failure atomic.Pointer[error]
	failed  chan struct{}

	serving               sync.WaitGroup
	listening, maintained <-chan struct{}
	closing               chan struct{}
	closeOnce             sync.Once
}

const storeSuffix = ".session"

// gateways numbers the gateways of this process, because the engine keeps all sessions in one global registry.
var gateways atomic.Int64

// Open reads the members' stores and listens. It refuses logons until Admit.
func Open(c Config) (*Gateway, error) {
	switch {
	case trading.Member(c.CompID).Validate() != nil:
		return nil, fmt.Errorf("the CompID %.70q must be 1 to 64 bytes of printable UTF-8", c.CompID)
	case c.Rate < 0:
		return nil, fmt.Errorf("the rate %d is negative", c.Rate)
	case c.TLS != nil && len(c.TLS.Certificates) == 0 && c.TLS.GetCertificate == nil && c.TLS.GetConfigForClient == nil:
		return nil, errors.New("TLS needs a certificate")
	}
	host, port, err := net.SplitHostPort(c.Addr)
	if err != nil {
		return nil, fmt.Errorf("the FIX address: %w", err)
	}
	c.Rate = cmp.Or(c.Rate, DefaultRate)
	g := &Gateway{
		config: c, log: cmp.Or(c.Log, slog.New(slog.DiscardHandler)), logged: bucket{rate: 10, burst: 100},
		qualifier: "gateway" + strconv.FormatInt(gateways.Add(1), 10), refusal: "the venue is starting",
		inbox: inbox{ready: make(chan struct{}, 1)}, sessions: map[trading.Member]*session{},
		failed: make(chan struct{}), closing: make(chan struct{}),
	}
	g.private, err = privateTLS()
	if err != nil {
		return nil, err
	}
	g.listener, err = net.Listen("tcp", net.JoinHostPort(cmp.Or(host, engineHost), port))
	if err != nil {
		return nil, err
	}
	if err := g.load(); err != nil {
		g.closeStores()
		return nil, errors.Join(err, g.listener.Close())
	}
	g.listening, g.maintained = spawn(g.listen), spawn(g.maintain)
	return g, nil
}

func (g *Gateway) load() error {
	if g.config.Dir == "" {
		return nil
	}
	if err := os.MkdirAll(g.config.Dir, 0o700); err != nil {
		return err
	}
	files, err := os.ReadDir(g.config.Dir)
	if err != nil {
		return err
	}
	for _, file := range files {
		stem, isStore := strings.CutSuffix(file.Name(), storeSuffix)
		name, err := hex.DecodeString(stem)
		if isStore && err == nil && trading.Member(name).Validate() == nil {
			g.create(trading.Member(name))
		}
	}
	return g.Err()
}

// create needs the lock. A store's file is named in hexadecimal, which is safe whatever the member's name.
func (g *Gateway) create(member trading.Member) *session {
	var path string
	if g.config.Dir != "" {
		path = filepath.Join(g.config.Dir, hex.EncodeToString([]byte(member))+storeSuffix)
	}
	s := &session{
		g: g, member: member, store: newStore(path, g.fail), out: quickfix.NewMessage(), room: make(chan struct{}, 1),
		id: quickfix.SessionID{
			BeginString: beginString, SenderCompID: g.config.CompID, TargetCompID: string(member), Qualifier: g.qualifier,
		},
	}
	_ = s.store.check(s.store.open()) // A failure shows in Err.
	g.sessions[member] = s
	return s
}

func (g *Gateway) find(member trading.Member) *session {
	g.mu.RLock()
	defer g.mu.RUnlock()
	return g.sessions[member]
}

// session finds or creates a member's session. It returns nil for one who could never log on.
func (g *Gateway) session(member trading.Member) *session {
	if s := g.find(member); s != nil {
		return s
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.sessions[member] != nil || g.closed || member.Validate() != nil {
		return g.sessions[member]
	}
	return g.create(member)
}

func (g *Gateway) all() []*session {
	g.mu.RLock()
	defer g.mu.RUnlock()
	return slices.Collect(maps.Values(g.sessions))
}

func (g *Gateway) maintain() {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for known := 0; ; {
		select {
		case <-g.closing:
			return
		case <-ticker.C:
		}
		sessions := g.all()
		for _, s := range sessions {
			s.store.maintain()
		}
		if len(sessions) > known && g.config.Dir != "" {
			known = len(sessions)
			syncFolder(g.config.Dir)
		}
	}
}

// Addr is where the gateway listens.
func (g *Gateway) Addr() net.Addr { return g.listener.Addr() }

// Known reports whether a member has a store.
func (g *Gateway) Known(member trading.Member) bool { return g.find(member) != nil }

// Admit takes logons from now on. With reset it first logs out anyone who is on, and forgets every member's
// numbers, reports and mark.
func (g *Gateway) Admit(reset bool) {
	if reset {
		g.Refuse("the venue is starting its sequence numbers again")
		for _, s := range g.all() {
			if l := s.link.Load(); l != nil {
				<-l.over
			}
			s.mu.Lock()
			s.store.add(record{kind: recordForget})
			s.mu.Unlock()
			_ = s.store.flush() // A failure shows in Err.
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.closed {
		g.refusal = ""
	}
}

// Refuse logs everyone out with a reason, and gives it in answer to every Logon until Admit.
func (g *Gateway) Refuse(reason string) {
	reason = cmp.Or(reason, "the venue is not taking logons")
	g.mu.Lock()
	g.refusal = reason
	g.mu.Unlock()
	for _, s := range g.all() {
		if l := s.link.Load(); l != nil {
			l.quit(reason)
		}
	}
}

func (g *Gateway) fail(err error) {
	err = fmt.Errorf("the FIX store: %w", err)
	if g.failure.CompareAndSwap(nil, &err) {
		close(g.failed)
	}
}

// Failed is closed when a store cannot be written. Nothing more is then sent to its member, and no one logs on.
func (g *Gateway) Failed() <-chan struct{} { return g.failed }

// Err returns why a store could not be written, or nil.
func (g *Gateway) Err() error {
	if err := g.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Close logs everyone out and syncs the stores, in a few seconds whatever the clients do. It returns Err.
func (g *Gateway) Close() error {
	g.closeOnce.Do(func() {
		_ = g.listener.Close()
		<-g.listening
		g.mu.Lock()
		g.closed = true
		g.mu.Unlock()
		g.Refuse("the venue is shutting down")
		g.mu.RLock()
		for _, l := range g.arriving {
			l.cut()
		}
		g.mu.RUnlock()
		within(2*Patience, spawn(func() {
			g.serving.Wait()
			var stopping sync.WaitGroup
			for _, s := range g.all() {
				stopping.Go(s.stopEngine)
			}
			stopping.Wait()
		}))
		close(g.closing)
		<-g.maintained
		g.closeStores()
	})
	return g.Err()
}

func (g *Gateway) closeStores() {
	for _, s := range g.all() {
		s.store.close()
	}
}
