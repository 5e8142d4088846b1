// Package enum gives small integer types their text form.
package enum

import (
	"fmt"
	"slices"
	"strings"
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

// Unmarshal sets v from its name, in any case.
func (n Names[T]) Unmarshal(v *T, text []byte) error {
	for i, name := range n.names {
		if strings.EqualFold(name, string(text)) {
			*v = T(i)
			return nil
		}
	}
	known := slices.DeleteFunc(slices.Clone(n.names), func(s string) bool { return s == "" })
	return fmt.Errorf("unknown %s %.40q: want one of %s", n.what, text, strings.Join(slices.Compact(known), ", "))
}
