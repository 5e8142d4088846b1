package auction

import (
	"fmt"
	"slices"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// notice is a change that the issuer has announced. Unless it is a revision, it has only rates.
type notice struct {
	effective calendar.Date
	cause     Cause
	choices   Choices
}

// ChangeRates gives notice of the one change of thresholds that an observation period allows
// (art. 63). The effective day must be within that period, and 15 days or more away. The new
// minimum holds for the whole intermediate period of that day, and for those after it.
func (s *Share) ChangeRates(today, effective calendar.Date, rates Rates) error {
	var f faults.List
	checkDate(&f, "effective", effective)
	rates.check(&f, s.terms.Ranges)
	return s.observing(today, f, "art. 63", func(s *Share) error {
		if s.changed {
			return faults.Refuse(ErrChanged, "the thresholds may change only once in an observation period", "art. 63")
		}
		s.changed = true
		return s.announce(notice{effective, RatesNotice, Choices{Rates: rates}}, s.after(observationPeriods), "art. 63")
	})
}

// Revise gives notice of new limits and thresholds after a recalculated reference price (art. 63,
// 71). The effective day must be within the new period's first three months, and 15 days or more
// away. A revision stands for the choice that opens a period: there is one, it leaves the right to
// [Share.ChangeRates], and later periods start from it. Widenings so far apply to the new limits.
func (s *Share) Revise(today, effective calendar.Date, choices Choices) error {
	const rule = "art. 63, 71"
	var f faults.List
	checkDate(&f, "effective", effective)
	choices.check(&f, s.terms.Ranges)
	return s.observing(today, f, rule, func(s *Share) error {
		switch {
		case !s.recalculated:
			return faults.Refuse(trading.ErrPhase, "the reference price has not been recalculated", rule)
		case s.revised:
			return faults.Refuse(ErrChanged, "the choices may be revised only once after a new reference price", rule)
		}
		s.revised = true
		return s.announce(notice{effective, RevisionNotice, choices.clone()}, s.start.AddMonths(revisionMonths), rule)
	})
}

// announce queues a notice that must take effect before a day.
func (s *Share) announce(n notice, before calendar.Date, rule string) error {
	if n.effective.Sub(s.today) < noticeDays {
		return faults.Refuse(ErrNotice, fmt.Sprintf("%s is less than 15 days after %s", n.effective, s.today), rule)
	}
	if !n.effective.Before(before) {
		return faults.Refuse(ErrNotice, fmt.Sprintf("%s is after %s, the last day for this change", n.effective, before.AddDays(-1)), rule)
	}
	s.notices = slices.Concat(s.notices, []notice{n})
	slices.SortStableFunc(s.notices, func(a, b notice) int { return a.effective.Compare(b.effective) })
	return s.checkNotices()
}

// checkNotices refuses rates that would put the liquidity threshold above the reference one (art. 63).
func (s *Share) checkNotices() error {
	p, period := s.plan, s.period
	for _, n := range s.notices {
		for !n.effective.Before(s.after(period)) {
			period++
		}
		if p = p.from(period, n.choices.Rates); !p.isSound() {
			return faults.Invalid("command", fmt.Sprintf("on %s Rates.Reference would be below the sum of the six minimums (art. 63)", n.effective))
		}
	}
	return nil
}

func (s *Share) nextNotice() calendar.Date {
	if len(s.notices) == 0 {
		return calendar.Date{}
	}
	return s.notices[0].effective
}

func (s *Share) applyNotice() {
	n := s.notices[0]
	s.notices = s.notices[1:]
	if n.cause == RevisionNotice {
		s.initial = n.choices
	}
	s.plan = s.plan.from(s.period, n.choices.Rates)
	s.derive()
	s.emit(Changed, n.cause)
}
