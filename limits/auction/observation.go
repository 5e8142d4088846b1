package auction

import (
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
)

// observe starts an observation period on the initial conditions (art. 63, 71).
func (s *Share) observe(start calendar.Date, reference price.Price) {
	s.cycle = cycle{
		phase: Observation, start: start, period: 1, reference: reference,
		capitalisation: amountOf(reference.Times(s.shares)), plan: plan{}.from(1, s.initial.Rates),
	}
	s.derive()
}

// derive works out the limits and thresholds of the current intermediate observation period.
func (s *Share) derive() {
	s.limits, s.thresholds = s.initial.widened(s.widenings), s.plan.thresholds(s.capitalisation, s.period)
}

// recalculate makes the volume-weighted average the reference price, and starts again (art. 63,
// 72). Thresholds are above zero, so a share that has met one has traded.
func (s *Share) recalculate(start calendar.Date, cause Cause) {
	var mean price.Mean
	for _, t := range s.trades {
		mean.Add(t.Price, uint64(t.Quantity))
	}
	reference, _ := mean.Round(price.Decimals)
	lapsed := s.notices
	s.observe(start, reference)
	s.recalculated = true
	s.emit(ObservationStarted, cause)
	for _, n := range lapsed {
		s.emit(Lapsed, n.cause)
	}
}

// endIntermediate ends one of the first five intermediate periods. After the sixth, art. 72 sets
// the limits whatever art. 71 would have made of them.
func (s *Share) endIntermediate() {
	widenings, kind, cause := s.review()
	s.previous, s.widenings = s.widenings, widenings
	s.period, s.current = s.period+1, intermediate{}
	s.derive()
	s.emit(kind, cause)
}

// review picks the case of art. 71, and returns how many widenings are in force after it.
func (s *Share) review() (int, Kind, Cause) {
	switch {
	case !s.current.turnover.reaches(s.thresholds.Minimum):
		return s.widenings + 1, Widened, MinimumMissed
	case s.current.asked && !s.turnover.reaches(s.thresholds.Reference):
		return s.widenings + 1, Widened, IssuerAsked
	case !s.turnover.reaches(s.thresholds.Cumulative):
		return s.widenings, Held, CumulativeMissed
	case s.previous >= s.widenings: // or good turnover would undo the last step back
		return s.widenings, Held, NothingNarrower
	case !s.current.averageWithin(s.initial.widened(s.previous)):
		return s.widenings, Held, AverageOutside
	default:
		return s.previous, SteppedBack, AverageInside
	}
}

// averageWithin reports whether both limits allow the period's weighted average price (art. 71).
// It compares turnovers, so that nothing is rounded.
func (i intermediate) averageWithin(l Limits) bool {
	within := func(limit limits.Limit) bool {
		margin := i.atReference.part(width(limit))
		return i.atReference.add(margin).reaches(i.turnover) && i.turnover.add(margin).reaches(i.atReference)
	}
	return within(l.Entry) && within(l.Auction)
}

// endObservation is art. 72, under which the liquidity threshold must be exceeded, not just reached.
func (s *Share) endObservation() {
	switch {
	case s.turnover.reaches(s.thresholds.Reference): // it was lowered after the last auction
		s.recalculate(s.today, ReferenceReached)
	case s.turnover.Compare(s.thresholds.Liquidity) > 0:
		s.recalculate(s.today, LiquidityMet)
	default:
		s.startControl()
	}
}
