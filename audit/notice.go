package audit

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// notice is the detail of a notice row. A field left zero or nil changes nothing.
type notice struct {
	reset bool
	exceptions
	lot                         trading.Quantity
	reference                   price.Price
	method                      *trading.Method
	agreement                   *trading.Agreement
	maturity, fixing, postponed *calendar.Date
}

// UnmarshalText reads words such as "reset max_spread=5% hours=09:05-20:30".
func (n *notice) UnmarshalText(text []byte) error {
	for word := range strings.FieldsSeq(strings.ToLower(string(text))) {
		key, value, _ := strings.Cut(word, "=")
		if err := n.set(key, value); err != nil {
			return fmt.Errorf("%.60q: %w", word, err)
		}
	}
	return nil
}

func (n *notice) set(key, value string) (err error) {
	positive := true
	switch key {
	case "reset":
		n.reset = true
	case "max_spread":
		n.maxSpread, err = price.ParsePercent(strings.Replace(value, ",", ".", 1))
		positive = !n.maxSpread.IsZero()
	case "reference":
		n.reference, err = price.Parse(strings.Replace(value, ",", ".", 1))
		positive = n.reference.IsPositive()
	case "min_quantity":
		n.minQuantity, err = pieces(value)
	case "lot":
		n.lot, err = pieces(value)
	case "hours":
		n.hours, err = calendar.ParseHours(value)
	case "pre_trading":
		n.preTrading, err = time.ParseDuration(value)
		positive = n.preTrading > 0
	case "method":
		n.method, err = readText[trading.Method](value)
	case "agreement":
		n.agreement, err = readText[trading.Agreement](value)
	case "maturity":
		n.maturity, err = readDate(value)
	case "fixing":
		n.fixing, err = readDate(value)
	case "postponed":
		n.postponed, err = readDate(value)
	default:
		err = errors.New("a notice has reset, max_spread=, min_quantity=, lot=, reference=, hours=, pre_trading=, method=, agreement=, maturity=, fixing= and postponed=")
	}
	if err == nil && !positive {
		return errors.New("it must be above zero")
	}
	return err
}

func pieces(text string) (trading.Quantity, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 1 || n > int64(trading.MaxQuantity) {
		return 0, fmt.Errorf("it must be from 1 to %d, in digits alone", trading.MaxQuantity)
	}
	return trading.Quantity(n), nil
}

func readText[T any, P interface {
	*T
	encoding.TextUnmarshaler
}](text string) (*T, error) {
	v := new(T)
	return v, P(v).UnmarshalText([]byte(text))
}

func readDate(text string) (*calendar.Date, error) {
	if text == "none" {
		return new(calendar.Date), nil
	}
	d, err := calendar.ParseDate(text)
	return &d, err
}

func replace[T any](term, with *T) {
	if with != nil {
		*term = *with
	}
}

// notify applies a notice (art. 8, 16, 20).
func (a *auditor) notify(l *listing, r *row) {
	n, old, i, next := r.notice, l.exceptions, l.instrument, l.next
	if n.reset {
		old = exceptions{}
	}
	e := exceptions{cmp.Or(n.maxSpread, old.maxSpread), cmp.Or(n.minQuantity, old.minQuantity), cmp.Or(n.hours, old.hours), cmp.Or(n.preTrading, old.preTrading)}
	i.Lot, i.Reference, next.Reference = cmp.Or(n.lot, i.Lot), cmp.Or(n.reference, i.Reference), cmp.Or(n.reference, next.Reference)
	replace(&next.Method, n.method)
	replace(&next.Agreement, n.agreement)
	replace(&i.Maturity.Date, n.maturity)
	replace(&i.Maturity.Fixing, n.fixing)
	replace(&i.Maturity.Postponed, n.postponed)
	if err := cmp.Or(next.Validate(), i.Maturity.Validate(), a.schedule(l, e).Validate()); err != nil {
		a.problem(r, everyFigure+" from here on, and", "this notice is left out: %v", err)
		return
	}
	l.exceptions, l.instrument, l.next = e, i, next
	if l.today != nil {
		l.today.lot = i.Lot
	}
	if l.inSession() {
		l.monitor.SetTerms(nanos.Time(r.at), a.terms(l))
	}
	a.catchUp(l, r.at)
}

// noticeText returns the detail of a row that states all of an instrument's terms.
func noticeText(t book.Listing) string {
	i := t.Instrument.WithDefaults()
	text := fmt.Sprintf("reset min_quantity=%d method=%s agreement=%s", i.MinQuantity, i.Method, i.Agreement)
	if !t.MaxSpread.IsZero() {
		text += " max_spread=" + t.MaxSpread.String()
	}
	exceptions := cmp.Or(t.Notice, &book.Notice{})
	text += " hours=" + cmp.Or(exceptions.Hours, i.Hours).String()
	if exceptions.Timing.PreTrading != 0 {
		text += " pre_trading=" + exceptions.Timing.PreTrading.String()
	}
	if m := i.Maturity; m != (calendar.Maturity{}) {
		text += fmt.Sprintf(" maturity=%s fixing=%s postponed=%s", cmp.Or(m.Date.String(), "none"), cmp.Or(m.Fixing.String(), "none"), cmp.Or(m.Postponed.String(), "none"))
	}
	return text
}
