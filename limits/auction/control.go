package auction

import "github.com/hicert-go/hicert/price"

// startControl keeps the limits, halves the thresholds and forgets the turnover (art. 72 b).
func (s *Share) startControl() {
	reference, cause := s.controlPrice()
	s.cycle = cycle{
		phase: Control, start: s.today, period: 1, reference: reference,
		limits: s.limits, thresholds: s.thresholds.halved(), doubling: true,
	}
	s.emit(ControlStarted, cause)
}

// controlPrice takes the best price of the side that clearly prevails, or the issuer's in its
// place (art. 72 b). The article gives no price for a balanced book, so the old one stays.
func (s *Share) controlPrice() (price.Price, Cause) {
	buy, sell := uint64(s.book.Buy.Quantity), uint64(s.book.Sell.Quantity)
	prevails := func(side uint64) bool { return side > 0 && s.terms.Prevalence.CompareRatio(side, buy+sell) <= 0 }
	switch {
	case !prevails(buy) && !prevails(sell):
		return s.reference, NoPrevalence
	case !s.offered.IsZero():
		return s.offered, IssuerPrice
	case prevails(sell):
		return s.book.Sell.Price, SellersPrevail
	default:
		return s.book.Buy.Price, BuyersPrevail
	}
}

// endControlPeriod ends an intermediate control period. After the third it is enough to reach the
// liquidity threshold, and the outcome is taken to be that of art. 72 a.
func (s *Share) endControlPeriod() {
	last := s.period == controlPeriods
	if last && s.turnover.reaches(s.thresholds.Liquidity) {
		s.recalculate(s.today, LiquidityMet)
		return
	}
	kind, cause := s.double()
	s.current = intermediate{}
	if last {
		s.extend()
		s.emit(kind, cause)
		s.emit(ExtensionStarted, LiquidityMissed)
		return
	}
	s.period++
	s.thresholds.Cumulative = s.thresholds.Cumulative.add(s.thresholds.Minimum)
	s.emit(kind, cause)
}

// double doubles the limits, until the first period that reaches the minimum (art. 72 b).
func (s *Share) double() (Kind, Cause) {
	if s.doubling = s.doubling && !s.current.turnover.reaches(s.thresholds.Minimum); !s.doubling {
		return Held, MinimumReached
	}
	s.limits = s.limits.add(s.limits)
	return Doubled, MinimumMissed
}

// extend carries the limits and the turnover on, until the reference threshold (art. 72 b).
func (s *Share) extend() {
	s.phase, s.period, s.thresholds = Extension, 0, Thresholds{Reference: s.thresholds.Reference}
}
