package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/hicert-go/hicert/price"
)

var (
	errNotNumber = errors.New("is not a number")
	errNotWhole  = errors.New("is not a whole number")
	errTooLarge  = errors.New("is too large")
	errMark      = fmt.Errorf("%w: the file does not show whether that mark is for decimals or thousands; "+
		"write no thousands separator, or a fourth decimal", ErrAmbiguous)
)

// Price reads a decimal number exactly: 2.05, 2,05, 1.234,5, 1 234.5 or 5E-7. It may be zero or negative.
func (r *Reader) Price(col int) price.Price {
	text := r.Bytes(col)
	if units, ok := r.plainPrice(text); ok {
		return price.FromUnits(units)
	}
	return price.FromUnits(r.scaled(col, price.Decimals, price.ErrPrecision, price.ErrRange))
}

// Whole reads a whole number, which may be written as any decimal is: 1000, 1000.0, 1.000,00 or 1E3.
func (r *Reader) Whole(col int) int64 {
	text := r.Bytes(col)
	n, size := digits(text, 18)
	if size == len(text) {
		return n
	}
	// The quick way for 25.000, once the file is known to write thousands so.
	if mark := r.marks.chosen; size >= 1 && size <= 3 && len(text) == size+4 && text[0] != '0' &&
		markOf(text[size]) == mark.other() && r.marks.seen == mark {
		if rest, size := digits(text[size+1:], 3); size == 3 {
			return n*1000 + rest
		}
	}
	return r.scaled(col, 0, errNotWhole, errTooLarge)
}

var powersOfTen = [...]int64{1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000}

// plainPrice is the quick way for digits with the decimal mark that the file is known to use.
func (r *Reader) plainPrice(text []byte) (units int64, ok bool) {
	whole, size := digits(text, 10)
	units = whole * powersOfTen[price.Decimals]
	if size == len(text) {
		return units, true
	}
	mark := markOf(text[size])
	fraction, decimals := digits(text[size+1:], price.Decimals)
	if mark == 0 || mark != r.marks.seen || decimals == 0 || size+1+decimals != len(text) {
		return 0, false
	}
	settled := r.marks.chosen == mark || r.marks.chosen == 0 && (decimals != 3 || whole == 0)
	return units + fraction*powersOfTen[price.Decimals-decimals], settled
}

// scaled returns a cell times ten to the power of decimals, which must be whole.
func (r *Reader) scaled(col, decimals int, tooFine, tooLarge error) int64 {
	n, ok := parseNumber(r.Bytes(col))
	if !ok {
		r.refuse(col, errNotNumber)
		return 0
	}
	err := r.settle(&n, decimals == 0)
	shift := n.exponent + decimals
	value := n.digits
	for ; shift > 0 && value != 0 && value <= math.MaxInt64/10; shift-- {
		value *= 10
	}
	switch {
	case err != nil:
	case value == 0:
		return 0
	case shift < 0:
		err = tooFine
	case shift > 0 || n.overflow:
		err = tooLarge
	case n.negative:
		return -value
	default:
		return value
	}
	r.refuse(col, err)
	return 0
}

// settle decides whether the mark of a number such as 1.500 is for thousands, and scales n if so.
func (r *Reader) settle(n *number, whole bool) error {
	if !n.doubtful {
		return r.marks.note(n.mark)
	}
	switch r.choose(&r.marks, func() way { return r.likelyMark(n, whole) }) {
	case n.mark:
	case n.mark.other():
		n.exponent += 3
	default:
		return errMark
	}
	return nil
}

// likelyMark returns the decimal mark of a file whose numbers all have two readings, or 0. Programs mix marks and
// delimiters freely, so a delimiter is trusted only for decimals in a price, and for thousands in a whole number.
func (r *Reader) likelyMark(n *number, whole bool) way {
	var usual way
	switch r.row.delimiter {
	case ',':
		usual = point
	case ';':
		usual = comma
	}
	other := n.mark.other()
	switch {
	case whole && (n.exponent < 0 || usual == other || r.marks.chosen == other): // 1.500 is whole only as 1500
		return other
	case !whole && usual == n.mark:
		return usual
	}
	return 0
}

// number is digits × 10^exponent. The digits end in no zero.
type number struct {
	digits   int64
	exponent int
	negative bool
	overflow bool // there were more digits than fit
	mark     way  // the decimal mark that the text has or implies, if any
	doubtful bool // the mark was read as decimal, but may be for thousands
}

func parseNumber(text []byte) (n number, ok bool) {
	text, n.negative = cutSign(text)
	scientific := false
	if e := bytes.IndexAny(text, "eE"); e >= 0 {
		power, negative := cutSign(text[e+1:])
		value, size := digits(power, 3)
		if size == 0 || size != len(power) {
			return n, false
		}
		text, n.exponent, scientific = text[:e], int(value), true
		if negative {
			n.exponent = -n.exponent
		}
	}
	// A mark that comes last, and only once, is the decimal one.
	whole, fraction := text, text[:0]
	if last := bytes.LastIndexAny(text, ".,"); last >= 0 && bytes.IndexByte(text, text[last]) == last {
		whole, fraction, n.mark = text[:last], text[last+1:], markOf(text[last])
	}
	separator, ok := grouping(whole)
	if !ok || len(whole)+len(fraction) == 0 || len(skipDigits(fraction)) > 0 {
		return n, false
	}
	if separator == '.' || separator == ',' {
		n.mark = markOf(byte(separator)).other()
	}
	n.doubtful = !scientific && len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0'
	n.setDigits(text)
	n.exponent -= len(fraction)
	return n, true
}

// setDigits takes the digits of text, and moves the zeros at their end to the exponent.
func (n *number) setDigits(text []byte) {
	last := len(text) - 1
	for last >= 0 && (text[last] == '0' || !isDigit(text[last])) {
		last--
	}
	for i, c := range text {
		digit := int64(c - '0')
		switch {
		case !isDigit(c):
		case i > last:
			n.exponent++
		case n.digits > (math.MaxInt64-digit)/10:
			n.overflow = true
		default:
			n.digits = n.digits*10 + digit
		}
	}
}

// grouping checks that text is plain digits, or digits in thousands, and returns the separator if there is one.
func grouping(text []byte) (separator rune, ok bool) {
	rest := skipDigits(text)
	if len(rest) == 0 {
		return 0, true
	}
	separator, _ = utf8.DecodeRune(rest)
	if lead := len(text) - len(rest); lead == 0 || lead > 3 || text[0] == '0' ||
		!strings.ContainsRune(".,' ’\u2009\u202f", separator) {
		return 0, false
	}
	for len(rest) > 0 {
		c, width := utf8.DecodeRune(rest)
		if _, size := digits(rest[width:], 3); c != separator || size != 3 {
			return 0, false
		}
		rest = rest[width+3:]
	}
	return separator, true
}

func cutSign(text []byte) (rest []byte, negative bool) {
	switch c, width := utf8.DecodeRune(text); c {
	case '-', '−':
		return text[width:], true
	case '+':
		return text[width:], false
	}
	return text, false
}

func markOf(c byte) way {
	switch c {
	case '.':
		return point
	case ',':
		return comma
	}
	return 0
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// digits reads the digits that text starts with, up to a limit.
func digits(text []byte, limit int) (value int64, size int) {
	for limit = min(limit, len(text)); size < limit && isDigit(text[size]); size++ {
		value = value*10 + int64(text[size]-'0')
	}
	return value, size
}

func skipDigits(text []byte) []byte {
	for len(text) > 0 && isDigit(text[0]) {
		text = text[1:]
	}
	return text
}
