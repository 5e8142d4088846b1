package market

import (
	"maps"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// Report is the surveillance figures at an instant.
type Report struct {
	Time        time.Time          `json:"time"`
	Instruments []InstrumentReport `json:"instruments"`
}

// InstrumentReport is the figures of one instrument's latest session. They stay after the close,
// and start anew with pre-trading.
type InstrumentReport struct {
	ISIN       trading.ISIN       `json:"isin"`
	Date       calendar.Date      `json:"date"`
	Specialist trading.Member     `json:"specialist"`
	Conditions trading.Conditions `json:"conditions"`
	Presence   spread.Day         `json:"presence"`
	// Month has the finished sessions of Date's month.
	Month spread.Month `json:"month"`
	RFE   rfe.Figures  `json:"rfe"`
	// OTR has each member that has had an order or a quote accepted, by name.
	OTR []MemberOTR `json:"otr"`
}

// MemberOTR is one member's order-to-trade ratios in one instrument.
type MemberOTR struct {
	Member  trading.Member `json:"member"`
	Verdict otr.Verdict    `json:"verdict"`
}

// Report returns the figures so far for the given instruments, or for all, in the order of listing.
func (m *Market) Report(isins ...trading.ISIN) (Report, error) {
	if err := m.catchUp(); err != nil {
		return Report{}, err
	}
	listings, err := m.choose(isins)
	if err != nil {
		return Report{}, err
	}
	report := Report{m.time(), make([]InstrumentReport, len(listings))}
	for i, l := range listings {
		report.Instruments[i] = m.report(l)
	}
	return report, nil
}

func (m *Market) walkReport() (*walk[InstrumentReport, Report], error) {
	if err := m.catchUp(); err != nil {
		return nil, err
	}
	frozen := m.frozen()
	return startWalk(m, frozen.report, func(all []InstrumentReport) (Report, error) { return Report{frozen.time(), all}, nil }), nil
}

func (m *Market) report(l *listing) InstrumentReport {
	// remaining is the most continuous trading that the day has left. In pre-trading the time to the
	// close would overstate it.
	var remaining time.Duration
	if l.inSession() {
		session := l.book.Terms().Session
		remaining = session.Close.Sub(m.time())
		if l.monitor.Phase != calendar.Continuous {
			remaining = min(remaining, session.Close.Sub(session.Open))
		}
	}
	return InstrumentReport{
		ISIN: l.isin, Date: l.date, Specialist: l.specialist, Conditions: l.monitor.Conditions,
		Presence: l.monitor.Day(m.time(), remaining), Month: l.month, RFE: l.rfeFigures(), OTR: m.verdicts(l),
	}
}

// verdicts judges the order-to-trade ratios of a listing's latest session.
func (m *Market) verdicts(l *listing) []MemberOTR {
	instrument, table, verdicts := l.book.Instrument(), m.otrOn(l.date), []MemberOTR{}
	for _, name := range l.counted() {
		verdicts = append(verdicts, MemberOTR{name, table.Judge(instrument.RoleOf(name), instrument.Lot, *m.counts(l, name))})
	}
	return verdicts
}

// counted returns the members that have OTR counts, by name.
func (l *listing) counted() []trading.Member {
	names := slices.Collect(maps.Keys(l.others))
	if l.own.Orders > 0 {
		names = append(names, l.specialist)
	}
	slices.Sort(names)
	return names
}

func (l *listing) hasCounts(name trading.Member) bool {
	return l.others[name] != nil || name == l.specialist && l.own.Orders > 0
}
