package market

import (
	"fmt"
	"slices"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/trading"
)

// measure is what the venue can declare for a group of instruments.
type measure uint8

const (
	stress    measure = iota // the Specialist owes half the quantity, at twice the spread (art. 9)
	exemption                // exceptional circumstances, in which it owes nothing (art. 9)
	halt
)

// ground is one reason for a measure. The measure lasts while any of its grounds does.
type ground struct {
	measure measure
	name    string
}

func (g ground) valid() bool {
	return g.measure <= halt && (g.name == "" || trading.Member(g.name).Validate() == nil)
}

// standing is a declaration for a group, or its lifting, kept so that instruments listed into the group
// later come under it too. A zero Specialist or class stands for any. If several with one ground cover
// an instrument, the latest counts.
type standing struct {
	ground     ground
	specialist trading.Member
	class      trading.Class
	on         bool
}

func (s standing) covers(specialist trading.Member, class trading.Class) bool {
	return (s.specialist == "" || s.specialist == specialist) && (s.class == 0 || s.class == class)
}

func (s standing) overlaps(t standing) bool {
	return (s.specialist == "" || t.specialist == "" || s.specialist == t.specialist) && (s.class == 0 || t.class == 0 || s.class == t.class)
}

// The most grounds that the venue can declare for one instrument, and that can stand for groups.
const (
	maxGrounds  = 64
	maxStanding = 10_000
)

// declare declares or lifts a measure for a group.
func (m *Market) declare(group Group, g ground, on bool) error {
	chosen, err := m.inGroup(group)
	if err != nil {
		return err
	}
	if !g.valid() {
		return faults.Invalid("declaration", "its Ground must be at most 64 bytes of printable UTF-8")
	}
	s, lasting := standing{g, group.Specialist, group.Class, on}, len(group.ISINs) == 0
	// A group whose instruments are all gone must still be able to have its measure lifted.
	if len(chosen) == 0 && !group.All && (!lasting || on || !m.liftsStanding(s)) {
		return faults.Refuse(trading.ErrUnknown, fmt.Sprintf("no instrument is in the group %.200s", fmt.Sprintf("%+v", group)), "")
	}
	full := func(l *listing) bool { return len(l.grounds) >= maxGrounds && !slices.Contains(l.grounds, g) }
	if on && g.name != "" && (lasting && len(m.standing) >= maxStanding || slices.ContainsFunc(chosen, full)) {
		return faults.Refuse(trading.ErrFull, fmt.Sprintf("an instrument can have %d grounds, and the groups %d: lift some first", maxGrounds, maxStanding), "")
	}
	if lasting {
		m.stand(s)
	}
	return m.each(chosen, func(l *listing) error { return m.setGround(l, g, on) })
}

// inGroup returns a group's instruments, in the order of listing.
func (m *Market) inGroup(g Group) (chosen []*listing, err error) {
	narrowed := len(g.ISINs) > 0 || g.Specialist != "" || g.Class != 0
	if g.All == narrowed || g.Class != 0 && !g.Class.IsValid() {
		return nil, faults.Invalid("group", "it needs All alone, or some of ISINs, Specialist and a valid Class")
	}
	if g.ISINs != nil && len(g.ISINs) == 0 {
		return nil, faults.Invalid("group", "its list of ISINs is empty")
	}
	candidates, err := m.choose(g.ISINs)
	for _, l := range candidates {
		if (standing{specialist: g.Specialist, class: g.Class}).covers(l.specialist, l.class) {
			chosen = append(chosen, l)
		}
	}
	return chosen, err
}

// stand adds s to the standing declarations, and drops those that it wholly overrules. A lifting is kept
// only as an exception to a declaration that is left, as when one Specialist is let out of a halt of the
// whole market.
func (m *Market) stand(s standing) {
	m.standing = slices.DeleteFunc(m.standing, func(old standing) bool { return old.ground == s.ground && s.covers(old.specialist, old.class) })
	if s.on || m.liftsStanding(s) {
		m.standing = append(m.standing, s)
	}
}

// liftsStanding reports whether s would lift some standing declaration, in whole or in part.
func (m *Market) liftsStanding(s standing) bool {
	return (s.specialist == "" || s.specialist.Validate() == nil) &&
		slices.ContainsFunc(m.standing, func(old standing) bool { return old.on && old.ground == s.ground && old.overlaps(s) })
}

// applyStanding puts a new instrument under the measures that stand for its group.
func (m *Market) applyStanding(l *listing) error {
	if m.revision.Has(revision.ListingEscapes) {
		return nil
	}
	var grounds []ground
	for _, s := range m.standing {
		if s.covers(l.specialist, l.class) {
			grounds = withGround(grounds, s.ground, s.on)
		}
	}
	for _, g := range grounds {
		if err := m.change(l, func(l *listing) error { return m.setGround(l, g, true) }); err != nil {
			return err
		}
	}
	return nil
}

func withGround(grounds []ground, g ground, on bool) []ground {
	switch at := slices.Index(grounds, g); {
	case on && at < 0:
		return append(grounds, g)
	case !on && at >= 0:
		return slices.Delete(grounds, at, at+1)
	}
	return grounds
}

func (l *listing) isUnder(what measure) bool {
	return slices.ContainsFunc(l.grounds, func(g ground) bool { return g.measure == what })
}

// setGround declares or lifts a ground for one instrument. Stress and an exemption are announced
// even if that restates what holds.
func (m *Market) setGround(l *listing, g ground, on bool) error {
	if g.measure == halt {
		return l.setHalt(g, on)
	}
	l.grounds = withGround(l.grounds, g, on)
	kind := book.StressChanged
	if g.measure == exemption {
		kind = book.ExemptionChanged
	}
	m.emit(l, kind).Conditions = trading.Conditions{Stress: l.isUnder(stress), Exempt: l.isUnder(exemption)}
	return nil
}

func (l *listing) setHalt(g ground, on bool) error {
	// Book.Resume also ends a Limit 2 suspension. Lifting a named ground that the instrument was not
	// under must not have that effect, so it does nothing.
	if l.monitor.Phase == calendar.Delisted || !on && g.name != "" && !slices.Contains(l.grounds, g) {
		return nil
	}
	l.grounds = withGround(l.grounds, g, on)
	if l.isUnder(halt) {
		return l.book.Halt()
	}
	return l.book.Resume()
}

func codeGround(c *wire.Codec, g *ground) {
	wire.Uint(c, &g.measure)
	wire.String(c, &g.name)
	c.Require(g.valid(), "a ground is impossible")
}

func (l *listing) codeGrounds(c *wire.Codec) {
	under := [...]bool{stress: l.monitor.Conditions.Stress, exemption: l.monitor.Conditions.Exempt, halt: l.link.Controls.Halted()}
	if c.Since(2) {
		wire.List(c, &l.grounds, func(g *ground) { codeGround(c, g) })
	}
	for what, on := range under {
		if !c.Since(2) {
			l.grounds = withGround(l.grounds, ground{measure: measure(what)}, on)
		}
		c.Require(l.isUnder(measure(what)) == on, "a measure and its grounds disagree")
	}
}

func (m *Market) codeStanding(c *wire.Codec) {
	if !c.Since(2) {
		return
	}
	wire.List(c, &m.standing, func(s *standing) {
		codeGround(c, &s.ground)
		wire.String(c, &s.specialist)
		wire.Uint(c, &s.class)
		c.Bools(&s.on)
	})
}
