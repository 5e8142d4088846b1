package market

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// knockOut delists an instrument whose resolutory condition has been met, as when its underlying hits a
// barrier. It busts the trades made from the start of that second on (art. 21).
func (m *Market) knockOut(l *listing, at time.Time) error {
	if calendar.Check(at) != nil || at.Truncate(time.Second).After(m.time()) {
		return faults.Invalid("knock-out", fmt.Sprintf("its time %s must be a real one, and not in the future", at.Format(time.RFC3339)))
	}
	if l.book.Phase() != calendar.Delisted {
		if err := l.book.Delist(); err != nil {
			return err
		}
		// The busts must come before the change of phase, which is the delisting's last event. So that
		// event is taken off the outbox, and put back when this function returns.
		last := len(m.out.Events) - 1
		delisted := m.out.Events[last]
		m.out.Events = m.out.Events[:last]
		defer func() { m.out.Events = append(m.out.Events, delisted) }()
	}
	from := at.Truncate(time.Second)
	if settled, ok := m.settledSince(l, from); ok && !m.revision.Has(revision.SilentKnockOut) {
		e := m.emit(l, book.TooLate)
		e.Trade, e.Cause = settled, book.CauseKnockOut
	}
	for _, number := range l.register.since(from) {
		m.bust(l, number, book.CauseKnockOut)
	}
	return nil
}

func (l *listing) redeem(date calendar.Date) error {
	maturity := l.book.Instrument().Maturity
	if date.Before(calendar.DateOf(l.book.Now())) || !maturity.Date.IsZero() && !date.Before(maturity.Date) {
		return faults.Invalid("early redemption", "it needs a Date that is not past, and is before the maturity")
	}
	maturity.Date = date
	if !cmp.Or(maturity.Postponed, maturity.Fixing).Before(date) {
		maturity = calendar.Maturity{Date: date} // a fixing on or after the redemption will not take place
	}
	return l.book.SetMaturity(maturity)
}

func (l *listing) postpone(date calendar.Date) error {
	maturity := l.book.Instrument().Maturity
	if !date.After(cmp.Or(maturity.Postponed, maturity.Fixing)) {
		return faults.Invalid("postponement", "it needs a Date after the present delisting day")
	}
	maturity.Postponed = date
	return l.book.SetMaturity(maturity)
}

func (l *listing) setPrice(c SetPrice) error {
	prices := []price.Price{c.Reference, c.Static, c.Dynamic}
	if slices.MinFunc(prices, price.Price.Compare).Units() < 0 || slices.MaxFunc(prices, price.Price.Compare).IsZero() {
		return faults.Refuse(trading.ErrTick, "the price to set must be above zero", "art. 19")
	}
	for i, set := range [...]func(price.Price) error{l.book.SetReference, l.book.SetStatic, l.book.SetDynamic} {
		if prices[i].IsZero() {
			continue
		}
		if err := set(prices[i]); err != nil {
			return err
		}
	}
	return nil
}

func (l *listing) notify(c Notify) error {
	if c.MinQuantity < 0 || c.MinQuantity > trading.MaxQuantity {
		return faults.Invalid("notice", "MinQuantity must be from 1 to 1000000000")
	}
	if err := l.book.Notify(c.Notice); err != nil {
		return err
	}
	if c.Notice.Reset {
		l.maxSpread, l.minQuantity = price.Percent{}, 0
	}
	l.maxSpread, l.minQuantity = cmp.Or(c.MaxSpread, l.maxSpread), cmp.Or(c.MinQuantity, l.minQuantity)
	return nil
}
