package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// number is a number as someone typed it, in the Italian style or the English.
type number struct {
	text  string
	plain string // with a decimal point, and no thousands separator
	// mark is the decimal mark of its style, '.' or ',', and 0 if it does not show one.
	mark byte
	// doubtful is set for the likes of 1.000, whose one separator could also mark thousands.
	doubtful bool
}

var (
	decimalNumber  = regexp.MustCompile(`^-?\d*[.,]\d+$`)
	doubtfulNumber = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	italianNumber  = regexp.MustCompile(`^-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	englishNumber  = regexp.MustCompile(`^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	spacedNumber   = regexp.MustCompile(`^-?[1-9]\d{0,2}(['’_ ]\d{3})+([.,]\d+)?$`)
	spacers        = strings.NewReplacer("'", "", "’", "", "_", "", " ", "")
)

// readNumber takes a lone point or comma for the decimal mark. What is no number it leaves as it is.
func readNumber(text string) number {
	s := text
	if len(s) > 1 && s[0] == '+' && s[1] != '-' {
		s = s[1:]
	}
	n := number{text: text, plain: s}
	if !strings.ContainsAny(s, ".,'’_ ") {
		return n
	}
	n.doubtful = doubtfulNumber.MatchString(s)
	if spacedNumber.MatchString(s) {
		s = spacers.Replace(s)
		n.plain = s
	}
	switch {
	case decimalNumber.MatchString(s):
		n.mark, n.plain = s[strings.IndexAny(s, ".,")], strings.Replace(s, ",", ".", 1)
		if n.plain[0] == '.' {
			n.plain = "0" + n.plain
		}
	case italianNumber.MatchString(s):
		n.mark, n.plain = ',', strings.Replace(strings.ReplaceAll(s, ".", ""), ",", ".", 1)
	case englishNumber.MatchString(s):
		n.mark, n.plain = '.', strings.ReplaceAll(s, ",", "")
	}
	return n
}

// typedPrice is a price, with the way it was written.
type typedPrice struct {
	number
	value     price.Price
	reference bool
}

var euros = regexp.MustCompile(`(?i)^(€|euro?)|(€|euro?)$`)

// price reads a price, and remembers how it was written.
func (w *words) price(s string) (price.Price, error) {
	if strings.ContainsAny(s, "€eE") && strings.ContainsAny(s, "0123456789") {
		s = strings.TrimSpace(euros.ReplaceAllString(s, ""))
	}
	n := readNumber(s)
	if strings.Count(n.plain, ".")+strings.Count(n.plain, ",") > 1 {
		return price.Price{}, fmt.Errorf("price %.40q has separators out of place: write it with no thousands separator", s)
	}
	p, err := price.Parse(n.plain)
	if err == nil {
		w.prices = append(w.prices, typedPrice{number: n, value: p})
	}
	return p, err
}

// reference reads a reference price, which the instrument's other prices are then held against.
func (w *words) reference(s string) (price.Price, error) {
	p, err := w.price(s)
	if err == nil {
		w.prices[len(w.prices)-1].reference = true
	}
	return p, err
}

// ParseQuantity reads a whole number. It refuses the likes of 1.000, which may be one or a thousand.
func ParseQuantity(s string) (trading.Quantity, error) {
	n := readNumber(s)
	if n.doubtful {
		return 0, fmt.Errorf("quantity %.40q is ambiguous, since its separator may mark thousands or decimals: write digits only", s)
	}
	whole, fraction, _ := strings.Cut(n.plain, ".")
	q, err := strconv.ParseInt(whole, 10, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("quantity %.40q is too large", s)
	case err != nil || strings.Trim(fraction, "0") != "":
		return 0, fmt.Errorf("quantity %.40q is not a whole number", s)
	case len(fraction) >= 3: // 1000.000 is more likely a million with a separator left out
		return 0, fmt.Errorf("quantity %.40q is ambiguous, since its zeros may be thousands or decimals: write digits only", s)
	}
	return trading.Quantity(q), nil
}

// ParsePositive reads a whole number above zero.
func ParsePositive(s string) (trading.Quantity, error) {
	q, err := ParseQuantity(s)
	if err == nil && q <= 0 {
		err = fmt.Errorf("quantity %d is not above zero", q)
	}
	return q, err
}
