// Package paged is an array that grows a page at a time, so that it never stops to move all that
// it holds.
package paged

const (
	pageBits = 12
	pageSize = 1 << pageBits
)

// Array holds values by place, from 0. The zero value has no places. Only the first page grows by
// copying, which keeps a small array small, so a pointer is good until the next Reach.
type Array[T any] struct {
	first []T
	rest  *[]*[pageSize]T // by page number; nil for the first, and for a page that nobody has reached
}

// At returns the value at a place that the array has.
func (a *Array[T]) At(place int32) *T {
	if i := int(place); uint(i) < uint(len(a.first)) {
		return &a.first[i]
	}
	return &(*a.rest)[place>>pageBits][place&(pageSize-1)]
}

// Has reports whether At may be called for place.
func (a *Array[T]) Has(place int32) bool {
	page := int(place >> pageBits)
	return int(place) < len(a.first) || a.rest != nil && page < len(*a.rest) && (*a.rest)[page] != nil
}

// Reach returns the value at place. If the array lacks that place, it adds it with a zero value.
func (a *Array[T]) Reach(place int32) *T {
	switch page := int(place >> pageBits); {
	case a.Has(place):
	case page == 0:
		a.first = lengthen(a.first, int(place)+1)
	default:
		if a.rest == nil {
			a.rest = new([]*[pageSize]T)
		}
		*a.rest = lengthen(*a.rest, page+1)
		(*a.rest)[page] = new([pageSize]T)
	}
	return a.At(place)
}

// lengthen adds zero values to s until it has at least n.
func lengthen[T any](s []T, n int) []T { return append(s, make([]T, max(n-len(s), 0))...) }
