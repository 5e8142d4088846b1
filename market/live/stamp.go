package live

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nanos"
)

// Shield is a live market's guard against a clock that steps, for a host that stamps commands itself,
// as the leader of a replicated market does. Make one with [NewShield]. It is not safe for concurrent use.
type Shield struct {
	clock  clock
	now    time.Time
	outage bool // one that Read has yet to report
}

// NewShield goes on from the time at which a market stands, and treats own as [Config] says. DropQuotes
// is left to the host.
func NewShield(own calendar.Clock, from time.Time, config Config) (*Shield, error) {
	if nanos.IsNil(own) || calendar.Check(from) != nil {
		return nil, faults.Invalid("shield", "it needs a clock, and a market's time")
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	s := &Shield{clock: clock{own: own, started: time.Now()}, now: from, outage: config.Outage}
	if !config.Believe {
		s.clock.raiseShield(config.withDefaults(), from)
	}
	return s, nil
}

// Read returns the time to stamp, which never goes back, or [ErrClock]. Call it at least once a second,
// and tell it [market.Market.AnyRFE]. If it reports an outage, book a [market.Outage] from the last stamp
// until now before any other command.
func (s *Shield) Read(anyRFE bool) (now time.Time, outage bool, err error) {
	if s.clock.own == nil {
		return time.Time{}, false, faults.Invalid("shield", "it was not made by NewShield")
	}
	r := s.clock.read()
	now = r.wall
	if shield := s.clock.shield; shield != nil {
		s.outage = shield.read(r, !anyRFE) || s.outage
		now, err = shield.now, shield.held
	} else if fault := calendar.Check(now); fault != nil {
		err = fmt.Errorf("%w: %w", ErrClock, fault)
	}
	if err != nil {
		return s.now, false, err
	}
	s.now, outage, s.outage = later(s.now, now), s.outage, false
	return s.now, outage, nil
}

// Accept is [Market.AcceptClock]. The next Read shows what came of it.
func (s *Shield) Accept() error {
	doubted, err := s.clock.doubted()
	if doubted != nil {
		s.outage = s.clock.shield.follow(*doubted) || s.outage
	}
	return err
}
