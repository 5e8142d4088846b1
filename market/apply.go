package market

import (
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

var errNoCommand = faults.Invalid("command", "it must be a value of one of the command types, not nil or a pointer")

// Apply fires the timers that are due, and then carries out a command or refuses it.
func (m *Market) Apply(command Command) error {
	// An outage changes what the overdue timers do, so it must come before they fire.
	if c, ok := command.(Outage); ok {
		return m.outage(c)
	}
	if err := m.catchUp(); err != nil {
		return err
	}
	m.underWay++
	err := m.carryOut(command)
	m.underWay--
	return err
}

func (m *Market) carryOut(command Command) error {
	switch c := command.(type) {
	case Submit:
		return m.throttled(c.ISIN, c.Order.Member, func(l *listing) error { return l.book.Submit(c.Order) })
	case Modify:
		return m.throttled(c.ISIN, c.Change.Member, func(l *listing) error { return l.book.Modify(c.Change) })
	case Cancel:
		return m.on(c.ISIN, func(l *listing) error { return l.book.Cancel(c.Member, c.ID) })
	case CancelAll:
		return m.cancelAll(c)
	case FilterSelfTrades:
		return m.filterSelfTrades(c)
	case Quote:
		return m.quote(&c)
	case Validate:
		return m.on(c.ISIN, func(l *listing) error { return l.validate(&c) })
	case ValidateWith:
		return m.on(c.ISIN, func(l *listing) error { return l.validateWith(&c) })
	case Unquote:
		return m.on(c.ISIN, func(l *listing) error { return l.unquote(c) })
	case SetAgreement:
		return m.on(c.ISIN, func(l *listing) error { return l.setAgreement(c) })
	case Keyed:
		return m.keyed(c)
	default:
		return m.applyVenue(command)
	}
}

func (m *Market) applyVenue(command Command) error {
	switch c := command.(type) {
	case List:
		return m.list(c.Instrument)
	case Delist:
		return m.on(c.ISIN, func(l *listing) error { return l.book.Delist() })
	case KnockOut:
		return m.on(c.ISIN, func(l *listing) error { return m.knockOut(l, c.At) })
	case Redeem:
		return m.on(c.ISIN, func(l *listing) error { return l.redeem(c.Date) })
	case Postpone:
		return m.on(c.ISIN, func(l *listing) error { return l.postpone(c.Date) })
	case SetPrice:
		return m.on(c.ISIN, func(l *listing) error { return l.setPrice(c) })
	case Notify:
		return m.on(c.ISIN, func(l *listing) error { return l.notify(c) })
	case Stress:
		return m.declare(c.Group, ground{stress, c.Ground}, c.On)
	case Exempt:
		return m.declare(c.Group, ground{exemption, c.Ground}, c.On)
	case Halt:
		return m.declare(c.Group, ground{halt, c.Ground}, true)
	case Resume:
		return m.declare(c.Group, ground{halt, c.Ground}, false)
	case Amend:
		return m.amend(c)
	case Upgrade:
		return m.upgrade(c.Revision)
	case Mistrade:
		return m.on(c.ISIN, func(l *listing) error { return m.mistrade(l, c.Request) })
	case Note:
		return m.note(c)
	case Wait:
		return nil
	}
	return errNoCommand
}

// on finds an instrument, and makes a change to it.
func (m *Market) on(isin trading.ISIN, change func(*listing) error) error {
	l, err := m.find(isin)
	if err != nil {
		return err
	}
	return m.change(l, change)
}

// change runs a change to a listing and, unless that is refused, does the bookkeeping for its events.
func (m *Market) change(l *listing, change func(*listing) error) error {
	from := len(m.out.Events)
	if err := change(l); err != nil {
		return err
	}
	m.settle(l, from)
	return nil
}

// each makes a change to several instruments. It cannot undo those that it has made, so the caller must
// have checked that none of them will refuse.
func (m *Market) each(listings []*listing, change func(*listing) error) error {
	for _, l := range listings {
		m.setClock(l)
		if err := m.change(l, change); err != nil {
			return err
		}
	}
	return nil
}

// throttled is [Market.on] for a command that counts against a Specialist's transactional capacity
// (Trading Guide §9). Only a command that is accepted is counted.
func (m *Market) throttled(isin trading.ISIN, sender trading.Member, change func(*listing) error) error {
	l, err := m.find(isin)
	if err != nil {
		return err
	}
	throttle, err := m.throttle(l, sender)
	if err != nil {
		return err
	}
	err = m.change(l, change)
	if err == nil && throttle != nil {
		throttle.Count(m.time())
	}
	return err
}

// choose returns the given instruments, or all if none is given, in the order of listing.
func (m *Market) choose(isins []trading.ISIN) ([]*listing, error) {
	if len(isins) == 0 {
		return m.listings, nil
	}
	listings := make([]*listing, len(isins))
	for i, isin := range isins {
		var err error
		listings[i], err = m.find(isin)
		if err != nil {
			return nil, err
		}
	}
	return inListingOrder(listings), nil
}
