package lenient

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
)

var (
	decimal   = regexp.MustCompile(`^([+-]?)([0-9]+)(?:\.([0-9]+))?(?:[eE]([+-]?[0-9]{1,4}))?$`)
	thousands = regexp.MustCompile(`^[+-]?[1-9][0-9]{0,2}([.,][0-9]{3})+$`)
	errRange  = errors.New("is out of range")
)

// Whole sets an integer from a JSON number or string that is a whole number: 1000, 1000.0, 1e3, "1000".
// Null leaves it as it is.
func Whole[T ~int64 | ~uint64](into *T, data []byte) error {
	if n, err := strconv.ParseUint(string(data), 10, 63); err == nil {
		*into = T(n)
		return nil
	}
	return setWhole(reflect.ValueOf(into).Elem(), data)
}

// setWhole fails with the error of encoding/json, so that a decoder adds the name of the field.
func setWhole(v reflect.Value, data []byte) error {
	if string(data) == "null" {
		return nil
	}
	digits, err := digitsOf(data)
	if err == nil {
		err = setDigits(v, digits)
	}
	if err != nil {
		return &json.UnmarshalTypeError{Value: fmt.Sprintf("%.40s, which %v,", data, err), Type: v.Type()}
	}
	return nil
}

func setDigits(v reflect.Value, digits string) error {
	if v.CanInt() {
		n, err := strconv.ParseInt(digits, 10, v.Type().Bits())
		if err != nil {
			return errRange
		}
		v.SetInt(n)
		return nil
	}
	n, err := strconv.ParseUint(digits, 10, v.Type().Bits())
	if err != nil {
		return errRange
	}
	v.SetUint(n)
	return nil
}

// digitsOf returns a whole number as plain digits, after a minus sign if it has one.
func digitsOf(data []byte) (string, error) {
	text, quoted := unquote(data)
	if quoted && thousands.MatchString(text) {
		return "", errors.New("has a separator that may mark thousands or decimals")
	}
	parts := decimal.FindStringSubmatch(text)
	if parts == nil {
		return "", errors.New("is not a number")
	}
	sign, fraction := strings.TrimPrefix(parts[1], "+"), parts[3]
	exponent, _ := strconv.Atoi(parts[4]) // 0 if there is none
	all := strings.TrimLeft(parts[2]+fraction, "0")
	digits := strings.TrimRight(all, "0")
	zeros := exponent - len(fraction) + len(all) - len(digits)
	switch {
	case digits == "":
		return "0", nil
	case zeros < 0:
		return "", errors.New("is not a whole number")
	case len(digits)+zeros > 20:
		return "", errRange
	}
	digits += strings.Repeat("0", zeros)
	// From 2⁵³ a float stands for several integers, and the ID that was meant may be another order's.
	if n, _ := strconv.ParseUint(digits, 10, 64); n >= 1<<53 && (fraction != "" || parts[4] != "") {
		return "", errors.New("is too large to be exact as a float")
	}
	return sign + digits, nil
}

// unquote returns what a JSON string holds, with no spaces around it, or any other value as it is written.
func unquote(data []byte) (text string, quoted bool) {
	if len(data) == 0 || data[0] != '"' || json.Unmarshal(data, &text) != nil {
		return string(data), false
	}
	return strings.TrimSpace(text), true
}
