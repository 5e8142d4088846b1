// Package enum gives small integer types their text form.
package enum

import (
	"bytes"
	"encoding"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/internal/stored"
)

// Names holds the text of each value of T. An empty name marks a value that is not valid.
type Names[T ~uint8] struct {
	what  string
	names []string
}

// New names the values of T from 0 up; what says in errors which type it is.
func New[T ~uint8](what string, names ...string) Names[T] { return Names[T]{what, names} }

// Has reports whether v has a name.
func (n Names[T]) Has(v T) bool { return int(v) < len(n.names) && n.names[v] != "" }

// String returns the name of v, or its number if it has none.
func (n Names[T]) String(v T) string {
	if !n.Has(v) {
		return fmt.Sprintf("%s(%d)", n.what, uint8(v))
	}
	return n.names[v]
}

// Marshal returns the name of v. An unset value is empty text, so that zero values round-trip.
func (n Names[T]) Marshal(v T) ([]byte, error) {
	if v != 0 && !n.Has(v) {
		return nil, fmt.Errorf("unknown %s %d", n.what, uint8(v))
	}
	return []byte(n.names[v]), nil
}

// Unmarshal sets v from its name, in any case and with any spaces around it.
func (n Names[T]) Unmarshal(v *T, text []byte) error {
	if trimmed := bytes.TrimSpace(text); len(trimmed) > 0 {
		text = trimmed
	}
	for i, name := range n.names {
		if strings.EqualFold(name, string(text)) {
			*v = T(i)
			return nil
		}
	}
	known := slices.DeleteFunc(slices.Clone(n.names), func(s string) bool { return s == "" })
	return fmt.Errorf("unknown %s %.40q: want one of %s", n.what, text, strings.Join(slices.Compact(known), ", "))
}

// Scan sets v from a database's column: its number, or a name as v's own UnmarshalText reads it.
func (n Names[T]) Scan(v *T, src any) error {
	text, err := stored.Text(n.what, src)
	if err != nil {
		return err
	}
	whole, fraction, _ := strings.Cut(text, ".") // a NUMERIC column may give 1.00
	number, err := strconv.ParseUint(whole, 10, 8)
	if err == nil && strings.Trim(fraction, "0") == "" && (number == 0 || n.Has(T(number))) {
		*v = T(number)
		return nil
	}
	if own, ok := any(v).(encoding.TextUnmarshaler); ok {
		return own.UnmarshalText([]byte(text))
	}
	return n.Unmarshal(v, []byte(text))
}
