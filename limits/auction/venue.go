package auction

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
)

// intervention is the venue's own limits. The zero value is none.
type intervention struct {
	limits Limits
	until  calendar.Date
}

// Intervene puts the venue's own limits in force from today, up to and on a last day: in unusual
// market conditions, or after a missed liquidity threshold (art. 71). The ranges do not bind them.
// They replace any earlier intervention, and the ordinary limits go on changing beneath them.
func (s *Share) Intervene(today, until calendar.Date, l Limits) error {
	var f faults.List
	checkDate(&f, "until", until)
	f.Require(!until.Before(today) && !until.Before(s.today), fmt.Sprintf("until %q has passed", until))
	f.Require(!l.Entry.IsZero(), "Limits.Entry is missing")
	f.Require(!l.Auction.IsZero(), "Limits.Auction is missing")
	return s.command(today, f, func(s *Share) error {
		s.venue = intervention{l, until}
		s.emit(Intervened, VenueDecision)
		return nil
	})
}

func (s *Share) restore() {
	s.venue = intervention{}
	s.emit(Restored, VenueDecision)
}

// SetRanges gives newly published ranges (art. 63, 71). They bind the issuer's notices from now
// on, and leave the choices already made as they are.
func (s *Share) SetRanges(today calendar.Date, r Ranges) error {
	var f faults.List
	r.check(&f)
	return s.command(today, f, func(s *Share) error {
		s.terms.Ranges = r
		return nil
	})
}
