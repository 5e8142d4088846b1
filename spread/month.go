package spread

import "github.com/hicert-go/hicert/trading"

// Month is the performance over a month (art. 8). The zero value is empty.
type Month struct {
	Days    int `json:"days"`
	DaysMet int `json:"daysMet"`
	// FirmDays counts the days that count towards the MiFID test.
	FirmDays int      `json:"firmDays"`
	Presence Presence `json:"presence"`
}

// Add counts a finished day. One with no time owed is met, but is not a firm day.
func (m *Month) Add(day Day, r Rules) {
	m.Days++
	if day.Met {
		m.DaysMet++
	}
	if p := day.Times; p.Owed > 0 && reaches(p.Firm, p.Owed, r.WithDefaults().MiFIDPresence) {
		m.FirmDays++
	}
	m.Presence = m.Presence.Add(day.Times)
}

// TriggersMiFID reports whether the member must be under the MiFID agreement from the next month
// (art. 3). tradingDays is all of the month's, as [calendar.Calendar.Count] gives them.
func (m Month) TriggersMiFID(tradingDays int, r Rules) bool {
	return m.FirmDays > 0 && r.WithDefaults().MiFIDDays.CompareRatio(uint64(m.FirmDays), uint64(max(tradingDays, 0))) <= 0
}

// NextAgreement returns a bid-offer Specialist's agreement for the next month (art. 8 a).
func (m Month) NextAgreement(current trading.Agreement, tradingDays int, r Rules) trading.Agreement {
	if m.TriggersMiFID(tradingDays, r) {
		return trading.MiFID
	}
	return current
}
