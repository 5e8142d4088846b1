// Package heap is a priority queue of timers, in which any timer can be moved or dropped.
package heap

import "github.com/hicert-go/hicert/internal/paged"

// Timer is the time at which an owner is due. Timers due together go in the order of their owners.
type Timer struct {
	Due   int64
	Owner int32
}

// Before reports whether t fires before u.
func (t Timer) Before(u Timer) bool { return t.Due < u.Due || t.Due == u.Due && t.Owner < u.Owner }

// Heap holds at most one timer for each owner. Owners are small numbers from 0. The zero value
// is empty.
type Heap struct {
	timers   paged.Array[Timer]
	position paged.Array[int32] // by owner: 1 + its index in timers, or 0
	count    int32
}

// First returns the earliest timer.
func (h *Heap) First() (Timer, bool) {
	if h.count == 0 {
		return Timer{}, false
	}
	return *h.timers.At(0), true
}

func (h *Heap) has(owner int32) bool { return h.position.Has(owner) && *h.position.At(owner) != 0 }

// Due returns when owner is due.
func (h *Heap) Due(owner int32) (int64, bool) {
	if !h.has(owner) {
		return 0, false
	}
	return h.timers.At(*h.position.At(owner) - 1).Due, true
}

// Visit calls f with each owner that is due by now.
func (h *Heap) Visit(now int64, f func(owner int32)) { h.visit(0, now, f) }

func (h *Heap) visit(i int32, now int64, f func(owner int32)) {
	if i < h.count && h.timers.At(i).Due <= now {
		f(h.timers.At(i).Owner)
		h.visit(2*i+1, now, f)
		h.visit(2*i+2, now, f)
	}
}

// Set adds owner's timer, or moves it.
func (h *Heap) Set(owner int32, due int64) {
	position := h.position.Reach(owner)
	if *position == 0 {
		h.timers.Reach(h.count)
		h.count++
		*position = h.count
	}
	h.settle(*position-1, Timer{due, owner})
}

// Drop removes owner's timer, if it has one.
func (h *Heap) Drop(owner int32) {
	if !h.has(owner) {
		return
	}
	i := *h.position.At(owner) - 1
	*h.position.At(owner) = 0
	h.count--
	if i < h.count {
		h.settle(i, *h.timers.At(h.count))
	}
}

// settle puts t into the hole at i, or as far up or down from there as it belongs.
func (h *Heap) settle(i int32, t Timer) {
	for ; i > 0 && t.Before(*h.timers.At((i - 1) / 2)); i = (i - 1) / 2 {
		h.put(i, *h.timers.At((i - 1) / 2))
	}
	for child := 2*i + 1; child < h.count; i, child = child, 2*child+1 {
		if child+1 < h.count && h.timers.At(child+1).Before(*h.timers.At(child)) {
			child++
		}
		if !h.timers.At(child).Before(t) {
			break
		}
		h.put(i, *h.timers.At(child))
	}
	h.put(i, t)
}

func (h *Heap) put(i int32, t Timer) { *h.timers.At(i), *h.position.At(t.Owner) = t, i+1 }
