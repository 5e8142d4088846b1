// Package outbox is the queue between a core that appends events and a host that drains them.
package outbox

import "slices"

// keep is the most room that an empty outbox holds on to after a burst.
const keep = 4096

// Outbox is a queue that allocates nothing in a steady state. The zero value is empty.
type Outbox[E any] struct {
	// Events is appended to directly. Its start has been taken already: see Pending.
	Events []E
	taken  int
}

// Append adds a zero event, and returns it to be filled in place.
func Append[E any](events *[]E) *E {
	n := len(*events)
	if n == cap(*events) {
		*events = slices.Grow(*events, 1)
	}
	*events = (*events)[:n+1]
	e := &(*events)[n]
	*e = *new(E)
	return e
}

// Spare returns the old event that the next Append would clear, or nil if there is no room.
func Spare[E any](events []E) *E {
	if n := len(events); n < cap(events) {
		return &events[:n+1][n]
	}
	return nil
}

// Pending returns the events that have not been taken.
func (o *Outbox[E]) Pending() []E { return o.Events[o.taken:] }

// Next takes the oldest event, or returns nil. The event is good until the outbox is next used.
func (o *Outbox[E]) Next() *E {
	if o.taken >= keep {
		o.shrink()
	}
	if i := o.taken; uint(i) < uint(len(o.Events)) {
		o.taken++
		return &o.Events[i]
	}
	o.Events, o.taken = o.Events[:0], 0
	return nil
}

// Discard takes every event.
func (o *Outbox[E]) Discard() {
	o.taken = len(o.Events)
	o.Next()
}

// Drain yields the events, oldest first. Those that a loop does not reach stay for the next.
func (o *Outbox[E]) Drain(yield func(E) bool) {
	for e := o.Next(); e != nil && yield(*e); {
		e = o.Next()
	}
}

// shrink lets go of the events taken, once they are at least half of all.
func (o *Outbox[E]) shrink() {
	if 2*o.taken >= len(o.Events) {
		o.Events, o.taken = append([]E(nil), o.Pending()...), 0
	}
}
