package gateway

import (
	"bytes"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/quickfixgo/quickfix"

	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// session is one member, across all its connections.
type session struct {
	g      *Gateway
	member trading.Member
	id     quickfix.SessionID
	store  *store
	trace  trace
	queue  queue
	room   chan struct{} // has a token when a full queue has shrunk

	link atomic.Pointer[link] // the connection that has the session, changed under the gateway's lock
	on   atomic.Bool          // messages can go out

	engineMu sync.Mutex
	engine   *engine

	// mu orders what goes out. It is held while the engine's own lock is taken, so the callbacks that the engine
	// makes under its lock must not take it.
	mu      sync.Mutex
	out     *quickfix.Message
	keep    record // how to store out, if its kind is set
	scratch []byte
}

// Report sends a message that must not be lost, and keeps it for a resend. A member who is away gets it after its
// next Logon. Marks are 0, or rise: a report whose mark is not above the member's last is taken for a repeat, and
// dropped. A report has no repeating group.
func (g *Gateway) Report(member trading.Member, mark uint64, m fix.Message) {
	s := g.session(member)
	if s == nil {
		return
	}
	s.report(mark, m)
	g.inbox.mu.Lock()
	defer g.inbox.mu.Unlock()
	g.inbox.touch(s)
}

func (s *session) report(mark uint64, m fix.Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.store.has(mark) {
		return
	}
	s.scratch = encode(s.scratch[:0], m)
	if s.on.Load() && s.send(s.scratch, record{kind: recordSent, mark: mark}) {
		return
	}
	if _, n := s.store.oldestPending(); n == MaxReports-1 {
		s.g.note(&s.trace, s.member, fmt.Sprintf("%d reports are pending: the oldest will be lost", MaxReports))
	}
	s.store.add(record{kind: recordPending, mark: mark, data: bytes.Clone(s.scratch)})
}

// Tell sends a message if the member is logged on. A resend fills its place with a gap, so it may have groups.
func (g *Gateway) Tell(member trading.Member, m fix.Message) {
	s := g.find(member)
	if s == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.on.Load() {
		s.scratch = encode(s.scratch[:0], m)
		s.send(s.scratch, record{})
	}
}

// send gives the engine an encoded message, and needs s.mu. The engine would sort the fields by tag, so it gets the
// whole body as the value of the first. The length and the checksum come out the same, and groups keep their order.
func (s *session) send(encoded []byte, keep record) bool {
	msgType, body, _ := bytes.Cut(bytes.TrimPrefix(encoded, []byte("35=")), []byte{soh})
	s.out.Header.SetBytes(tagMsgType, msgType)
	s.out.Body.Clear()
	if name, rest, ok := bytes.Cut(body, []byte{'='}); ok {
		tag, _ := number(name)
		s.out.Body.SetBytes(quickfix.Tag(tag), bytes.TrimSuffix(rest, []byte{soh}))
	}
	s.keep = keep
	return quickfix.SendToTarget(s.out, s.id) == nil
}

// sendLogout needs s.mu.
func (s *session) sendLogout(why string) {
	m := fix.Message{Type: typeLogout}
	s.send(encode(nil, *m.Add(tagText, why)), record{})
}

// begin delivers the pending reports to a member whose Logon has been answered, and reports whether it may stay.
func (s *session) begin(l *link) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if l.why != "" {
		s.sendLogout(l.why)
		return false
	}
	for {
		report, n := s.store.oldestPending()
		if n == 0 || !s.send(report, record{kind: recordDelivered}) {
			break
		}
	}
	s.on.Store(true)
	return true
}

// end makes later reports pending.
func (s *session) end() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.on.Store(false)
}
