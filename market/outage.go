package market

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
)

// Outage is the one step for coming back after the venue was down, from Since until now. The market
// treats that time as a halt of every instrument that was not halted already. So an RFE that was
// open is aborted and not missed, and the Specialist does not owe the time (art. 9). Orders stay,
// except those that expired or met a close meanwhile.
//
// Give it before anything else fires the timers: Since must not be before the last that has fired,
// nor before the last command. For a market that has just been restored, it is [Market.Now].
type Outage struct {
	Since time.Time `json:"since"`
	// DropQuotes removes every quote as of Since, since its price is likely to be stale.
	DropQuotes bool `json:"dropQuotes,omitzero"`
}

func (Outage) command() {}

// outage plays through the time that the venue was down. It fires the timers up to Since, suspends every
// book, fires the timers from there to now, and lets the books trade again.
func (m *Market) outage(c Outage) error {
	if err := m.readClock(); err != nil {
		return err
	}
	now, since := m.reading, c.Since.UnixNano()
	if calendar.Check(c.Since) != nil || since < m.now || since > now {
		return faults.Invalid("outage", fmt.Sprintf("its Since must be from %s, up to which the market has run, until now", m.time().Format(time.RFC3339Nano)))
	}
	if err := m.checkBehind(); err != nil {
		return err
	}
	m.underWay++
	m.fireUntil(since)
	for _, l := range m.listings {
		m.setClock(l)
		from := len(m.out.Events)
		l.link.Controls.GoDown(c.DropQuotes)
		m.settle(l, from)
	}
	m.fireUntil(now)
	for _, l := range m.listings {
		m.setClock(l)
		from := len(m.out.Events)
		l.link.Controls.ComeBack()
		m.settle(l, from)
	}
	m.underWay--
	return nil
}

// fireUntil makes t the market's time, and fires the timers on the way.
func (m *Market) fireUntil(t int64) {
	m.reading = t
	for m.fireNext() {
	}
}
