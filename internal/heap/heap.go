// Package heap is a priority queue of timers, in which any timer can be moved or dropped.
package heap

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
	timers   []Timer
	position []int32 // by owner: 1 + its index in timers, or 0
}

// First returns the earliest timer.
func (h *Heap) First() (Timer, bool) {
	if len(h.timers) == 0 {
		return Timer{}, false
	}
	return h.timers[0], true
}

func (h *Heap) has(owner int32) bool { return int(owner) < len(h.position) && h.position[owner] != 0 }

// Due returns when owner is due.
func (h *Heap) Due(owner int32) (int64, bool) {
	if !h.has(owner) {
		return 0, false
	}
	return h.timers[h.position[owner]-1].Due, true
}

// Visit calls f with each owner that is due by now.
func (h *Heap) Visit(now int64, f func(owner int32)) { h.visit(0, now, f) }

func (h *Heap) visit(i int, now int64, f func(owner int32)) {
	if i < len(h.timers) && h.timers[i].Due <= now {
		f(h.timers[i].Owner)
		h.visit(2*i+1, now, f)
		h.visit(2*i+2, now, f)
	}
}

// Set adds owner's timer, or moves it.
func (h *Heap) Set(owner int32, due int64) {
	for int(owner) >= len(h.position) {
		h.position = append(h.position, 0)
	}
	if h.position[owner] == 0 {
		h.timers = append(h.timers, Timer{})
		h.position[owner] = int32(len(h.timers))
	}
	h.settle(int(h.position[owner]-1), Timer{due, owner})
}

// Drop removes owner's timer, if it has one.
func (h *Heap) Drop(owner int32) {
	if h.has(owner) {
		h.drop(owner)
	}
}

func (h *Heap) drop(owner int32) {
	i, last := int(h.position[owner]-1), h.timers[len(h.timers)-1]
	h.position[owner], h.timers = 0, h.timers[:len(h.timers)-1]
	if i < len(h.timers) {
		h.settle(i, last)
	}
}

// settle puts t into the hole at i, or as far up or down from there as it belongs.
func (h *Heap) settle(i int, t Timer) {
	for ; i > 0 && t.Before(h.timers[(i-1)/2]); i = (i - 1) / 2 {
		h.put(i, h.timers[(i-1)/2])
	}
	for child := 2*i + 1; child < len(h.timers); i, child = child, 2*child+1 {
		if child+1 < len(h.timers) && h.timers[child+1].Before(h.timers[child]) {
			child++
		}
		if !h.timers[child].Before(t) {
			break
		}
		h.put(i, h.timers[child])
	}
	h.put(i, t)
}

func (h *Heap) put(i int, t Timer) { h.timers[i], h.position[t.Owner] = t, int32(i+1) }
