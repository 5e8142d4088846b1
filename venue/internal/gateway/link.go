package gateway

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"
)

// link is one client's connection. Once it has logged on, three goroutines stand between it and the member's engine:
// forward checks what comes in, drain takes whatever the engine writes, and deliver waits for the client to read it.
type link struct {
	g       *Gateway
	socket  net.Conn
	client  net.Conn // the socket, or TLS over it
	remote  string
	session *session
	engine  *tls.Conn

	buffer, unread []byte
	lastLogout     int // the number of the client's answer to the venue's Logout

	why        string        // the venue is ending the session; under the session's lock
	quitting   chan struct{} // closed when why is set
	accepted   chan struct{} // has a token when the engine has taken the Logon
	saidLogout chan struct{} // has a token when the engine has written a Logout
	drained    chan struct{} // closed when the engine has let go
	over       chan struct{} // closed when the session is free again

	mu      sync.Mutex
	backlog []byte
	writing int           // bytes that deliver has taken from the backlog
	more    chan struct{} // has a token when the backlog has grown
}

const chunk = 64 << 10

func newLink(g *Gateway, socket net.Conn) *link {
	l := &link{
		g: g, socket: socket, client: socket, remote: socket.RemoteAddr().String(), buffer: make([]byte, 2*MaxMessage),
		quitting: make(chan struct{}), drained: make(chan struct{}), over: make(chan struct{}),
		accepted: make(chan struct{}, 1), saidLogout: make(chan struct{}, 1), more: make(chan struct{}, 1),
	}
	if g.config.TLS != nil {
		l.client = tls.Server(socket, g.config.TLS)
	}
	return l
}

// within reports whether c yields in time.
func within(limit time.Duration, c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	case <-time.After(limit):
		return false
	}
}

// spawn runs f, and closes the channel when it returns.
func spawn(f func()) <-chan struct{} {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	return done
}

// run carries a seated client's session to its end. An error means that it could not begin.
func (l *link) run(logon []byte) (err error) {
	s := l.session
	defer l.g.unseat(l)
	l.engine, err = s.dialEngine()
	if err != nil {
		return err
	}
	defer func() { _ = l.engine.NetConn().Close() }()
	if _, err := l.engine.Write(logon); err != nil {
		return err
	}
	go l.drain()
	delivered, forwarded := spawn(l.deliver), spawn(l.forward)
	select {
	case <-forwarded:
	case <-l.drained:
	case <-l.quitting:
	}
	if l.isQuitting() {
		select {
		case <-l.saidLogout:
		case <-l.drained:
		case <-time.After(2 * farewell):
		}
	}

	// The engine works through what it has been given, sees the end, and lets go.
	s.end()
	_ = l.engine.SetDeadline(time.Now().Add(2 * Patience))
	_ = l.engine.CloseWrite()
	<-l.drained

	// A socket that is closed with bytes unread is reset, which could cost the client the Logout.
	defer time.AfterFunc(farewell, l.cut).Stop()
	<-delivered
	l.closeWrite()
	<-forwarded
	if _, target := s.store.numbers(); l.lastLogout == target {
		s.store.setTarget(target + 1)
	}
	_ = s.store.flush() // A failure shows in Err.
	return nil
}

// quit sends a Logout and ends the session. It reports whether this was the first reason to.
func (l *link) quit(why string) bool {
	s := l.session
	s.mu.Lock()
	defer s.mu.Unlock()
	if l.why != "" {
		return false
	}
	l.why = why
	if s.link.Load() == l && s.on.Swap(false) {
		s.sendLogout(why)
	}
	close(l.quitting)
	return true
}

// drop ends the session of a client that is at fault.
func (l *link) drop(why string) {
	if l.quit(why) {
		l.g.note(&l.session.trace, l.session.member, "dropped: "+why)
	}
}

func (l *link) isQuitting() bool {
	select {
	case <-l.quitting:
		return true
	default:
		return false
	}
}

// cut closes the socket itself, since closing TLS may wait for the client.
func (l *link) cut() { _ = l.socket.Close() }

func (l *link) closeWrite() {
	if half, ok := l.client.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
}

func (l *link) discard() { _, _ = io.Copy(io.Discard, l.socket) }

// next returns a message that has been read already, or nil. It is good until the next fill.
func (l *link) next() ([]byte, error) {
	size, err := split(l.unread)
	if size == 0 {
		return nil, err
	}
	message := l.unread[:size]
	l.unread = l.unread[size:]
	return message, nil
}

func (l *link) fill() error {
	kept := copy(l.buffer, l.unread)
	n, err := l.client.Read(l.buffer[kept:])
	l.unread = l.buffer[:kept+n]
	if n > 0 {
		return nil
	}
	return err
}

func (l *link) first() ([]byte, error) {
	for {
		if message, err := l.next(); message != nil || err != nil {
			return message, err
		}
		if err := l.fill(); err != nil {
			return nil, err
		}
	}
}

// forward passes the client's messages to the engine. It passes none before the Logon is accepted or after a
// Logout, because an engine that has let go of a connection leaks the goroutine that holds its next message.
func (l *link) forward() {
	select {
	case <-l.accepted:
	case <-l.drained:
		l.discard()
		return
	}
	rate := float64(l.g.config.Rate)
	allowance := bucket{rate: rate, burst: rate * burstSeconds}
	var batch []byte
	var deadline time.Time
	_ = l.client.SetReadDeadline(deadline)
	for {
		before := len(l.unread)
		var last bool
		var fault error
		batch, last, fault = l.gather(batch[:0], &allowance)
		if len(batch) > 0 {
			start := time.Now()
			_, _ = l.engine.Write(batch) // If the engine has let go, run sees it.
			l.awaitRoom()
			if pause := time.Since(start); pause > farewell/10 {
				allowance.forgive(pause)
			}
		}
		if fault != nil {
			l.drop(fault.Error())
			l.discard()
		}
		if last || fault != nil {
			return
		}
		switch {
		case len(l.unread) > 0 && (deadline.IsZero() || len(l.unread) < before):
			deadline = time.Now().Add(Patience)
			_ = l.client.SetReadDeadline(deadline)
		case len(l.unread) == 0 && !deadline.IsZero():
			deadline = time.Time{}
			_ = l.client.SetReadDeadline(deadline)
		}
		err := l.fill()
		if errors.Is(err, os.ErrDeadlineExceeded) {
			l.drop(fmt.Sprintf("a message was not complete within %v", Patience))
		}
		if err != nil {
			return
		}
	}
}

// gather appends the messages that have been read to batch, up to a Logout or a fault.
func (l *link) gather(batch []byte, allowance *bucket) (_ []byte, last bool, err error) {
	now := time.Now()
	for !last {
		message, err := l.next()
		if message == nil {
			return batch, false, err
		}
		msgType := peek(message, tagMsgType)
		last = string(msgType) == typeLogout
		switch {
		case l.isQuitting():
			if last {
				l.lastLogout = sequenceNumber(message)
			}
			continue
		case string(msgType) == typeLogon:
			return batch, false, errors.New("a second Logon came on one connection")
		case !allowance.take(1, now):
			return batch, false, fmt.Errorf("the rate is above %d messages a second", l.g.config.Rate)
		}
		batch, err = clean(batch, message)
		if err != nil {
			return batch, false, err
		}
	}
	return batch, true, nil
}

// awaitRoom holds a client back while the application is far behind it.
func (l *link) awaitRoom() {
	for l.g.inbox.full(l.session) {
		select {
		case <-l.session.room:
		case <-l.drained:
			return
		}
	}
}

// drain never waits for the client, because an engine whose write blocks spins a core and cannot be stopped. It
// must not take the session's lock either, whose holder may be waiting for that write.
func (l *link) drain() {
	defer close(l.drained)
	buffer := make([]byte, chunk/4)
	for overflowed := false; ; {
		n, err := l.engine.Read(buffer)
		l.mu.Lock()
		fits := !overflowed && l.writing+len(l.backlog)+n <= maxBacklog
		if fits {
			l.backlog = append(l.backlog, buffer[:n]...)
		}
		l.mu.Unlock()
		signal(l.more)
		if !fits && !overflowed {
			overflowed = true
			l.abandon(fmt.Sprintf("more than %d MB waited for the client to read", maxBacklog>>20))
		}
		if err != nil {
			return
		}
	}
}

// abandon drops a client to whom no Logout can be written.
func (l *link) abandon(why string) {
	l.session.on.Store(false)
	l.g.note(&l.session.trace, l.session.member, "dropped: "+why)
	l.cut()
}

// deliver writes the backlog to the client, after the store has written what it knows of those messages.
func (l *link) deliver() {
	var out []byte
	for last := false; !last; {
		select {
		case <-l.more:
		case <-l.drained:
			last = true
		}
		l.mu.Lock()
		out, l.backlog = l.backlog, recycle(out)
		l.writing = len(out)
		l.mu.Unlock()
		if l.session.store.flush() != nil {
			l.abandon("the venue cannot write its store")
			return
		}
		for at := 0; at < len(out); at += chunk {
			_ = l.client.SetWriteDeadline(time.Now().Add(Patience))
			n, err := l.client.Write(out[at:min(at+chunk, len(out))])
			if errors.Is(err, os.ErrDeadlineExceeded) {
				l.abandon(fmt.Sprintf("the client stopped reading for %v", Patience))
			}
			if err != nil {
				l.session.on.Store(false)
				l.cut()
				return
			}
			l.mu.Lock()
			l.writing -= n
			l.mu.Unlock()
		}
	}
}
