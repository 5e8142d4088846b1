package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hicert-go/hicert/internal/enum"
)

// Phase is the state of trading in an instrument (art. 12).
type Phase uint8

// The phases. A [Schedule] knows only the first three; the others follow from events.
const (
	Closed Phase = iota + 1
	PreTrading
	Continuous
	Suspended
	Delisted
)

var phases = enum.New[Phase]("phase", "", "closed", "pre-trading", "continuous", "suspended", "delisted")

// String returns the name of p.
func (p Phase) String() string { return phases.String(p) }

// MarshalText returns the name of p.
func (p Phase) MarshalText() ([]byte, error) { return phases.Marshal(p) }

// UnmarshalText reads a name, in any case.
func (p *Phase) UnmarshalText(text []byte) error { return phases.Unmarshal(p, text) }

// Hours is when continuous trading starts and ends. Where hours are asked for, the zero value
// stands for [StandardHours].
type Hours struct {
	Open  TimeOfDay `json:"open"`
	Close TimeOfDay `json:"close"`
}

// StandardHours returns 09:05 to 17:30 (art. 12).
func StandardHours() Hours { return Hours{NewTimeOfDay(9, 5, 0), NewTimeOfDay(17, 30, 0)} }

// GuideHours returns all the hours that a Specialist may choose (Trading Guide §4).
func GuideHours() []Hours {
	var all []Hours
	for _, opens := range [][2]int{{8, 10}, {9, 5}, {14, 30}, {15, 30}} {
		for _, closes := range [][2]int{{17, 30}, {18, 30}, {20, 0}, {21, 55}, {22, 55}} {
			all = append(all, Hours{NewTimeOfDay(opens[0], opens[1], 0), NewTimeOfDay(closes[0], closes[1], 0)})
		}
	}
	return all
}

var guideHours = GuideHours()

// InGuide reports whether h is one of [GuideHours].
func (h Hours) InGuide() bool { return slices.Contains(guideHours, h) }

// ParseHours reads hours written as "09:05-17:30".
func ParseHours(s string) (Hours, error) {
	from, to, _ := strings.Cut(s, "-")
	opens, openErr := ParseTimeOfDay(from)
	closes, closeErr := ParseTimeOfDay(to)
	if openErr != nil || closeErr != nil || opens >= closes {
		return Hours{}, fmt.Errorf("hours %.40q are not an open and a later close, as in 09:05-17:30", s)
	}
	return Hours{opens, closes}, nil
}

// String prints h as "09:05-17:30".
func (h Hours) String() string {
	return strings.TrimSuffix(h.Open.String(), ":00") + "-" + strings.TrimSuffix(h.Close.String(), ":00")
}

// Schedule is an instrument's timetable. The zero value is the standard one.
type Schedule struct {
	Calendar Calendar `json:"calendar"`
	Hours    Hours    `json:"hours,omitzero"`
	// PreTrading is how long before the open pre-trading starts. Zero stands for 15 minutes.
	PreTrading time.Duration `json:"preTrading,omitzero"`
}

// Session is the instants at which the phases of one trading day start.
type Session struct {
	PreTrading time.Time `json:"preTrading"`
	Open       time.Time `json:"open"`
	Close      time.Time `json:"close"`
}

// WithDefaults returns s with its zero fields filled in.
func (s Schedule) WithDefaults() Schedule {
	return Schedule{s.Calendar, cmp.Or(s.Hours, StandardHours()), cmp.Or(s.PreTrading, 15*time.Minute)}
}

// Validate returns an error unless pre-trading, the open and the close follow each other within
// one day.
func (s Schedule) Validate() error {
	s = s.WithDefaults()
	switch {
	case !s.Hours.Open.IsValid() || !s.Hours.Close.IsValid() || s.Hours.Open >= s.Hours.Close:
		return fmt.Errorf("hours %s must open before they close, within one day", s.Hours)
	case s.PreTrading < 0 || s.PreTrading > time.Duration(s.Hours.Open):
		return errors.New("pre-trading must start between midnight and the open")
	}
	return nil
}

// Session returns the session on d, and whether d is a trading day.
func (s Schedule) Session(d Date) (Session, bool) {
	s = s.WithDefaults()
	opens := d.At(s.Hours.Open)
	return Session{opens.Add(-s.PreTrading), opens, d.At(s.Hours.Close)}, s.Calendar.IsOpen(d)
}

// PhaseAt returns [Closed], [PreTrading] or [Continuous]. Each starts at its own first instant.
func (s Schedule) PhaseAt(t time.Time) Phase {
	session, open := s.Session(DateOf(t))
	switch {
	case !open || t.Before(session.PreTrading) || !t.Before(session.Close):
		return Closed
	case t.Before(session.Open):
		return PreTrading
	}
	return Continuous
}
