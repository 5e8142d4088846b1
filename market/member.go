package market

import (
	"cmp"
	"slices"

	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/trading"
)

// member is what the market keeps about a member across instruments.
type member struct {
	active  []*listing // where it has had an order or a quote today, for the kill switch
	filters bool       // its trades with itself are kept out of settlement (art. 25)

	// For a Specialist: how many instruments it has, and the capacity that they earned it at the start
	// of the quarter (Trading Guide §9). While assigned is zero, its capacity follows its listings.
	listed   trading.ByClass[int]
	assigned int
	throttle otr.Throttle

	months []month // oldest first
}

func (m *Market) member(name trading.Member) *member {
	if m.members[name] == nil {
		m.members[name] = &member{}
	}
	return m.members[name]
}

func (mb *member) count(class trading.Class, n int) {
	if class == trading.Leverage {
		mb.listed.Leverage += n
	} else {
		mb.listed.Investment += n
	}
}

func (mb *member) assignCapacity(table otr.CapacityTable) { mb.assigned = table.TPS(mb.listed) }

func (mb *member) capacity(table otr.CapacityTable) int {
	if mb.assigned > 0 {
		return mb.assigned
	}
	return table.TPS(mb.listed)
}

// idle reports whether there is nothing to remember past today.
func (mb *member) idle() bool {
	return !mb.filters && mb.assigned == 0 && len(mb.months) == 0 && mb.listed == trading.ByClass[int]{}
}

// Capacity returns a Specialist's transactions per second for this quarter (Trading Guide §9).
// It is fixed when a quarter starts. That of a new Specialist follows its listings until then.
func (m *Market) Capacity(specialist trading.Member) (int, error) {
	if err := m.catchUp(); err != nil || m.members[specialist] == nil {
		return 0, err
	}
	return m.members[specialist].capacity(m.rules.Capacity), nil
}

// throttle refuses a command that would take sender above its capacity (Trading Guide §9). Otherwise it
// returns the throttle in which to count the command once it is accepted, or nil if none applies.
func (m *Market) throttle(l *listing, sender trading.Member) (*otr.Throttle, error) {
	if !m.rules.Throttle || sender != l.specialist || !l.inSession() {
		return nil, nil
	}
	mb := m.member(sender)
	mb.throttle.TPS = mb.capacity(m.rules.Capacity)
	return &mb.throttle, mb.throttle.Check(m.time())
}

func (m *Market) cancelAll(c CancelAll) error {
	if err := c.Member.Validate(); err != nil {
		return err
	}
	var where []*listing
	if !c.ISIN.IsZero() {
		l, err := m.find(c.ISIN)
		if err != nil {
			return err
		}
		where = append(where, l)
	} else if mb := m.members[c.Member]; mb != nil {
		where = inListingOrder(slices.Clone(mb.active))
	}
	return m.each(where, func(l *listing) error { return l.book.CancelAll(c.Member) })
}

func inListingOrder(listings []*listing) []*listing {
	slices.SortFunc(listings, func(a, b *listing) int { return cmp.Compare(a.place, b.place) })
	return slices.Compact(listings)
}
