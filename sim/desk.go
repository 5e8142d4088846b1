package sim

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// Latency is how long a message takes between a member and the venue, from 0 to a day.
type Latency struct {
	ToVenue   time.Duration
	FromVenue time.Duration
}

// Desk is one member's connection to a [Sim]. It hears only what that member may see. Make one with
// [Sim.Join].
type Desk struct {
	sim     *Sim
	member  trading.Member
	latency Latency
	agent   Agent // or nil

	commands  line[market.Command]
	news      line[news]
	listeners []func(book.Event)
	onRefusal []func(market.Command, error)
	wake      int64 // when the agent wants to act next

	// Method values allocate, and these are needed for every parcel.
	send                  func(market.Command)
	arrive, deliver, ring func()
}

// news is something on its way to a desk. Most of it is quotes, which travel without the rest of an
// event, so that a round of them stays in the processor's cache.
type news struct {
	other     *otherNews // nil for a quote
	publicSeq uint64
	isin      trading.ISIN
	member    trading.Member
	quote     trading.Quote
	time      time.Time
}

// otherNews is an event or, if err is set, the refusal of a command.
type otherNews struct {
	event   book.Event
	command market.Command
	err     error
}

// Join connects a member, with an agent at its desk or with nil for none. The desk first hears a
// [Briefing]. A member may have several desks. If the member or the latency is not valid, the desk stays
// unconnected and the next [Sim.RunUntil] says why.
func (s *Sim) Join(member trading.Member, latency Latency, agent Agent) *Desk {
	d := &Desk{sim: s, member: member, latency: latency, wake: never}
	d.send, d.arrive, d.deliver, d.ring = d.Send, d.reachVenue, d.reachDesk, d.wakeAgent
	if !nils.Is(agent) {
		d.agent = agent
	}
	err := member.Validate()
	if min(latency.ToVenue, latency.FromVenue) < 0 || max(latency.ToVenue, latency.FromVenue) > 24*time.Hour {
		d.latency, err = Latency{}, faults.Invalid("latency", "it must be from 0 to a day each way")
	}
	switch {
	case s.market == nil: // RunUntil says so
	case err != nil:
		s.fail(fmt.Errorf("%q cannot join: %w", member, err))
	case s.publishing: // the briefing would tell of events that are still to be handed out
		s.schedule(s.now, d.connect)
	default:
		d.connect()
	}
	return d
}

func (d *Desk) connect() {
	s := d.sim
	rules, _ := s.market.Rules() // it fails only when the briefing does
	briefing, err := Briefing(s.market, d.member)
	if err != nil {
		s.fail(err)
		return
	}
	s.desks = append(s.desks, d)
	d.seat(rules)
	for _, e := range briefing {
		d.nextNews().other = &otherNews{event: e}
	}
	s.schedule(s.now, d.act)
}

func (d *Desk) seat(rules market.Rules) {
	if a, ok := d.agent.(interface{ Sit(Seat) }); ok {
		a.Sit(Seat{Member: d.member, Rules: rules, Seed: d.sim.seed})
	}
}

// Send puts a command on its way to the venue. One that is the venue's own, or in another member's
// name, is refused. A desk that did not come from [Sim.Join] does nothing.
func (d *Desk) Send(command market.Command) {
	if d.sim == nil {
		return
	}
	if !market.MaySend(d.member, command) {
		d.refuse(command, faults.Invalid("command", fmt.Sprintf("%s may send only a member's commands, with Member set to its own name", d.member)))
		return
	}
	arrives := d.sim.now + int64(d.latency.ToVenue)
	place, first := d.commands.put(arrives)
	*place = command
	if first {
		d.sim.schedule(arrives, d.arrive)
	}
}

// OnEvent calls f with each event that the member may see, when it reaches the desk.
func (d *Desk) OnEvent(f func(book.Event)) {
	if f != nil {
		d.listeners = append(d.listeners, f)
	}
}

// OnRefusal calls f when word reaches the desk that one of its commands was refused. With no such
// function, and no agent that has a Refused method, a refusal stops [Sim.RunUntil], so that none is
// lost in silence.
func (d *Desk) OnRefusal(f func(market.Command, error)) {
	if f != nil {
		d.onRefusal = append(d.onRefusal, f)
	}
}

// reachVenue applies the commands that were sent at one instant. Each one's events go out before the
// next is applied, so that a refusal keeps its place among them.
func (d *Desk) reachVenue() {
	d.commands.take(func(commands []market.Command) {
		for _, command := range commands {
			if err := d.sim.Apply(command); err != nil {
				d.refuse(command, err)
			}
		}
	})
}

func (d *Desk) refuse(command market.Command, err error) {
	d.nextNews().other = &otherNews{command: command, err: err}
}

func (d *Desk) post(e *book.Event) {
	if e.Kind == book.Quoted {
		n := d.nextNews()
		n.publicSeq, n.time, n.isin, n.member, n.quote = e.PublicSeq, e.Time, e.ISIN, e.Member, e.Quote
	} else if seen, ok := e.For(d.member); ok {
		d.nextNews().other = &otherNews{event: seen}
	}
}

func (d *Desk) nextNews() *news {
	arrives := d.sim.now + int64(d.latency.FromVenue)
	n, first := d.news.put(arrives)
	if first {
		d.sim.schedule(arrives, d.deliver)
	}
	return n
}

func (d *Desk) reachDesk() {
	now, quoted := d.sim.Now(), book.Event{Kind: book.Quoted}
	d.news.take(func(parcel []news) {
		for i := range parcel {
			switch n := &parcel[i]; {
			case n.other == nil:
				quoted.PublicSeq, quoted.Time, quoted.ISIN, quoted.Member, quoted.Quote = n.publicSeq, n.time, n.isin, n.member, n.quote
				d.hear(now, &quoted)
			case n.other.err == nil:
				d.hear(now, &n.other.event)
			default:
				d.hearRefusal(n.other.command, n.other.err)
			}
		}
	})
	d.act()
}

func (d *Desk) hear(now time.Time, e *book.Event) {
	if d.agent != nil {
		d.agent.Receive(now, *e)
	}
	for _, f := range d.listeners {
		f(*e)
	}
}

func (d *Desk) hearRefusal(command market.Command, err error) {
	a, ok := d.agent.(interface {
		Refused(time.Time, market.Command, error)
	})
	if ok {
		a.Refused(d.sim.Now(), command, err)
	}
	for _, f := range d.onRefusal {
		f(command, err)
	}
	if !ok && len(d.onRefusal) == 0 {
		d.sim.fail(fmt.Errorf("at %s, a %T of %s was refused: %w", d.sim.Now().Format(time.DateTime), command, d.member, err))
	}
}

// act gives the agent its turn, and books the next if that comes before the one that is booked.
func (d *Desk) act() {
	if d.agent == nil {
		return
	}
	next := d.agent.Act(nanos.Time(d.sim.now), d.send)
	if next.IsZero() {
		return
	}
	if at := d.sim.instant(next); at < d.wake {
		d.wake = at
		d.sim.schedule(at, d.ring)
	}
}

func (d *Desk) wakeAgent() {
	if d.wake != d.sim.now { // an earlier turn has taken this one's place
		return
	}
	d.wake = never
	// News of this instant, such as the close, comes first, and the agent acts once it has heard it.
	if len(d.news.parcels) == 0 || d.news.parcels[0].arrives > d.sim.now {
		d.act()
	}
}
