package ladder

import (
	"math"
	"slices"

	"github.com/hicert-go/hicert/internal/heap"
)

// SetExpiry gives an order the time, in Unix nanoseconds, at which it expires.
func (s *Orders) SetExpiry(e *Entry, at int64) {
	if s.timers == nil {
		s.timers = new(heap.Heap)
	}
	s.timers.Set(e.place, at)
}

// Expiry returns the time that SetExpiry gave e.
func (s *Orders) Expiry(e *Entry) (int64, bool) {
	if s.timers == nil {
		return 0, false
	}
	return s.timers.Due(e.place)
}

// NextExpiry returns when the next order expires, or the highest int64.
func (s *Orders) NextExpiry() int64 {
	if s.timers == nil {
		return math.MaxInt64
	}
	if first, ok := s.timers.First(); ok {
		return first.Due
	}
	return math.MaxInt64
}

// Expiring appends to list the orders that expire by now, by time priority.
func (s *Orders) Expiring(list []*Entry, now int64) []*Entry {
	if s.timers == nil {
		return list
	}
	s.timers.Visit(now, func(place int32) { list = append(list, s.entries.At(place)) })
	slices.SortFunc(list, ByTime)
	return list
}
