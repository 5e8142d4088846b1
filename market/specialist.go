package market

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// checkSpecialist is art. 2: an instrument has one Specialist, and nobody else quotes it.
func (l *listing) checkSpecialist(member trading.Member) error {
	if member != l.specialist {
		return l.notSpecialist(member)
	}
	return nil
}

func (l *listing) notSpecialist(member trading.Member) error {
	return faults.Refuse(ErrNotSpecialist, fmt.Sprintf("member %.70q is not the Specialist of %s", member, l.isin), "art. 2")
}

// quote takes the steps of [Market.throttled] itself, since most of a market's commands are quotes.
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
	moved := movesAway(trading.Buy) || movesAway(trading.Sell) // asked first, as the orders wait no longer afterwards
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
	if !l.inSession() {
		if err := l.book.SetAgreement(c.Method, c.Agreement); err != nil {
			return err
		}
	}
	l.method, l.agreement = c.Method, c.Agreement
	return nil
}

// renewAgreement runs at the close. At the end of a month it makes the MiFID test (art. 8 a).
func (m *Market) renewAgreement(l *listing) {
	if first := l.date.FirstOfMonth(); l.book.Terms().Date.FirstOfMonth() != first {
		days := m.tradingDays(first)
		l.bound = l.month.TriggersMiFID(days, m.rules.Spread)
		if l.bound && l.method == trading.BidOffer {
			l.agreement = trading.MiFID
		}
	}
	if i := l.book.Instrument(); i.Method != l.method || i.Agreement != l.agreement {
		_ = l.book.SetAgreement(l.method, l.agreement) // they were checked, and the book is closed
	}
}

func (m *Market) tradingDays(firstOfMonth calendar.Date) int {
	return m.rules.Book.Calendar.Count(firstOfMonth, firstOfMonth.AddMonths(1).AddDays(-1))
}
