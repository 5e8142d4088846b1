package auction

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// observing is [Share.command] for the rights that the issuer has only in an observation period.
func (s *Share) observing(today calendar.Date, f faults.List, rule string, step func(*Share) error) error {
	return s.command(today, f, func(s *Share) error {
		if s.phase != Observation {
			return faults.Refuse(trading.ErrPhase, fmt.Sprintf("the share is in the %s phase, not under observation", s.phase), rule)
		}
		return step(s)
	})
}

// AskWidening asks for the optional widening of art. 71: when this intermediate period ends, the
// limits widen even if its minimum was reached. The request holds for that one period, and is
// refused with [trading.ErrPhase] outside the first five of an observation period.
func (s *Share) AskWidening(today calendar.Date) error {
	return s.observing(today, nil, "art. 71", func(s *Share) error {
		if s.period == observationPeriods {
			return faults.Refuse(trading.ErrPhase, "no widening follows the last intermediate period", "art. 72")
		}
		s.current.asked = true
		return nil
	})
}

// OfferReference gives the issuer's price, to be used in place of the book's if this observation
// period falls short and one side prevails (art. 72 b). A later offer replaces it.
func (s *Share) OfferReference(today calendar.Date, reference price.Price) error {
	var f faults.List
	f.Require(reference.IsPositive(), "reference must be above zero")
	return s.observing(today, f, "art. 72 b", func(s *Share) error {
		s.offered = reference
		return nil
	})
}

// SetShares gives a new number of shares in issue, which counts from the next observation period.
func (s *Share) SetShares(today calendar.Date, shares int64) error {
	var f faults.List
	f.Require(shares > 0, "shares must be above zero")
	return s.command(today, f, func(s *Share) error {
		s.shares = shares
		return nil
	})
}
