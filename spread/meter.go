package spread

import (
	"math"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
)

// Presence is the time in which quotes were owed, and how it was spent.
type Presence struct {
	Owed      time.Duration `json:"owed"`
	Compliant time.Duration `json:"compliant"`
	// Firm is the part of Compliant with two sides and no RFE flag, which the MiFID test counts.
	Firm time.Duration `json:"firm"`
	Lost Lost          `json:"lost"`
}

// Lost is the time lost to each fault. Time with several faults counts under each.
type Lost struct {
	Absent      time.Duration `json:"absent"`
	TooWide     time.Duration `json:"tooWide"`
	TooSmall    time.Duration `json:"tooSmall"`
	UnlikeSizes time.Duration `json:"unlikeSizes"`
	Flagged     time.Duration `json:"flagged"`
}

// byFault lists the fields in the order of the bits of Faults.
func (l *Lost) byFault() [5]*time.Duration {
	return [...]*time.Duration{&l.Absent, &l.TooWide, &l.TooSmall, &l.UnlikeSizes, &l.Flagged}
}

// Share returns compliant over owed time, cut to eight decimals. With no time owed it is 100%.
func (p Presence) Share() price.Percent {
	if p.Owed <= 0 {
		return whole
	}
	return price.Ratio(uint64(max(p.Compliant, 0)), uint64(p.Owed))
}

// Meets reports whether the share reaches required, exactly.
func (p Presence) Meets(required price.Percent) bool { return reaches(p.Compliant, p.Owed, required) }

func reaches(part, all time.Duration, required price.Percent) bool {
	return required.CompareRatio(uint64(max(part, 0)), uint64(max(all, 0))) <= 0
}

// plus stops at the longest duration, so that a wild timestamp cannot turn a total negative.
func plus(a, b time.Duration) time.Duration {
	a, b = max(a, 0), max(b, 0)
	return a + min(b, math.MaxInt64-a)
}

// Slack returns how much of the remaining time can be lost with required still met. If it is
// negative, that is how far out of reach required is.
func (p Presence) Slack(required price.Percent, remaining time.Duration) time.Duration {
	all := plus(p.Owed, remaining)
	remaining = all - max(p.Owed, 0)
	needed := time.Duration(required.Of(price.FromUnits(int64(all))).Units())
	if !reaches(needed, all, required) {
		needed = plus(needed, 1) // Of rounds down
	}
	return min(plus(p.Compliant, remaining)-needed, remaining)
}

// Add returns the presence over both periods.
func (p Presence) Add(q Presence) Presence {
	p.Owed, p.Compliant, p.Firm = plus(p.Owed, q.Owed), plus(p.Compliant, q.Compliant), plus(p.Firm, q.Firm)
	for i, lost := range p.Lost.byFault() {
		*lost = plus(*lost, *q.Lost.byFault()[i])
	}
	return p
}

// State is how a market maker stands at an instant. The zero value owes nothing.
type State struct {
	Owed   bool   `json:"owed,omitzero"`
	Faults Faults `json:"faults,omitzero"`
	Firm   bool   `json:"firm,omitzero"`
}

// Meter is the stopwatch behind a [Monitor], and behind those of the other segments. The zero
// value is ready to use. A time before the last one is taken as the last one.
type Meter struct {
	// Presence is counted up to Since, from when State holds.
	Presence Presence  `json:"presence"`
	Since    time.Time `json:"since,omitzero"`
	State    State     `json:"state"`
}

// Set counts the time up to now under the old state, and goes on with s.
func (m *Meter) Set(now time.Time, s State) {
	if elapsed := between(m.Since, now); elapsed > 0 {
		if m.State.Owed && !m.Since.IsZero() {
			m.Presence.count(elapsed, m.State)
		}
		m.Since = now
	}
	m.State = s
}

// between is to.Sub(from), without the cost of its test for an overflow where none can be. It leaves
// to Sub any time but a plain one in Rome, since Sub goes by a monotonic reading if there is one.
func between(from, to time.Time) time.Duration {
	const century = 100 * 365 * 24 * 60 * 60
	seconds := to.Unix() - from.Unix()
	if seconds < 0 || seconds > century || to != to.In(calendar.Rome()) {
		return to.Sub(from)
	}
	return time.Duration(seconds)*time.Second + time.Duration(to.Nanosecond()-from.Nanosecond())
}

// At returns the presence up to now.
func (m Meter) At(now time.Time) Presence {
	m.Set(now, m.State)
	return m.Presence
}

func (p *Presence) count(elapsed time.Duration, s State) {
	p.Owed = plus(p.Owed, elapsed)
	if s.Faults == 0 {
		p.Compliant = plus(p.Compliant, elapsed)
		if s.Firm {
			p.Firm = plus(p.Firm, elapsed)
		}
		return
	}
	for i, lost := range p.Lost.byFault() {
		if s.Faults.Has(1 << i) {
			*lost = plus(*lost, elapsed)
		}
	}
}
