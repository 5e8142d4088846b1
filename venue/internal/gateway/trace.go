package gateway

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hicert-go/hicert/trading"
)

// Session is a member's session, as the control page shows it. One whose logons have all been refused has no
// numbers, and Member is empty for connections that gave no name.
type Session struct {
	Member   trading.Member `json:"member"`
	LoggedOn bool           `json:"loggedOn"`
	Remote   string         `json:"remote"`
	NextIn   int            `json:"nextIn"`
	NextOut  int            `json:"nextOut"`
	In       []Line         `json:"in"`       // the last messages from the member, oldest first, without credentials
	Out      []Line         `json:"out"`      // the last messages to it
	Refusals []Line         `json:"refusals"` // the last causes of a refusal or a drop
}

// Line is a message, with | between its fields, or a cause.
type Line struct {
	Time time.Time `json:"time"`
	Text string    `json:"text"`
}

const (
	traceLines = 20
	traceWidth = 600
)

// trace is the recent past of a session.
type trace struct {
	mu             sync.Mutex
	in, out, notes ring
}

// ring reuses its buffers, since every message passes through one.
type ring struct {
	entries [traceLines]entry
	added   int
}

type entry struct {
	time   time.Time
	member trading.Member
	text   []byte
}

func (r *ring) add(member trading.Member, text []byte) {
	e := &r.entries[r.added%traceLines]
	e.time, e.member, e.text = time.Now(), member, append(e.text[:0], text[:min(len(text), traceWidth)]...)
	if len(text) > traceWidth {
		e.text = append(e.text, "…"...)
	}
	r.added++
}

func (r *ring) each(visit func(trading.Member, Line)) {
	for i := max(0, r.added-traceLines); i < r.added; i++ {
		e := &r.entries[i%traceLines]
		visit(e.member, Line{e.time, strings.ToValidUTF8(strings.ReplaceAll(string(e.text), "\x01", "|"), "?")})
	}
}

func (r *ring) lines() []Line {
	lines := []Line{}
	r.each(func(_ trading.Member, line Line) { lines = append(lines, line) })
	return lines
}

func (t *trace) add(r *ring, text []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	r.add("", text)
}

// note records why something was refused. It logs only so many a second, or a client could fill the disk.
func (g *Gateway) note(t *trace, member trading.Member, why string) {
	t.mu.Lock()
	t.notes.add(member, []byte(why))
	t.mu.Unlock()
	g.logMu.Lock()
	allowed := g.logged.take(1, time.Now())
	g.logMu.Unlock()
	if allowed {
		g.log.Warn("FIX refusal", "member", member, "cause", why)
	}
}

// Refused notes, for Sessions, why the application refused a member's message.
func (g *Gateway) Refused(member trading.Member, why string) {
	if s := g.find(member); s != nil {
		s.trace.add(&s.trace.notes, []byte(why))
	}
}

// Sessions returns every member with a store, and the latest others who were refused, in order of name.
func (g *Gateway) Sessions() []Session {
	list := []Session{}
	for _, s := range g.all() {
		view := Session{Member: s.member, LoggedOn: s.on.Load()}
		if l := s.link.Load(); l != nil {
			view.Remote = l.remote
		}
		view.NextOut, view.NextIn = s.store.numbers()
		s.trace.mu.Lock()
		view.In, view.Out, view.Refusals = s.trace.in.lines(), s.trace.out.lines(), s.trace.notes.lines()
		s.trace.mu.Unlock()
		list = append(list, view)
	}
	g.strangers.mu.Lock()
	defer g.strangers.mu.Unlock()
	g.strangers.notes.each(func(member trading.Member, line Line) {
		i := slices.IndexFunc(list, func(s Session) bool { return s.Member == member })
		if i < 0 {
			i, list = len(list), append(list, Session{Member: member, In: []Line{}, Out: []Line{}})
		}
		list[i].Refusals = append(list[i].Refusals, line)
		slices.SortStableFunc(list[i].Refusals, func(a, b Line) int { return a.Time.Compare(b.Time) })
	})
	slices.SortFunc(list, func(a, b Session) int { return cmp.Compare(a.Member, b.Member) })
	return list
}
