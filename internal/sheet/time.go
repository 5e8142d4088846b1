package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
)

var (
	errNotTime     = errors.New("is not a date and a time such as 2026-03-02 09:05:00.250")
	errYears       = fmt.Errorf("is %w", calendar.ErrRange)
	errSkippedHour = errors.New("is in the hour that Rome skips when summer time starts")
	errDoubledHour = fmt.Errorf("%w: Rome has that hour twice when summer time ends; add +02:00 or +01:00", ErrAmbiguous)
)

// day is the date of the last time read. A log has few, so each is worked out once.
type day struct {
	text       []byte        // as the file writes it
	midnight   int64         // in UTC, as Unix nanoseconds
	start, end time.Duration // Rome's offset from UTC, at either end of the day
}

// Time reads a date as [Reader.Date] does, a T or a space, and a time such as 9:05, 09:05:00.250, 09.05.00,250 or
// 9:05:00 PM. That is in Rome, unless Z, UTC, GMT, CET, CEST or an offset follows. It returns Unix nanoseconds.
func (r *Reader) Time(col int) int64 {
	text := r.Bytes(col)
	if len(text) == 0 {
		return 0
	}
	at, err := r.readTime(text)
	if err != nil {
		r.refuse(col, err)
		return 0
	}
	return at
}

func (r *Reader) readTime(text []byte) (int64, error) {
	rest, same := bytes.CutPrefix(text, r.day.text)
	if !same || len(r.day.text) == 0 || len(rest) == 0 || isDigit(rest[0]) {
		if err := r.setDay(text); err != nil {
			return 0, err
		}
		rest = text[len(r.day.text):]
	}
	c, ok := parseClock(rest)
	wall := r.day.midnight + int64(c.sinceMidnight)
	switch {
	case !ok:
		return 0, errNotTime
	case c.zoned:
		at := wall - int64(c.offset)
		if calendar.Check(time.Unix(0, at)) != nil {
			return 0, errYears
		}
		return at, nil
	case r.day.start == r.day.end:
		return wall - int64(r.day.start), nil
	}
	// The clocks change today. A reading is right if Rome has that offset at the instant which it gives.
	before, after := wall-int64(r.day.start), wall-int64(r.day.end)
	isBefore, isAfter := romeOffset(before) == r.day.start, romeOffset(after) == r.day.end
	switch {
	case isBefore && isAfter:
		return 0, errDoubledHour
	case isBefore:
		return before, nil
	case isAfter:
		return after, nil
	}
	return 0, errSkippedHour
}

func (r *Reader) setDay(text []byte) error {
	d, rest, err := r.readDate(text)
	if errors.Is(err, errNotDate) {
		return errNotTime
	}
	if err != nil {
		return err
	}
	if calendar.Check(d.midnight().Add(12*time.Hour)) != nil {
		return errYears
	}
	midnight := d.midnight().UnixNano()
	r.day = day{
		text:     append(r.day.text[:0], text[:len(text)-len(rest)]...),
		midnight: midnight,
		start:    romeOffset(midnight), // the clocks change at 01:00 UTC
		end:      romeOffset(midnight + int64(12*time.Hour)),
	}
	return nil
}

func romeOffset(at int64) time.Duration {
	_, seconds := time.Unix(0, at).In(calendar.Rome()).Zone()
	return time.Duration(seconds) * time.Second
}

// clock is a time of day as it was written.
type clock struct {
	sinceMidnight time.Duration
	offset        time.Duration // from UTC, if zoned
	zoned         bool
}

// parseClock reads all that follows a date.
func parseClock(text []byte) (c clock, ok bool) {
	i := 0
	for i < len(text) && (text[i] == ' ' || i == 0 && (text[0] == 'T' || text[0] == 't' || text[0] == ',')) {
		i++
	}
	hour, size := digits(text[i:], 2)
	text = text[i+size:]
	if i == 0 || size == 0 || len(text) == 0 || text[0] != ':' && text[0] != '.' {
		return c, false
	}
	separator := text[0]
	minute, ok := sixtieths(text)
	if !ok {
		return c, false
	}
	text = text[3:]
	var nanos int64
	if second, ok := sixtieths(text); ok && text[0] == separator {
		text, nanos = text[3:], second*int64(time.Second)
		if len(text) > 1 && markOf(text[0]) != 0 && isDigit(text[1]) {
			fraction, size := digits(text[1:], 9)
			text, nanos = text[1+size:], nanos+fraction*powersOfTen[9-size]
		}
	}
	if len(text) > 0 {
		hour, text = cutHalfOfDay(hour, bytes.TrimLeftFunc(text, isPadding))
		c.zoned = len(text) > 0
	}
	if c.zoned {
		c.offset, ok = parseZone(text)
	}
	c.sinceMidnight = time.Duration((hour*60+minute)*int64(time.Minute) + nanos)
	return c, ok && hour < 24
}

// sixtieths reads the 00 to 59 after the separator that text starts with.
func sixtieths(text []byte) (int64, bool) {
	if len(text) < 3 || text[1]-'0' > 5 || !isDigit(text[2]) {
		return 0, false
	}
	return int64(text[1]-'0')*10 + int64(text[2]-'0'), true
}

// cutHalfOfDay applies the AM or PM that text may start with.
func cutHalfOfDay(hour int64, text []byte) (int64, []byte) {
	if len(text) < 2 || text[1] != 'M' && text[1] != 'm' || hour < 1 || hour > 12 {
		return hour, text
	}
	switch text[0] {
	case 'A', 'a':
		return hour % 12, bytes.TrimLeft(text[2:], " ")
	case 'P', 'p':
		return hour%12 + 12, bytes.TrimLeft(text[2:], " ")
	}
	return hour, text
}

var (
	zoneNames   = []string{"Z", "UTC", "GMT", "CET", "CEST"}
	zoneOffsets = []time.Duration{0, 0, 0, time.Hour, 2 * time.Hour}
)

// parseZone reads a zone's name, or an offset such as +01:00, +0100, +01 or UTC+1.
func parseZone(text []byte) (time.Duration, bool) {
	if !isDigit(text[len(text)-1]) {
		i := indexFold(zoneNames, text)
		return zoneOffsets[max(i, 0)], i >= 0
	}
	text = bytes.TrimPrefix(bytes.TrimPrefix(text, []byte("UTC")), []byte("GMT"))
	rest, negative := cutSign(text)
	hours, size := digits(rest, 2)
	if len(rest) == len(text) || size == 0 || hours > 14 {
		return 0, false
	}
	rest = bytes.TrimPrefix(rest[size:], []byte(":"))
	minutes, size := digits(rest, 2)
	offset := time.Duration(hours*60+minutes) * time.Minute
	if negative {
		offset = -offset
	}
	return offset, size == len(rest) && size != 1 && minutes < 60
}
