package market

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// checkSpecialist refuses any member but the instrument's one Specialist, who alone may quote it
// (art. 2).
func (l *listing) checkSpecialist(member trading.Member) error {
	if member != l.specialist {
		return l.notSpecialist(member)
	}
	return nil
}

func (l *listing) notSpecialist(member trading.Member) error {
	return faults.Refuse(ErrNotSpecialist, fmt.Sprintf("member %.70q is not the Specialist of %s", member, l.isin), "art. 2")
}

// quote does what [Market.on] would, written out to spare the calls, since most of a market's commands
// are quotes.
func (m *Market) quote(c *Quote) error {
	l := m.byISIN.get(&c.ISIN)
	if l == nil {
		return notListed(c.ISIN)
	}
	m.setClock(l)
	if err := l.checkSpecialist(c.Member); err != nil {
		return err
	}
	if m.rules.Throttle {
		return m.throttled(c.ISIN, c.Member, func(l *listing) error { return l.book.Quote(c.Quote) })
	}
	from := len(m.out.Events)
	if err := l.book.Quote(c.Quote); err != nil {
		return err
	}
	m.settle(l, from)
	return nil
}

func (l *listing) validate(c *Validate) error {
	if err := l.checkSpecialist(c.Member); err != nil {
		return err
	}
	return l.book.Validate(c.RFE)
}

func (l *listing) validateWith(c *ValidateWith) error {
	if err := l.checkSpecialist(c.Member); err != nil {
		return err
	}
	controls, before := l.link.Controls, l.monitor.Quote
	movesAway := func(side trading.Side) bool { return controls.Waiting(side) && rfe.MovesAway(before, c.Quote, side) }
	// An answer that moves the price away from the waiting orders is counted for art. 23. That must be
	// asked before the validation, after which no order waits.
	moved := movesAway(trading.Buy) || movesAway(trading.Sell)
	err := l.book.ValidateWith(c.RFE, c.Quote)
	if err == nil && moved {
		l.rfes.MovedAway++
	}
	return err
}

func (l *listing) unquote(c Unquote) error {
	if err := l.checkSpecialist(c.Member); err != nil {
		return err
	}
	return l.book.Unquote()
}

func (l *listing) setAgreement(c SetAgreement) error {
	if err := l.checkSpecialist(c.Member); err != nil {
		return err
	}
	changed := l.book.Instrument()
	changed.Method, changed.Agreement = c.Method, c.Agreement
	if err := changed.Validate(); err != nil {
		return err
	}
	if l.bound && c.Method == trading.BidOffer && c.Agreement == trading.Voluntary {
		return faults.Refuse(ErrAgreement, "last month's firm quotes bind the Specialist to the MiFID agreement", "art. 8 a")
	}
	// During a session the change is only noted, and renewAgreement gives it to the book at the close.
	if !l.inSession() {
		if err := l.book.SetAgreement(c.Method, c.Agreement); err != nil {
			return err
		}
	}
	l.method, l.agreement = c.Method, c.Agreement
	return nil
}

// renewAgreement runs at the close, and gives the book the method and agreement for its next session.
// After a month's last session it first makes the MiFID test: a Specialist whose quotes were firm for
// long enough is under the MiFID agreement from the next month (art. 8 a).
func (m *Market) renewAgreement(l *listing) {
	if first := l.date.FirstOfMonth(); l.book.Terms().Date.FirstOfMonth() != first {
		days := m.tradingDays(first)
		l.bound = l.month.TriggersMiFID(days, m.rules.Spread)
		if l.bound && l.method == trading.BidOffer {
			l.agreement = trading.MiFID
		}
	}
	if i := l.book.Instrument(); i.Method != l.method || i.Agreement != l.agreement {
		_ = l.book.SetAgreement(l.method, l.agreement) // it cannot fail: both were checked, and the book is closed
	}
}

func (m *Market) tradingDays(firstOfMonth calendar.Date) int {
	return m.rules.Book.Calendar.Count(firstOfMonth, firstOfMonth.AddMonths(1).AddDays(-1))
}
