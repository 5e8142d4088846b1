package trading

import (
	"bytes"
	"fmt"
)

// ISIN is an International Securities Identification Number with a right check digit (ISO 6166).
// The zero value is no ISIN.
type ISIN struct{ code [12]byte }

// ParseISIN reads an ISIN, in either case, and verifies its check digit.
func ParseISIN(s string) (ISIN, error) { return parseISIN(s) }

func parseISIN[Text string | []byte](s Text) (ISIN, error) {
	if len(s) != 12 {
		return ISIN{}, badISIN(string(s), "must have 12 characters")
	}
	var isin ISIN
	copy(isin.code[:], s)
	switch ok := isin.complete(); {
	case !ok:
		return ISIN{}, badISIN(string(s), isinShape)
	case isin.code[11] != s[11]:
		return ISIN{}, badISIN(string(s), fmt.Sprintf("must end in the check digit %c", isin.code[11]))
	}
	return isin, nil
}

// MustParseISIN is [ParseISIN] for constants. It panics on an error.
func MustParseISIN(s string) ISIN {
	isin, err := ParseISIN(s)
	if err != nil {
		panic(err)
	}
	return isin
}

const isinShape = "must start with 2 letters and 9 letters or digits"

// CompleteISIN adds the check digit to the first 11 characters, for making up instruments.
func CompleteISIN(s string) (ISIN, error) {
	if len(s) != 11 {
		return ISIN{}, badISIN(s, "must have 11 characters before its check digit")
	}
	var isin ISIN
	copy(isin.code[:], s)
	if !isin.complete() {
		return ISIN{}, badISIN(s, isinShape)
	}
	return isin, nil
}

// luhn is what a digit adds to the Luhn sum: itself, or the digits of its double.
var luhn = [2][10]uint8{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {0, 2, 4, 6, 8, 1, 3, 5, 7, 9}}

// complete puts the first 11 characters in capitals and sets the check digit. It reports whether
// they have the shape of an ISIN. A letter counts as two digits, from 10 for A, and every other
// digit is doubled, starting from the last.
func (i *ISIN) complete() bool {
	sum, doubled := uint(0), uint(1)
	for n := 10; n >= 0; n-- {
		c := i.code[n]
		if digit := c - '0'; digit < 10 && n >= 2 {
			sum += uint(luhn[doubled%2][digit])
			doubled++
			continue
		}
		capital := c &^ ('a' - 'A')
		if capital < 'A' || capital > 'Z' {
			return false
		}
		value := capital - 'A' + 10
		sum += uint(luhn[doubled%2][value%10] + luhn[(doubled+1)%2][value/10])
		i.code[n] = capital
	}
	i.code[11] = byte('0' + (10-sum%10)%10)
	return true
}

func badISIN(s, fault string) error {
	return &Refusal{Reason: ErrInvalid, Detail: fmt.Sprintf("ISIN %.40q %s", s, fault)}
}

// IsZero reports whether i is no ISIN.
func (i ISIN) IsZero() bool { return i == ISIN{} }

// Compare orders ISINs alphabetically.
func (i ISIN) Compare(j ISIN) int { return bytes.Compare(i.code[:], j.code[:]) }

// Equal reports whether i == j.
func (i ISIN) Equal(j ISIN) bool { return i == j }

// String returns the 12 characters, or empty text for no ISIN.
func (i ISIN) String() string {
	if i.IsZero() {
		return ""
	}
	return string(i.code[:])
}

// AppendText appends the text of [ISIN.String] to b.
func (i ISIN) AppendText(b []byte) ([]byte, error) {
	if i.IsZero() {
		return b, nil
	}
	return append(b, i.code[:]...), nil
}

// MarshalText returns the text of [ISIN.String].
func (i ISIN) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalText reads what [ISIN.MarshalText] writes.
func (i *ISIN) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*i = ISIN{}
		return nil
	}
	parsed, err := parseISIN(text)
	if err == nil {
		*i = parsed
	}
	return err
}
