package gateway

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quickfixgo/quickfix"

	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// neverHeartBtInt stands in for 0, with which the engine would send heartbeats without a pause.
const neverHeartBtInt = 1_000_000_000

func (g *Gateway) listen() {
	for {
		socket, err := g.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			g.note(&g.strangers, "", "accepting a connection: "+err.Error())
			time.Sleep(50 * time.Millisecond)
			continue
		}
		l := newLink(g, socket)
		g.mu.Lock()
		g.arriving = append(g.arriving, l)
		var oldest *link
		if len(g.arriving) > MaxConnections {
			oldest, g.arriving = g.arriving[0], g.arriving[1:]
		}
		g.mu.Unlock()
		if oldest != nil {
			g.note(&g.strangers, "", oldest.remote+" dropped: too many connections have not logged on")
			oldest.cut()
		}
		g.serving.Go(func() { g.serve(l) })
	}
}

// serve sees one connection through. The engine hears nothing of it until its Logon has passed.
func (g *Gateway) serve(l *link) {
	defer l.cut()
	defer g.arrived(l)
	_ = l.client.SetDeadline(time.Now().Add(Patience))
	message, err := l.first()
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, net.ErrClosed):
		return
	case errors.Is(err, os.ErrDeadlineExceeded):
		err = fmt.Errorf("no Logon within %v", Patience)
	}
	var member trading.Member
	var logon []byte
	if err == nil {
		member, logon, err = g.checkLogon(message)
	}
	if err == nil {
		err = g.seat(l, member)
	}
	if err == nil {
		err = l.run(logon)
	}
	if err != nil {
		g.turnAway(l, member, err)
	}
}

// checkLogon returns who logs on, and a Logon for the engine with nothing in it but what the engine needs.
func (g *Gateway) checkLogon(message []byte) (member trading.Member, logon []byte, err error) {
	if _, err := clean(nil, message); err != nil {
		return "", nil, err
	}
	value := func(tag int) string { return string(peek(message, tag)) }
	member = trading.Member(value(tagSenderCompID))
	if member.Validate() != nil {
		return "", nil, errors.New("SenderCompID (49) must be 1 to 64 bytes of printable UTF-8")
	}
	interval, hasInterval := number(peek(message, tagHeartBtInt))
	reset := value(tagResetSeqNumFlag)
	var sent quickfix.FIXUTCTimestamp
	switch {
	case !bytes.HasPrefix(message, []byte("8="+beginString+"\x01")):
		err = errors.New("BeginString (8) must be " + beginString)
	case !hasType(message, typeLogon):
		err = errors.New("the first message must be a Logon")
	case value(tagTargetCompID) != g.config.CompID:
		err = errors.New("TargetCompID (56) must be " + g.config.CompID)
	case sequenceNumber(message) == 0:
		err = errors.New("MsgSeqNum (34) must be at least 1")
	case !hasInterval || interval > MaxHeartBtInt:
		err = fmt.Errorf("HeartBtInt (108) must be from 0 to %d", MaxHeartBtInt)
	case cmp.Or(value(tagEncryptMethod), "0") != "0":
		err = errors.New("EncryptMethod (98) must be 0")
	case reset != "" && reset != "Y" && reset != "N":
		err = errors.New("ResetSeqNumFlag (141) must be Y or N")
	case sent.Read(peek(message, tagSendingTime)) != nil || time.Since(sent.Time).Abs() >= maxSkew:
		err = fmt.Errorf("SendingTime (52) must be in UTC, and within %v of the venue's clock", maxSkew)
	default:
		err = g.authenticate(member, value(tagPassword))
	}
	m := header(typeLogon, string(member), g.config.CompID, sequenceNumber(message))
	m.Add(tagEncryptMethod, "0").Add(tagHeartBtInt, strconv.Itoa(cmp.Or(interval, neverHeartBtInt)))
	return member, frame(nil, beginString, encode(nil, *m.Add(tagResetSeqNumFlag, reset))), err
}

func (g *Gateway) authenticate(member trading.Member, password string) error {
	if g.config.Authenticate == nil {
		return nil
	}
	err := g.config.Authenticate(member, password)
	if err != nil && password != "" && strings.Contains(err.Error(), password) {
		return errors.New("unknown member or wrong password")
	}
	return err
}

func header(msgType, sender, target string, seq int) *fix.Message {
	m := &fix.Message{Type: msgType}
	m.Add(tagSenderCompID, sender).Add(tagTargetCompID, target).Add(tagMsgSeqNum, strconv.Itoa(seq))
	return m.Add(tagSendingTime, time.Now().UTC().Format(timeLayout))
}

// seat gives a connection its member's session. A member who reconnects at once may be here before its last
// connection is known to have ended, so that one is given a moment.
func (g *Gateway) seat(l *link, member trading.Member) error {
	for {
		previous, err := g.trySeat(l, member)
		if previous == nil {
			return err
		}
		if !within(farewell/4, previous.over) && (previous.session.on.Load() || !within(Patience, previous.over)) {
			return errors.New("the member is logged on already")
		}
	}
}

func (g *Gateway) trySeat(l *link, member trading.Member) (previous *link, err error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	s := g.sessions[member]
	switch {
	case g.refusal != "":
		return nil, errors.New(g.refusal)
	case s != nil && s.link.Load() != nil:
		return s.link.Load(), nil
	case g.seated >= MaxConnections:
		return nil, fmt.Errorf("the venue takes at most %d sessions at once", MaxConnections)
	case s == nil && len(g.sessions) >= MaxMembers:
		return nil, fmt.Errorf("the venue takes at most %d members", MaxMembers)
	case s != nil && g.inbox.full(s):
		return nil, errors.New("the member's earlier messages are still waiting")
	case s == nil:
		s = g.create(member)
	}
	if g.Err() != nil {
		return nil, errors.New("the venue cannot write its store")
	}
	g.arriving = slices.DeleteFunc(g.arriving, func(other *link) bool { return other == l })
	g.seated++
	l.session = s
	s.link.Store(l)
	return nil, nil
}

func (g *Gateway) unseat(l *link) {
	if g.engines.Load() > maxEngines {
		l.session.stopEngine()
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.seated--
	l.session.link.Store(nil)
	close(l.over)
}

func (g *Gateway) arrived(l *link) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.arriving = slices.DeleteFunc(g.arriving, func(other *link) bool { return other == l })
}

// turnAway answers with a Logout that is outside the member's session, and so leaves its numbers alone.
func (g *Gateway) turnAway(l *link, member trading.Member, why error) {
	notes := &g.strangers
	if s := g.find(member); s != nil {
		notes = &s.trace
	}
	g.note(notes, member, fmt.Sprintf("logon from %s refused: %v", l.remote, why))
	if secure, ok := l.client.(*tls.Conn); ok && !secure.ConnectionState().HandshakeComplete {
		return
	}
	m := header(typeLogout, g.config.CompID, cmp.Or(string(member), "UNKNOWN"), 1).Add(tagText, why.Error())
	_ = l.client.SetDeadline(time.Now().Add(farewell))
	_, _ = l.client.Write(frame(nil, beginString, encode(nil, *m)))
	l.closeWrite()
	l.discard()
}
