package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/hicert-go/hicert/calendar"
)

var (
	errNotDate    = errors.New("is not a date such as 2026-03-02 or 23/12/2026, with four digits for the year")
	errNoSuchDate = errors.New("is not a day of the calendar")
	errHasTime    = errors.New("has more than a date")
)

// ErrDateOrder is the [ErrAmbiguous] of a date such as 01/02/2026.
var ErrDateOrder = fmt.Errorf("%w: the file does not show whether the day or the month is first; write YYYY-MM-DD",
	ErrAmbiguous)

// dateOrderer is a reader that may have been told how its dates are written. That is only a default, which a date
// such as 13/02/2026 overrides.
type dateOrderer interface{ DateOrder() (dayFirst, known bool) }

// Date reads 2026-12-23, 20261223, 23/12/2026, 23.12.2026, 12/23/2026, or a month's English or Italian name as in
// 23-dic-2026. Midnight may follow, as databases write it.
func (r *Reader) Date(col int) calendar.Date {
	text := r.Bytes(col)
	if len(text) == 0 {
		return calendar.Date{}
	}
	d, rest, err := r.readDate(text)
	if err == nil && len(rest) > 0 {
		if c, ok := parseClock(rest); !ok || c.sinceMidnight != 0 {
			err = errHasTime
		}
	}
	if err != nil {
		r.refuse(col, err)
		return calendar.Date{}
	}
	return calendar.NewDate(d.year, time.Month(d.month), d.day)
}

// date is a date as it was written.
type date struct {
	year, month, day int
	order            way  // the order that the text proves, if any
	doubtful         bool // it was read day first, but may be month first
}

// readDate reads the date that text starts with, in the file's order of day and month.
func (r *Reader) readDate(text []byte) (d date, rest []byte, err error) {
	d, rest, err = parseDate(text)
	if err != nil {
		return d, nil, err
	}
	if !d.doubtful {
		return d, rest, r.orders.note(d.order)
	}
	switch r.choose(&r.orders, r.orderByLocale) {
	case dayFirst:
	case monthFirst:
		d.day, d.month = d.month, d.day
	default:
		err = ErrDateOrder
	}
	return d, rest, err
}

func statedOrder(src io.Reader) way {
	if orderer, ok := src.(dateOrderer); ok {
		switch isDayFirst, known := orderer.DateOrder(); {
		case known && isDayFirst:
			return dayFirst
		case known:
			return monthFirst
		}
	}
	return 0
}

// orderByLocale goes by what the user said, and then by this: where Excel writes semicolons or decimal commas, it
// does not put the month first.
func (r *Reader) orderByLocale() way {
	if r.statedOrder != 0 {
		return r.statedOrder
	}
	if r.row.delimiter == ';' || r.marks.seen == comma {
		return dayFirst
	}
	return 0
}

func parseDate(text []byte) (d date, rest []byte, err error) {
	a, rest := cutDatePart(text)
	if a.digits == 8 {
		return checked(date{year: a.value / 10_000, month: a.value / 100 % 100, day: a.value % 100}, rest)
	}
	dotted := bytes.HasPrefix(rest, []byte("."))
	b, rest := cutDatePart(bytes.TrimLeft(rest, dateSeparators))
	c, rest := cutDatePart(bytes.TrimLeft(rest, dateSeparators))
	switch {
	case a.digits == 4 && (b.isShort() || b.named) && c.isShort():
		d = date{year: a.value, month: b.value, day: c.value}
	case c.digits != 4:
		return d, nil, errNotDate
	case a.named && b.isShort():
		d = date{year: c.value, month: a.value, day: b.value}
	case a.isShort() && (b.named || b.isShort() && (dotted || a.value == b.value)):
		d = date{year: c.value, month: b.value, day: a.value}
	case !a.isShort() || !b.isShort():
		return d, nil, errNotDate
	case b.value > 12:
		d = date{year: c.value, month: a.value, day: b.value, order: monthFirst}
	case a.value > 12:
		d = date{year: c.value, month: b.value, day: a.value, order: dayFirst}
	default:
		d = date{year: c.value, month: b.value, day: a.value, doubtful: true}
	}
	return checked(d, rest)
}

func checked(d date, rest []byte) (date, []byte, error) {
	if year, month, day := d.midnight().Date(); d.year == 0 || year != d.year || int(month) != d.month || day != d.day {
		return d, nil, errNoSuchDate
	}
	return d, rest, nil
}

// midnight returns the start of d in UTC.
func (d date) midnight() time.Time {
	return time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
}

const dateSeparators = "-/., "

// datePart is a number, or a month's name.
type datePart struct {
	value, digits int
	named         bool
}

func (p datePart) isShort() bool { return p.digits == 1 || p.digits == 2 }

var months = strings.Fields(`
	january february march april may june july august september october november december
	jan feb mar apr may jun jul aug sep oct nov dec
	gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
	gen feb mar apr mag giu lug ago set ott nov dic`)

func cutDatePart(text []byte) (datePart, []byte) {
	if value, size := digits(text, 9); size > 0 {
		return datePart{value: int(value), digits: size}, text[size:]
	}
	end := max(0, bytes.IndexAny(text, dateSeparators))
	i := indexFold(months, text[:end])
	return datePart{value: i%12 + 1, named: i >= 0}, text[end:]
}
