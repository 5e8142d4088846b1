package auction

import "github.com/hicert-go/hicert/calendar"

// NextDeadline returns the next day on which something happens without a command, and false if none will.
func (s *Share) NextDeadline() (calendar.Date, bool) {
	var due calendar.Date
	for _, d := range [...]calendar.Date{s.venue.until.AddDays(1), s.nextPeriod(), s.nextNotice()} {
		if !d.IsZero() && (due.IsZero() || d.Before(due)) {
			due = d
		}
	}
	return due, !due.IsZero()
}

// catchUp visits each day that is due, so that a jump does what single days would. With no
// auctions a share soon comes to rest in the extension, which bounds the loop.
func (s *Share) catchUp(today calendar.Date) {
	for due, ok := s.NextDeadline(); ok && !due.After(today); due, ok = s.NextDeadline() {
		s.today = due
		// A period ends before a notice for the first day of the next takes effect.
		switch due {
		case s.venue.until.AddDays(1):
			s.restore()
		case s.nextPeriod():
			s.endPeriod()
		default:
			s.applyNotice()
		}
	}
	if today.After(s.today) {
		s.today = today
	}
}

func (s *Share) endPeriod() {
	switch {
	case s.phase == Control:
		s.endControlPeriod()
	case s.period == observationPeriods:
		s.endObservation()
	default:
		s.endIntermediate()
	}
}

// nextPeriod returns the day after the current intermediate period, or no date if it has no end.
func (s *Share) nextPeriod() calendar.Date { return s.after(s.period) }

// after returns the day after an intermediate period. It counts from the start of the phase, so
// that a short month does not shift the periods that follow.
func (s *Share) after(period int) calendar.Date {
	switch s.phase {
	case Observation:
		return s.start.AddMonths(period * s.terms.Months)
	case Control:
		return s.start.AddMonths(period * controlMonths)
	default:
		return calendar.Date{}
	}
}
