package ladder

import (
	"cmp"
	"iter"
	"slices"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// queue is a doubly linked list of entries.
type queue struct{ head, tail int32 }

func (s *Orders) push(q *queue, e *Entry) {
	e.prev, e.next = q.tail, 0
	if q.tail != 0 {
		s.entries.At(q.tail).next = e.place
	} else {
		q.head = e.place
	}
	q.tail = e.place
}

func (s *Orders) pull(q *queue, e *Entry) {
	if e.prev != 0 {
		s.entries.At(e.prev).next = e.next
	} else {
		q.head = e.next
	}
	if e.next != 0 {
		s.entries.At(e.next).prev = e.prev
	} else {
		q.tail = e.prev
	}
}

func (s *Orders) tree(side trading.Side) *tree { return &s.trees[side&1] }

// Show puts e on display, at the back of its level: no order there may rank behind it.
func (s *Orders) Show(e *Entry) {
	t := s.tree(e.Side)
	var level *node
	e.level, level = t.level(key(e.Side, e.Price))
	s.push(&level.queue, e)
	s.adjust(t, level, e, e.Open, 1)
}

// Stage puts e in the staging area.
func (s *Orders) Stage(e *Entry) {
	e.level, e.Staged = inStaging, true
	s.push(&s.staging, e)
}

// Unlink takes e off the display or out of the staging area, if it is in either.
func (s *Orders) Unlink(e *Entry) {
	if e.Shown() {
		if len(s.abandoned) > 0 && e.prev == 0 {
			s.sweep()
		}
		t := s.tree(e.Side)
		level := t.nodes.At(e.level)
		s.pull(&level.queue, e)
		s.adjust(t, level, e, -e.Open, -1)
		if level.orders == 0 {
			t.remove(e.level)
		}
	} else if e.level == inStaging {
		s.pull(&s.staging, e)
	}
	e.level = 0
}

// Unstage empties the staging area, and appends its orders to list. They keep their Staged mark.
func (s *Orders) Unstage(list []*Entry) []*Entry {
	for place := s.staging.head; place != 0; place = s.entries.At(place).next {
		s.entries.At(place).level = 0
		list = append(list, s.entries.At(place))
	}
	s.staging = queue{}
	return list
}

// Fill takes quantity from an order, and deletes it if none is left.
func (s *Orders) Fill(e *Entry, quantity int32) {
	if quantity == e.Open {
		s.Delete(e)
		return
	}
	e.Open -= quantity
	if e.Shown() {
		t := s.tree(e.Side)
		s.adjust(t, t.nodes.At(e.level), e, -quantity, 0)
	}
}

func (s *Orders) adjust(t *tree, level *node, e *Entry, quantity, orders int32) {
	level.total += int64(quantity)
	level.orders += orders
	if t.summed || s.Watch {
		s.track(t, e, quantity, orders)
	}
}

func (s *Orders) track(t *tree, e *Entry, quantity, orders int32) {
	t.spoil(e.level)
	if s.Watch {
		s.changes = append(s.changes, Level{e.Side, e.Price, int64(quantity), orders})
	}
}

// Best returns the first order on display on a side, or nil.
func (s *Orders) Best(side trading.Side) *Entry {
	t := s.tree(side)
	if t.best == 0 {
		return nil
	}
	return s.entries.At(t.nodes.At(t.best).head)
}

// Crosses reports whether e's limit accepts the best order on display on the other side.
func (s *Orders) Crosses(e *Entry) bool {
	t := &s.trees[^e.Side&1]
	return t.best != 0 && key(e.Side, e.Price) <= ^t.bestKey
}

// Next returns the order on display that ranks after e, or nil.
func (s *Orders) Next(e *Entry) *Entry {
	s.sweep()
	place := e.next
	if t := s.tree(e.Side); place == 0 {
		place = t.nodes.At(t.next(e.level)).head
	}
	if place == 0 {
		return nil
	}
	return s.entries.At(place)
}

// Volume returns the quantity on display on a side at limit or better.
func (s *Orders) Volume(side trading.Side, limit price.Price) int64 {
	return s.tree(side).upTo(key(side, limit))
}

// Level is the orders on display at one price.
type Level struct {
	Side     trading.Side
	Price    price.Price
	Quantity int64
	Orders   int32
}

// Levels returns a side's levels, best first.
func (s *Orders) Levels(side trading.Side) iter.Seq[Level] {
	return func(yield func(Level) bool) {
		t := s.tree(side)
		for n := t.best; n != 0; n = t.next(n) {
			if level := t.nodes.At(n); !yield(Level{side, s.entries.At(level.head).Price, level.total, level.orders}) {
				return
			}
		}
	}
}

// Changed reports whether Changes has anything to look at.
func (s *Orders) Changed() bool { return len(s.changes) > 0 }

// Changes returns the levels that differ from what they were at the last call, bids and then
// asks, best first. What came and went in between leaves no trace. The slice is good until the
// next change.
func (s *Orders) Changes() []Level {
	changes := s.changes
	s.changes = changes[:0]
	slices.SortFunc(changes, func(a, b Level) int {
		return cmp.Or(cmp.Compare(a.Side, b.Side), cmp.Compare(key(a.Side, a.Price), key(b.Side, b.Price)))
	})
	levels := changes[:0]
	for i := 0; i < len(changes); {
		net := changes[i]
		for i++; i < len(changes) && changes[i].Side == net.Side && changes[i].Price == net.Price; i++ {
			net.Quantity += changes[i].Quantity
			net.Orders += changes[i].Orders
		}
		if net.Quantity == 0 && net.Orders == 0 {
			continue
		}
		net.Quantity, net.Orders = 0, 0
		t, k := s.tree(net.Side), key(net.Side, net.Price)
		if n := t.nearest(k); n != 0 && t.nodes.At(n).key == k {
			net.Quantity, net.Orders = t.nodes.At(n).total, t.nodes.At(n).orders
		}
		levels = append(levels, net)
	}
	return levels
}
