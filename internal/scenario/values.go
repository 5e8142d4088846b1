package scenario

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/trading"
)

func parseNumber(s string) (uint64, error) {
	n, err := strconv.ParseUint(s, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not the number of a trade or an RFE", s)
	}
	return n, nil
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
