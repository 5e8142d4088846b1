package calendar

import (
	"fmt"
	"strings"
	"time"
)

// TimeOfDay is what a wall clock in Rome shows, as the time since 00:00 on its face.
type TimeOfDay time.Duration

// NewTimeOfDay returns hour:minute:second.
func NewTimeOfDay(hour, minute, second int) TimeOfDay {
	return TimeOfDay(time.Duration(hour*3600+minute*60+second) * time.Second)
}

// TimeOfDayOf returns the time of day in Rome at t.
func TimeOfDayOf(t time.Time) TimeOfDay {
	return NewTimeOfDay(t.In(rome).Clock()) + TimeOfDay(t.Nanosecond())
}

// ParseTimeOfDay reads "9:05", "09:05:30" or "09:05:30.250", with up to nine decimals.
func ParseTimeOfDay(s string) (TimeOfDay, error) {
	layout := time.TimeOnly
	if strings.Count(s, ":") == 1 {
		layout = "15:04"
	}
	t, err := time.Parse(layout, s)
	// time.Parse drops decimals past the ninth in silence.
	if point := strings.IndexAny(s, ".,"); err != nil || point >= 0 && len(s)-point > 10 {
		return 0, fmt.Errorf("time %.40q is not a time of day written as HH:MM[:SS[.fff]]", s)
	}
	return NewTimeOfDay(t.Clock()) + TimeOfDay(t.Nanosecond()), nil
}

// MustParseTimeOfDay is [ParseTimeOfDay] for constants. It panics on an error.
func MustParseTimeOfDay(s string) TimeOfDay {
	t, err := ParseTimeOfDay(s)
	if err != nil {
		panic(err)
	}
	return t
}

// IsValid reports whether t is from 00:00 to before 24:00.
func (t TimeOfDay) IsValid() bool { return t >= 0 && t < TimeOfDay(24*time.Hour) }

// String prints t as "09:05:00", with three decimals if it has milliseconds and nine if finer.
func (t TimeOfDay) String() string {
	since := time.Duration(t)
	layout := time.TimeOnly
	switch {
	case !t.IsValid():
		return "time of day(" + since.String() + ")"
	case since%time.Millisecond != 0:
		layout += ".000000000"
	case since%time.Second != 0:
		layout += ".000"
	}
	return time.Time{}.Add(since).Format(layout)
}

// MarshalText returns the text of [TimeOfDay.String].
func (t TimeOfDay) MarshalText() ([]byte, error) {
	if !t.IsValid() {
		return nil, fmt.Errorf("%s is not within a day", t)
	}
	return []byte(t.String()), nil
}

// UnmarshalText reads what [ParseTimeOfDay] does.
func (t *TimeOfDay) UnmarshalText(text []byte) error {
	parsed, err := ParseTimeOfDay(string(text))
	if err == nil {
		*t = parsed
	}
	return err
}
