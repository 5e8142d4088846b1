// Package nils finds the nil that a comparison with nil misses: one held in an interface.
package nils

import "reflect"

// Is reports whether v is nil, or holds a nil pointer or function, whose methods are likely to
// panic. A nil slice or map does not count, for that is an empty one, and works.
func Is(v any) bool {
	value := reflect.ValueOf(v)
	return v == nil || (value.Kind() == reflect.Pointer || value.Kind() == reflect.Func) && value.IsNil()
}
