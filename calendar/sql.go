package calendar

import (
	"database/sql/driver"
	"fmt"
	"time"

	"github.com/hicert-go/hicert/internal/stored"
)

// Value stores d in a database as text, which a DATE column takes too, and no date as NULL.
func (d Date) Value() (driver.Value, error) {
	if d.IsZero() {
		return nil, nil
	}
	return d.String(), nil
}

// Scan reads a date from a database: text, or a time that is midnight in its own zone, in Rome or in UTC.
// For any other time, scan a [time.Time] and call [DateOf]. NULL and empty text are no date.
func (d *Date) Scan(src any) error {
	switch src := src.(type) {
	case nil:
		return d.UnmarshalText(nil)
	case time.Time:
		return d.setMidnight(src)
	}
	text, err := stored.Text("date", src)
	if err != nil {
		return err
	}
	return d.UnmarshalText([]byte(text))
}

// setMidnight sets d to the day that starts at t. A driver may have moved t to the zone of its session.
func (d *Date) setMidnight(t time.Time) error {
	for _, t := range [...]time.Time{t, t.In(rome), t.UTC()} {
		if NewTimeOfDay(t.Clock()) == 0 && t.Nanosecond() == 0 && 1 <= t.Year() && t.Year() <= 9999 {
			*d = NewDate(t.Date())
			return nil
		}
	}
	return fmt.Errorf("date %s is not the midnight of a day in the years 1 to 9999", t.Format(time.RFC3339Nano))
}

// Scan reads a number or a name from a database.
func (p *Phase) Scan(src any) error { return phases.Scan(p, src) }
