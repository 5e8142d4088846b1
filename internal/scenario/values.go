package scenario

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// ParsePrice reads a price with a decimal point or a decimal comma.
func ParsePrice(s string) (price.Price, error) {
	if strings.Count(s, ".")+strings.Count(s, ",") > 1 {
		return price.Price{}, fmt.Errorf("price %.40q has more than one separator: write it with no thousands separator", s)
	}
	return price.Parse(strings.Replace(s, ",", ".", 1))
}

// ParseQuantity reads a whole number.
func ParseQuantity(s string) (trading.Quantity, error) {
	n, err := strconv.ParseInt(s, 10, 64)
	switch {
	case err == nil:
		return trading.Quantity(n), nil
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("quantity %.40q is too large", s)
	case strings.ContainsAny(s, ".,'"):
		return 0, fmt.Errorf("quantity %.40q is ambiguous, since its separator may mark thousands or decimals: write digits only", s)
	}
	return 0, fmt.Errorf("quantity %.40q is not a whole number", s)
}

// ParseSize reads QUANTITY@PRICE.
func ParseSize(s string) (trading.QuoteSide, error) {
	quantity, limit, ok := strings.Cut(s, "@")
	if !ok {
		return trading.QuoteSide{}, fmt.Errorf("%.40q is not QUANTITY@PRICE, as in 400@2.02", s)
	}
	q, err := ParseQuantity(quantity)
	if err != nil {
		return trading.QuoteSide{}, err
	}
	p, err := ParsePrice(limit)
	return trading.QuoteSide{Quantity: q, Price: p}, err
}

// ParsePositive reads a whole number above zero.
func ParsePositive(s string) (trading.Quantity, error) {
	q, err := ParseQuantity(s)
	if err == nil && q <= 0 {
		err = fmt.Errorf("quantity %d is not above zero", q)
	}
	return q, err
}

func parseNumber(s string) (uint64, error) {
	n, err := strconv.ParseUint(s, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not the number of a trade or an RFE", s)
	}
	return n, nil
}

func parseDate(s string) (calendar.Date, error) {
	d, err := calendar.ParseDate(s)
	if first := strings.IndexAny(s, "/.-"); err != nil && 0 < first && first <= 2 {
		err = fmt.Errorf("date %.40q is ambiguous, since either the day or the month may come first: write YYYY-MM-DD", s)
	}
	return d, err
}

func parseMember(s string) (trading.Member, error) {
	member := trading.Member(strings.Clone(s))
	return member, member.Validate()
}

func parseSwitch(s string) (bool, error) {
	if on := strings.EqualFold(s, "on"); on || strings.EqualFold(s, "off") {
		return on, nil
	}
	return false, fmt.Errorf("%.40q is neither on nor off", s)
}

func parseWord(s string) (string, error) { return s, nil }

// parseText reads any value that unmarshals from text.
func parseText[T any, P interface {
	*T
	UnmarshalText([]byte) error
}](s string) (T, error) {
	var v T
	err := P(&v).UnmarshalText([]byte(s))
	return v, err
}
