package book

import (
	"cmp"
	"slices"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// Notice is the venue's exceptions to the [Rules] for one instrument (art. 16, 19). A field
// left zero changes nothing. Each exception lasts, day after day, until another notice replaces
// it or has Reset.
type Notice struct {
	// Reset ends all earlier exceptions, before this notice's apply.
	Reset bool `json:"reset,omitzero"`

	Limit1      limits.Limit     `json:"limit1,omitzero"`
	Limit2      limits.Limit     `json:"limit2,omitzero"`
	MaxQuantity trading.Quantity `json:"maxQuantity,omitzero"`
	MaxTurnover price.Price      `json:"maxTurnover,omitzero"`
	Ticks       []ticks.Row      `json:"ticks,omitzero"`

	// Hours may be any within a day. A phase whose start is then past starts at once, but a day
	// never goes back to an earlier phase.
	Hours  calendar.Hours `json:"hours,omitzero"`
	Timing Timing         `json:"timing,omitzero"`
}

// notice is the exceptions in force.
type notice struct {
	Notice
	ticks TickRule // the table made from Notice.Ticks, or nil
}

var noNotice notice

// Notify applies a notice at once. Orders and a quote in the book stay, and an open RFE or a
// suspension keeps its end.
func (b *Book) Notify(n Notice) error {
	if err := b.stillListed(); err != nil {
		return err
	}
	merged, err := b.merge(n)
	if err != nil {
		return err
	}
	b.notice = merged
	b.deriveTerms()
	b.emit(TermsChanged)
	b.plan()
	b.fire(b.now)
	return nil
}

// merge returns the exceptions in force after n.
func (b *Book) merge(n Notice) (*notice, error) {
	old := b.notice
	if n.Reset {
		old = &noNotice
	}
	m := &notice{ticks: old.ticks, Notice: Notice{
		Limit1: cmp.Or(n.Limit1, old.Limit1), Limit2: cmp.Or(n.Limit2, old.Limit2),
		MaxQuantity: cmp.Or(n.MaxQuantity, old.MaxQuantity), MaxTurnover: cmp.Or(n.MaxTurnover, old.MaxTurnover),
		Ticks: old.Ticks, Hours: cmp.Or(n.Hours, old.Hours), Timing: n.Timing.over(old.Timing),
	}}
	m.Timing.Refreshes = slices.Clone(m.Timing.Refreshes)
	var f faults.List
	if n.Ticks != nil {
		table, err := ticks.NewTable(n.Ticks)
		m.ticks, m.Ticks = table, table.Rows()
		f.Add(err)
	}
	f.Require(m.MaxQuantity >= 0 && m.MaxQuantity <= trading.MaxQuantity, "MaxQuantity must be from 1 to 1000000000")
	f.Require(m.MaxTurnover.Units() >= 0, "MaxTurnover must be above zero")
	m.Timing.check(&f)
	f.Add(b.schedule(m).Validate())
	return m, f.Err("notice")
}

// deriveTerms brings the entry checks up to date with the prices and the notice.
func (b *Book) deriveTerms() {
	// This is the one place where a host's own rules run in the middle of a change, and they may panic.
	// So the book is marked as in doubt until they return. With due at 0 the next call cannot take the
	// short cut of keptUp, and so finds the mark.
	due := b.due
	b.due, b.day.inDoubt = 0, true
	n, t := b.notice, b.rules.Limits.Terms(b.instrument.Type.Class(), b.prices.Reference)
	t.Limit1, t.Limit2 = cmp.Or(n.Limit1, t.Limit1), cmp.Or(n.Limit2, t.Limit2)
	t.MaxQuantity, t.MaxTurnover = cmp.Or(n.MaxQuantity, t.MaxQuantity), cmp.Or(n.MaxTurnover, t.MaxTurnover)
	tickRule := n.ticks
	if tickRule == nil {
		tickRule = b.rules.Ticks
	}
	b.checker = newSizeChecks(tickRule, t, b.prices.Static, b.instrument.Lot)
	b.due, b.day.inDoubt = due, false
}

func (b *Book) timing() Timing { return b.notice.Timing.over(b.rules.Timing) }
