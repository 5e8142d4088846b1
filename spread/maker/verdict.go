package maker

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/spread"
)

// Day is the verdict on a day so far (art. 20).
type Day struct {
	// Presence is the test that any quote passes, however wide or small.
	Presence spread.Day `json:"presence"`
	// Compliance is the test of size and spread, over the same time owed.
	Compliance spread.Day `json:"compliance"`
	// Met is whether both are passed.
	Met bool `json:"met"`
}

func (t Terms) judge(p spread.Presence, remaining time.Duration) Day {
	t = t.withDefaults()
	present := spread.Presence{Owed: p.Owed, Compliant: p.Owed - p.Lost.Absent, Lost: spread.Lost{Absent: p.Lost.Absent}}
	d := Day{Presence: present.Judge(t.Presence, remaining), Compliance: p.Judge(t.Compliance, remaining)}
	d.Met = d.Presence.Met && d.Compliance.Met
	return d
}

// String prints d as "present 75%, compliant 37.5%: not met".
func (d Day) String() string {
	verdict := "not met"
	if d.Met {
		verdict = "met"
	}
	return fmt.Sprintf("present %s, compliant %s: %s", d.Presence.Share.Cut(2), d.Compliance.Share.Cut(2), verdict)
}

// Month is the performance over a month. The zero value is empty.
type Month struct {
	Days    int `json:"days"`
	DaysMet int `json:"daysMet"`
	// Presence and Compliance add up the days' time, so a short day weighs less. The monthly figure
	// (presenza su base mensile) is Presence.Share().
	Presence   spread.Presence `json:"presence"`
	Compliance spread.Presence `json:"compliance"`
}

// Add counts a finished day. One with no time owed is met.
func (m *Month) Add(day Day) {
	m.Days++
	if day.Met {
		m.DaysMet++
	}
	m.Presence, m.Compliance = m.Presence.Add(day.Presence.Times), m.Compliance.Add(day.Compliance.Times)
}

// Meets reports whether the monthly figure reaches t.MonthlyPresence, as it always does where none
// is set. It does not look at the daily tests.
func (m Month) Meets(t Terms) bool { return m.Presence.Meets(t.MonthlyPresence) }

// String prints m as "19 of 21 days met, present 81.5%, compliant 77%".
func (m Month) String() string {
	return fmt.Sprintf("%d of %d days met, present %s, compliant %s",
		m.DaysMet, m.Days, m.Presence.Share().Cut(2), m.Compliance.Share().Cut(2))
}
