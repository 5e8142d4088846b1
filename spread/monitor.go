package spread

import (
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Monitor measures one Specialist's presence in one instrument as the day goes on. Give it Terms,
// then tell it the facts in order of time, each phase among them: time is owed only from when it
// hears of continuous trading until it hears otherwise, and unless the Specialist is exempt. It
// checks nothing, so for a record after the fact use a [Log].
//
// It is a plain value, so it can be copied and stored; read its fields, and set them by its methods.
type Monitor struct {
	Terms      Terms              `json:"terms"`
	Quote      trading.Quote      `json:"quote,omitzero"`
	Phase      calendar.Phase     `json:"phase,omitzero"`
	Conditions trading.Conditions `json:"conditions,omitzero"`
	Meter      Meter              `json:"meter"`
}

// StartDay forgets the time counted so far, and goes on under a new day's terms.
func (m *Monitor) StartDay(now time.Time, terms Terms) {
	m.SetTerms(now, terms)
	m.Meter.Presence = Presence{}
}

// SetTerms notes a change of terms during the day.
func (m *Monitor) SetTerms(now time.Time, terms Terms) {
	m.Terms = terms
	m.update(now)
}

// SetQuote notes a new quote. The zero quote is its removal.
func (m *Monitor) SetQuote(now time.Time, q trading.Quote) {
	m.Quote.Bid, m.Quote.Ask, m.Quote.RFE = q.Bid, q.Ask, q.RFE // faster than copying it whole
	m.update(now)
}

// Trade notes a trade, which may leave the quote too small. The party that is the quote must have
// Quote set.
func (m *Monitor) Trade(t trading.Trade) { m.SetQuote(t.Time, m.Quote.After(t)) }

// SetPhase notes a change of phase. The close removes the quote, whether or not a log says so.
func (m *Monitor) SetPhase(now time.Time, phase calendar.Phase) {
	if m.Phase = phase; phase == calendar.Closed {
		m.Quote = trading.Quote{}
	}
	m.update(now)
}

// SetConditions notes that stress or exceptional circumstances start or end.
func (m *Monitor) SetConditions(now time.Time, c trading.Conditions) {
	m.Conditions = c
	m.update(now)
}

func (m *Monitor) update(now time.Time) {
	terms := &m.Terms
	if m.Conditions.Stress {
		eased := terms.Under(m.Conditions)
		terms = &eased
	}
	m.Meter.Set(now, State{
		Owed:   m.Phase == calendar.Continuous && !m.Conditions.Exempt,
		Faults: terms.check(m.Quote.Bid, m.Quote.Ask, m.Quote.RFE),
		Firm:   !m.Quote.RFE && m.Terms.Method == trading.BidOffer,
	})
}

// Day is the verdict on a day's presence so far.
type Day struct {
	Times    Presence      `json:"times"`
	Share    price.Percent `json:"share"`
	Required price.Percent `json:"required"`
	Met      bool          `json:"met"`
	// Slack is how much more time the day can lose: see [Presence.Slack].
	Slack time.Duration `json:"slack"`
}

// Judge returns the verdict on p, with so much time still to be owed.
func (p Presence) Judge(required price.Percent, remaining time.Duration) Day {
	return Day{p, p.Share(), required, p.Meets(required), p.Slack(required, remaining)}
}

// Day returns the verdict at now, with so much continuous trading still to come.
func (m *Monitor) Day(now time.Time, remaining time.Duration) Day {
	return m.Meter.At(now).Judge(m.Terms.Presence, remaining)
}
