package gateway

import (
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/quickfixgo/quickfix"
)

// hooks is all that one engine calls: its application, its message store and its log.
type hooks struct {
	*session
	saving record // how to store the message in hand, under the engine's lock

	// These belong to the engine's goroutine.
	announced         bool // the application has had a Logon, and is owed a Logout
	stashed, stashTop int  // the bytes that wait beyond a gap, and their highest number
	resends           bucket
}

type storeFactory struct{ hooks *hooks }

func (f storeFactory) Create(quickfix.SessionID) (quickfix.MessageStore, error) { return f.hooks, nil }

type logFactory struct{ hooks *hooks }

func (logFactory) Create() (quickfix.Log, error) { return quickfix.NewNullLogFactory().Create() }

func (f logFactory) CreateSessionLog(quickfix.SessionID) (quickfix.Log, error) { return f.hooks, nil }

func (*hooks) OnCreate(quickfix.SessionID) {}

func (h *hooks) OnLogon(quickfix.SessionID) {
	l := h.link.Load()
	if l == nil || !h.begin(l) {
		return
	}
	h.announced = true
	h.g.log.Info("FIX logon", "member", h.member, "remote", l.remote)
	h.g.inbox.push(h.session, &Inbound{Member: h.member, Kind: Logon})
	signal(l.accepted)
}

func (h *hooks) OnLogout(quickfix.SessionID) {
	h.end()
	h.stashed, h.stashTop = 0, 0
	if h.announced {
		h.announced = false
		h.g.log.Info("FIX logout", "member", h.member)
		h.g.inbox.push(h.session, &Inbound{Member: h.member, Kind: Logout})
	}
}

func (h *hooks) FromAdmin(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	if m.IsMsgTypeOf(typeLogout) {
		h.end()
	}
	return nil
}

func (h *hooks) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	raw := m.Bytes()
	in := &Inbound{Member: h.member, Kind: App, Message: decode(raw), Seq: sequenceNumber(raw)}
	in.Resent = string(peek(raw, tagPossDupFlag)) == "Y" || string(peek(raw, tagPossResend)) == "Y"
	h.store.hold(in.Seq)
	h.g.inbox.push(h.session, in)
	return nil
}

func (h *hooks) ToAdmin(m *quickfix.Message, _ quickfix.SessionID) {
	if m == h.out {
		return
	}
	msgType, _ := m.MsgType()
	text, _ := m.Body.GetString(tagText)
	switch msgType {
	case typeLogon:
		if interval, _ := m.Body.GetInt(tagHeartBtInt); interval == neverHeartBtInt {
			m.Body.SetInt(tagHeartBtInt, 0)
		}
	case typeLogout:
		h.on.Store(false)
		if text != "" {
			h.g.note(&h.trace, h.member, "logged out: "+text)
		}
	case typeReject:
		h.g.note(&h.trace, h.member, "message rejected: "+text)
	}
}

// ToApp is called just before the engine saves a new message, and also for each one that it resends.
func (h *hooks) ToApp(m *quickfix.Message, _ quickfix.SessionID) error {
	if m == h.out {
		h.saving = h.keep
	}
	return nil
}

// OnIncoming also bounds the messages that the engine keeps while it waits for a gap to be filled.
func (h *hooks) OnIncoming(message []byte) {
	h.trace.add(&h.trace.in, message)
	seq, next := sequenceNumber(message), h.NextTargetMsgSeqNum()
	if next > h.stashTop {
		h.stashed = 0
	}
	if seq > next {
		h.stashed, h.stashTop = h.stashed+len(message), max(h.stashTop, seq)
	}
	if h.stashed > maxStash {
		h.drop(fmt.Sprintf("more than %d bytes came while message %d was missing", maxStash, next))
	}
}

func (h *hooks) drop(why string) {
	if l := h.link.Load(); l != nil {
		l.drop(why)
	}
}

func (h *hooks) OnOutgoing(message []byte) {
	h.trace.add(&h.trace.out, message)
	if l := h.link.Load(); l != nil && hasType(message, typeLogout) {
		signal(l.saidLogout)
	}
}

func (h *hooks) OnEvent(event string) {
	if event == "Session Timeout" {
		h.g.note(&h.trace, h.member, "dropped: no answer to a TestRequest")
	}
}

func (*hooks) OnEventf(string, ...any) {}

func (h *hooks) NextSenderMsgSeqNum() int {
	sender, _ := h.store.numbers()
	return sender
}

func (h *hooks) NextTargetMsgSeqNum() int {
	_, target := h.store.numbers()
	return target
}

func (h *hooks) IncrNextSenderMsgSeqNum() error {
	return h.SetNextSenderMsgSeqNum(h.NextSenderMsgSeqNum() + 1)
}

func (h *hooks) IncrNextTargetMsgSeqNum() error {
	return h.SetNextTargetMsgSeqNum(h.NextTargetMsgSeqNum() + 1)
}

func (h *hooks) SetNextSenderMsgSeqNum(next int) error {
	h.store.setSender(next)
	return nil
}

func (h *hooks) SetNextTargetMsgSeqNum(next int) error {
	h.store.setTarget(next)
	return nil
}

// CreationTime matters only to sessions with hours. The engine asks for it in every turn of the loop in which it
// waits, without blocking, for its own writer, so this is the place to let others run.
func (*hooks) CreationTime() time.Time {
	runtime.Gosched()
	return time.Time{}
}

func (*hooks) SetCreationTime(time.Time) {}

// SaveMessageAndIncrNextSenderMsgSeqNum keeps only reports. The engine corrupts a group when it resends one.
func (h *hooks) SaveMessageAndIncrNextSenderMsgSeqNum(seq int, message []byte) error {
	r := h.saving
	if r.kind == 0 {
		return h.SetNextSenderMsgSeqNum(seq + 1)
	}
	h.saving = record{}
	r.seq, r.data = seq, message
	h.store.add(r)
	return nil
}

func (h *hooks) IterateMessages(first, last int, resend func([]byte) error) error {
	reports := h.store.between(first, last)
	if !h.resends.take(resendCharge+len(reports), time.Now()) {
		h.drop("too many resends")
		return nil
	}
	reached := first - 1
	for _, r := range reports {
		if err := resend(r.data); err != nil {
			return err
		}
		reached = r.seq
	}
	if reached >= last {
		return nil
	}
	// The engine fills a gap only as far as a message that it sees, so the range ends in a stand-in heartbeat.
	return resend(frame(nil, beginString, fmt.Appendf(nil, "35=0\x0134=%d\x01", last)))
}

func (h *hooks) Reset() error {
	h.store.add(record{kind: recordReset})
	return nil
}

// The engine never calls SaveMessage or GetMessages, and the gateway opens and closes the store.

func (*hooks) SaveMessage(int, []byte) error          { return errors.ErrUnsupported }
func (*hooks) GetMessages(int, int) ([][]byte, error) { return nil, errors.ErrUnsupported }
func (*hooks) Refresh() error                         { return nil }
func (*hooks) Close() error                           { return nil }
