package trading

import (
	"bytes"
	"fmt"
)

// ISIN is an International Securities Identification Number with a right check digit (ISO 6166).
// The zero value is no ISIN.
type ISIN struct{ code [12]byte }

// ParseISIN reads an ISIN, in either case, and verifies its check digit.
func ParseISIN(s string) (ISIN, error) {
	if len(s) != 12 {
		return ISIN{}, badISIN(s, "must have 12 characters")
	}
	isin, err := CompleteISIN(s[:11])
	switch {
	case err != nil:
		return ISIN{}, badISIN(s, isinShape)
	case isin.code[11] != s[11]:
		return ISIN{}, badISIN(s, fmt.Sprintf("must end in the check digit %c", isin.code[11]))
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
	digits := make([]byte, 0, 22)
	for i, c := range []byte(s) {
		if 'a' <= c && c <= 'z' {
			c -= 'a' - 'A'
		}
		switch {
		case 'A' <= c && c <= 'Z':
			digits = append(digits, (c-'A'+10)/10, (c-'A'+10)%10)
		case '0' <= c && c <= '9' && i >= 2:
			digits = append(digits, c-'0')
		default:
			return ISIN{}, badISIN(s, isinShape)
		}
		isin.code[i] = c
	}
	// Luhn: every other digit is doubled, starting from the last.
	sum := 0
	for i, digit := range digits {
		digit <<= (len(digits) - i) % 2
		sum += int(digit/10 + digit%10)
	}
	isin.code[11] = byte('0' + (10-sum%10)%10)
	return isin, nil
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

// MarshalText returns the text of [ISIN.String].
func (i ISIN) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalText reads what [ISIN.MarshalText] writes.
func (i *ISIN) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*i = ISIN{}
		return nil
	}
	parsed, err := ParseISIN(string(text))
	if err == nil {
		*i = parsed
	}
	return err
}
