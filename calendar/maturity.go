package calendar

import (
	"cmp"
	"errors"
)

// Maturity is the dates that end an instrument's life (art. 20). The zero value never matures.
type Maturity struct {
	Date Date `json:"date,omitzero"`
	// Fixing is the day on which the underlying's price is fixed. It sets the delisting
	// day only if it is before Date.
	Fixing Date `json:"fixing,omitzero"`
	// Postponed is a later delisting day, which the venue may set where there is a Fixing.
	Postponed Date `json:"postponed,omitzero"`
}

// Validate returns an error if the dates contradict each other.
func (m Maturity) Validate() error {
	switch {
	case m.Fixing.After(m.Date):
		return errors.New("a fixing day needs a maturity date on or after it (art. 20)")
	case m.Postponed.IsZero():
		return nil
	case m.Fixing.IsZero():
		return errors.New("only a delisting on a fixing day can be postponed (art. 20)")
	case m.Postponed.Before(m.Fixing) || m.Postponed.After(m.Date):
		return errors.New("a postponed delisting must fall from the fixing day to maturity (art. 20)")
	}
	return nil
}

// DelistingDay returns the first day on which the instrument does not trade, or no date if it
// never matures. The calendars are normally [Milan] and [TARGET].
func (m Maturity) DelistingDay(market, settlement Calendar) Date {
	return m.DelistingDayBy(market, settlement, 2)
}

// DelistingDayBy is [Maturity.DelistingDay] with another number of settlement days before maturity
// than the two of art. 20, as when trades settle on the next day.
func (m Maturity) DelistingDayBy(market, settlement Calendar, days int) Date {
	switch {
	case m.Date.IsZero():
		return Date{}
	case !m.Fixing.IsZero() && m.Fixing.Before(m.Date):
		return market.OnOrAfter(cmp.Or(m.Postponed, m.Fixing))
	}
	return market.OnOrAfter(settlement.Add(m.Date, -days))
}
