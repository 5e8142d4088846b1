package audit

import (
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/spread"
)

const maxGaps = 48

// strip records when in a day the quote did not comply, in bounded memory.
type strip struct {
	gaps []gap
	open gap // the one under way, if it is lost or excused
	// grain is how long a gap may grow by joining others. It doubles whenever there are too many.
	grain int64
}

type gap struct {
	from, to      int64
	lost, excused int64
	faults        spread.Faults
	isExcused     bool
}

// set notes how the Specialist stands from a time on. Outside the hours there is no gap.
func (s *strip) set(at int64, inHours bool, state spread.State) {
	next := gap{from: at, isExcused: inHours && !state.Owed}
	if inHours && state.Owed {
		next.faults = state.Faults
	}
	g := s.open
	if next.faults == g.faults && next.isExcused == g.isExcused {
		return
	}
	s.open, g.to = next, at
	switch {
	case g.from >= at:
		return
	case g.isExcused:
		g.excused = at - g.from
	case g.faults != 0:
		g.lost = at - g.from
	default:
		return
	}
	s.add(g)
	for len(s.gaps) > maxGaps {
		all := s.gaps
		s.gaps, s.grain = all[:0], max(2*s.grain, int64(time.Second))
		for _, g := range all {
			s.add(g)
		}
	}
}

func (s *strip) add(g gap) {
	if n := len(s.gaps); n > 0 {
		last := &s.gaps[n-1]
		continues := last.to == g.from && last.faults == g.faults && last.isExcused == g.isExcused
		if continues || g.to-last.from <= s.grain {
			last.to, last.lost, last.excused, last.faults = g.to, last.lost+g.lost, last.excused+g.excused, last.faults|g.faults
			return
		}
	}
	s.gaps = append(s.gaps, g)
}

// excuse takes back all the time that has been lost.
func (s *strip) excuse() {
	for i, g := range s.gaps {
		s.gaps[i] = gap{from: g.from, to: g.to, excused: g.lost + g.excused, isExcused: true}
	}
}

func (s *strip) export() []Gap {
	if len(s.gaps) == 0 {
		return nil
	}
	gaps := make([]Gap, len(s.gaps))
	for i, g := range s.gaps {
		from, to := calendar.TimeOfDayOf(nanos.Time(g.from)), calendar.TimeOfDayOf(nanos.Time(g.to))
		gaps[i] = Gap{from, to, time.Duration(g.lost), g.faults, time.Duration(g.excused)}
	}
	return gaps
}
