package sim

import (
	"encoding/json"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// Agent is a member's program, as plain events in and commands out. It has no clock of its own, so
// the same one runs in a [Sim] and in real time. An agent may also have these methods, and its host
// then calls them:
//
//	Sit(Seat)                                                 // at the start, and when the rules change
//	Refused(now time.Time, command market.Command, err error) // when one of its commands was refused
type Agent interface {
	// Receive takes an event, as [book.Event.For] gives it for the agent's member.
	Receive(now time.Time, e book.Event)
	// Act sends the commands that are due, and returns when it next has something to do, or the zero
	// time for never. The host calls it then, and after any events or refusals.
	Act(now time.Time, send func(market.Command)) (next time.Time)
}

// Seat is what an agent is told by its host.
type Seat struct {
	Member trading.Member
	// Rules are those in force. Zero fields have their defaults.
	Rules market.Rules
	// Seed is the host's, for what the agent leaves to chance.
	Seed uint64
}

// Briefing returns events that bring a member up to date when it joins a market under way: each
// instrument's terms, phase, prices, conditions, quote and levels, and the member's own live orders and
// open RFEs. They tell of no trade. [Sim.Join] sends them by itself.
func Briefing(m market.View, member trading.Member) ([]book.Event, error) {
	if nils.Is(m) {
		return nil, faults.Invalid("briefing", "it needs a market")
	}
	picture, err := m.PictureFor(member)
	if err != nil {
		return nil, err
	}
	var events []book.Event
	add := func(isin trading.ISIN, e book.Event) {
		e.Time, e.ISIN = m.Now(), isin
		events = append(events, e)
	}
	for _, d := range picture.Public.Displays {
		terms, err := json.Marshal(d.Listing)
		if err != nil {
			return nil, err
		}
		b, err := m.Book(d.ISIN)
		if err != nil {
			return nil, err
		}
		add(d.ISIN, book.Event{Kind: book.Listed, Phase: d.Phase, Terms: book.Published(terms)})
		add(d.ISIN, book.Event{Kind: book.StaticSet, Price: b.Terms().Static})
		add(d.ISIN, book.Event{Kind: book.DynamicSet, Price: b.Terms().Dynamic})
		if d.Conditions.Stress {
			add(d.ISIN, book.Event{Kind: book.StressChanged, Conditions: d.Conditions})
		}
		if d.Conditions.Exempt {
			add(d.ISIN, book.Event{Kind: book.ExemptionChanged, Conditions: d.Conditions})
		}
		if d.Quote != (trading.Quote{}) {
			add(d.ISIN, book.Event{Kind: book.Quoted, Member: d.Listing.Instrument.Specialist, Quote: d.Quote})
		}
		for _, level := range append(d.Bids, d.Asks...) {
			add(d.ISIN, book.Event{Kind: book.LevelChanged, Level: level})
		}
		for _, o := range picture.Orders[d.ISIN] {
			add(d.ISIN, book.Event{Kind: book.Accepted, Member: member, Order: o.Order, Open: o.Open})
		}
	}
	for _, request := range picture.RFEs {
		add(request.ISIN, book.Event{Kind: book.RFEOpened, Member: member, RFE: request})
	}
	return events, nil
}
