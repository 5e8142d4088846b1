package gateway

import (
	"sync"

	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// Kind says what an Inbound is.
type Kind uint8

// The kinds. Every Logon is followed in the end by one Logout, however the connection ends.
const (
	Logon Kind = iota + 1
	Logout
	App
)

// Inbound is something that a member did.
type Inbound struct {
	Member  trading.Member
	Kind    Kind
	Message fix.Message // of an App: its type and body
	Seq     int         // of an App: its MsgSeqNum
	Resent  bool        // PossDupFlag or PossResend is set
}

// inbox holds the inbounds until the application takes them.
type inbox struct {
	ready chan struct{}

	mu      sync.Mutex
	turns   []*session // those with something waiting, in the order in which they will be served
	touched []*session // those whose stores the next Done must write
}

// queue is one member's part of the inbox, under the inbox's lock.
type queue struct {
	waiting []*Inbound
	taken   int // messages since the last Done
	touched bool
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (b *inbox) push(s *session, in *Inbound) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(s.queue.waiting) == 0 {
		b.turns = append(b.turns, s)
	}
	s.queue.waiting = append(s.queue.waiting, in)
	signal(b.ready)
}

func (b *inbox) full(s *session) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(s.queue.waiting) >= maxWaiting
}

// touch needs the lock.
func (b *inbox) touch(s *session) {
	if !s.queue.touched {
		s.queue.touched = true
		b.touched = append(b.touched, s)
	}
}

// Ready has a token whenever something waits for Take.
func (g *Gateway) Ready() <-chan struct{} { return g.inbox.ready }

// Take offers what waits to accept, until most have been accepted. Members take turns, each in its own order. One
// that is not accepted stays for the next Take, with all that member's later ones. No lock is held during accept.
func (g *Gateway) Take(most int, accept func(*Inbound) bool) {
	b := &g.inbox
	var left []*session
	b.mu.Lock()
	for most > 0 && len(b.turns) > 0 {
		s := b.turns[0]
		b.turns = b.turns[1:]
		q := &s.queue
		in := q.waiting[0]
		isMessage := in.Kind == App
		b.mu.Unlock()
		accepted := accept(in)
		b.mu.Lock()
		if !accepted {
			left = append(left, s)
			continue
		}
		most--
		q.waiting[0] = nil
		q.waiting = q.waiting[1:]
		if isMessage {
			q.taken++
			b.touch(s)
		}
		if len(q.waiting) > 0 {
			b.turns = append(b.turns, s)
		}
		if len(q.waiting) == maxWaiting/2 {
			signal(s.room)
		}
	}
	b.turns = append(b.turns, left...)
	if len(b.turns) > 0 {
		signal(b.ready)
	}
	b.mu.Unlock()
}

// Done says that all that has been taken is durable and answered. Until then, a restart would ask the members to
// send it again. When Done returns, every earlier Report has been written too.
func (g *Gateway) Done() {
	b := &g.inbox
	b.mu.Lock()
	touched := b.touched
	b.touched = nil
	taken := make([]int, len(touched))
	for i, s := range touched {
		taken[i], s.queue.taken, s.queue.touched = s.queue.taken, 0, false
	}
	b.mu.Unlock()
	for i, s := range touched {
		s.store.release(taken[i])
		_ = s.store.flush() // A failure shows in Err.
	}
}
