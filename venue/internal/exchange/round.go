package exchange

import (
	"errors"
	"fmt"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
	"github.com/hicert-go/hicert/venue/internal/gateway"
)

// round is the batch in the making.
type round struct {
	commands []market.Command
	waiting  []waiter // in the order of their commands
	answers  []error
	caller   func(error) // answers the latest call, unless that has its answer
	senders  map[trading.Member]bool
	claimed  map[requestKey]bool // the ClOrdIDs that its messages give or refer to
}

// waiter is whoever wants the answers to the commands from first to before end.
type waiter struct {
	note       string // that of the command before first, if there is one
	byMember   bool
	first, end int
	reply      func(answers []error)
}

// action is what a message comes to: commands for the market, or else an answer that the venue has itself.
// Working it out changes nothing, so a message can be put off to a later round.
type action struct {
	note     note
	commands []market.Command
	reply    func(answers []error)
	// settled says that the action was worked out from what the member's earlier messages may yet change.
	settled bool
}

func answer(now func()) action { return action{settled: true, reply: func([]error) { now() }} }

// laterStep is how many parts of its long answers a member gets in a round.
const laterStep = 64

func (x *Exchange) playRound() error {
	for n := len(x.events.Events); n > 0; n-- {
		e := <-x.events.Events
		x.follow(&e)
	}
	if x.Leader != nil {
		if err := x.followLeader(); err != nil {
			return err
		}
	}
	for member, parts := range x.later {
		n := min(len(parts), laterStep)
		for _, send := range parts[:n] {
			send()
		}
		x.later[member] = parts[n:]
		if n == len(parts) {
			delete(x.later, member)
		}
	}
	// The robot goes first, so that it cannot overwrite the quote with which a member takes its place.
	x.robots.act(x)
	x.Gateway.Take(maxRound, x.accept)
	if err := x.flush(); err != nil {
		return err
	}
	x.Gateway.Done()
	if err := x.publish(); err != nil {
		return err
	}
	return errors.Join(x.Gateway.Err(), x.tendCheckpoint())
}

// accept adds a member's message to the round, or reports false to have it again in the next.
func (x *Exchange) accept(in *gateway.Inbound) bool {
	switch {
	case !x.leads: // its session has been ended
		return true
	case in.Kind == gateway.Logout:
		delete(x.later, in.Member)
		x.data.forget(in.Member)
		x.disconnect(in.Member)
		return true
	case in.Kind == gateway.Logon:
		x.repeatRFEs(in.Member)
		return true
	case x.later[in.Member] != nil:
		return false
	}
	a := x.interpret(in)
	id, orig := a.note.key(), requestKey{in.Member, a.note.Type.space(), a.note.Orig}
	if a.settled && x.senders[in.Member] || a.note.ID != "" && x.claimed[id] || a.note.Orig != "" && x.claimed[orig] {
		return false
	}
	if costly[in.Message.Type] {
		x.postpone(in.Member, func() {})
	}
	if a.commands == nil {
		a.reply(nil)
		return true
	}
	if x.senders == nil {
		x.senders, x.claimed = map[trading.Member]bool{}, map[requestKey]bool{}
	}
	x.senders[in.Member], x.claimed[id], x.claimed[orig] = true, true, true
	x.request(a)
	return true
}

// costly are the types of message that go through all of a member's orders, or all instruments. A member gets one
// in a round, so that a run of them does not hold up the others.
var costly = map[string]bool{"q": true, "AF": true, "Z": true, "x": true}

// handlers make an action of each type of message.
var handlers = map[string]func(*Exchange, *message) action{
	"D": (*Exchange).newOrder, "G": (*Exchange).amendOrder, "F": (*Exchange).amendOrder, "q": (*Exchange).massCancel,
	"H": (*Exchange).orderStatus, "AF": (*Exchange).massStatus, "S": (*Exchange).quote, "Z": (*Exchange).cancelQuotes,
	"x": (*Exchange).securityList, "e": (*Exchange).securityStatus, "V": (*Exchange).marketDataRequest,
}

func (x *Exchange) interpret(in *gateway.Inbound) action {
	m := &message{Inbound: *in}
	handle := handlers[m.Message.Type]
	if handle == nil {
		return answer(func() {
			const unsupportedMessageType = "3"
			why := fmt.Sprintf("the venue takes no message of type %.8q", m.Message.Type)
			reject := fix.Message{Type: "j"}
			reject.Add(fix.RefSeqNum, number(m.Seq)).Add(fix.RefMsgType, m.Message.Type).Add(fix.BusinessRejectReason, unsupportedMessageType)
			x.refuseMessage(m, reject, why)
		})
	}
	a := handle(x, m)
	if f := m.fault; f != nil {
		return answer(func() {
			reject := fix.Message{Type: "3"}
			reject.Add(fix.RefSeqNum, number(m.Seq)).Add(fix.RefTagID, number(f.tag)).Add(fix.RefMsgType, m.Message.Type).Add(fix.SessionRejectReason, f.reason)
			x.refuseMessage(m, reject, f.text)
		})
	}
	return a
}

// refuseMessage sends a refusal with its cause, and notes that for the control page.
func (x *Exchange) refuseMessage(m *message, refusal fix.Message, why string) {
	refusal.Add(fix.Text, why)
	x.Gateway.Refused(m.Member, fmt.Sprintf("message %d (35=%s): %s", m.Seq, m.Message.Type, why))
	switch refusal.Type {
	case "8", "9", "r", "AI":
		x.Gateway.Report(m.Member, 0, refusal)
	default:
		x.Gateway.Tell(m.Member, refusal)
	}
}

// request adds an action's note and commands to the batch.
func (x *Exchange) request(a action) {
	text := a.note.String()
	if a.note.Type == noteOrder {
		x.state.member(a.note.Member).reserved = a.note.Order
	}
	first := len(x.commands) + 1
	x.commands = append(append(x.commands, market.Note{Text: text}), a.commands...)
	x.waiting = append(x.waiting, waiter{text, a.note.Member != "", first, len(x.commands), a.reply})
}

// send adds a command of the venue's own to the batch. A refused command leaves its note unused, so one that
// may follow such a note gets its own, or else its event would be taken for the member's.
func (x *Exchange) send(command market.Command, reply func(error)) {
	first := func(answers []error) { reply(answers[0]) }
	if n := len(x.waiting); n == 0 && x.state.Note != (note{}) || n > 0 && x.waiting[n-1].byMember {
		x.request(action{note: note{Type: noteVenue}, commands: []market.Command{command}, reply: first})
		return
	}
	x.commands = append(x.commands, command)
	x.waiting = append(x.waiting, waiter{first: len(x.commands) - 1, end: len(x.commands), reply: first})
}

func (x *Exchange) disconnect(member trading.Member) {
	if x.Member(member).CancelOnDisconnect {
		x.send(market.CancelAll{Member: member}, func(error) {}) // it fails only if the market has
	}
}

// maxBatch is the most commands that go to the market at once, unless one message has more.
const maxBatch = 4096

// flush sends the batch, and follows its events. Each message is answered when its note comes by, so
// that a refusal keeps its place among the member's reports.
func (x *Exchange) flush() error {
	if len(x.commands) == 0 {
		return nil
	}
	defer func() {
		clear(x.senders)
		clear(x.claimed)
		x.commands, x.waiting, x.answers = nil, nil, nil
	}()
	for from, i := 0, 0; i < len(x.waiting); i++ {
		if i+1 == len(x.waiting) || x.waiting[i+1].end-from > maxBatch {
			x.answers = append(x.answers, x.Market.ApplyBatch(x.ctx, x.commands[from:x.waiting[i].end])...)
			from = x.waiting[i].end
		}
	}
	for _, err := range x.answers {
		switch {
		case err == nil || errors.As(err, new(*trading.Refusal)) || errors.Is(err, live.ErrClock):
		case x.Leader == nil:
			return fmt.Errorf("the market has stopped: %w", err)
		default: // whether the batch was carried out is not known, so the members must ask the next leader
			x.waiting = nil
			x.stepDown("this node has lost the lead")
			if x.caller != nil {
				x.caller(fmt.Errorf("%w, so ask the next leader whether the call was carried out", x.unavailable()))
			}
			return nil
		}
	}
	err := x.catchUp()
	x.replyUpTo("")
	return err
}

// replyUpTo answers the waiters up to the one with that note, or with none all of them.
func (x *Exchange) replyUpTo(text string) {
	for len(x.waiting) > 0 && x.answers != nil {
		w := x.waiting[0]
		if text != "" && w.note != "" && w.note != text && x.answers[w.first-1] == nil {
			return // the note is from before this batch
		}
		x.waiting = x.waiting[1:]
		w.reply(x.answers[w.first:w.end])
		if text != "" && w.note == text {
			return
		}
	}
}
