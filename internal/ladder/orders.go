// Package ladder stores one book's orders. It knows price and time priority, and no other rule.
//
// Orders live in pages with no pointers, which the garbage collector does not scan. They are
// found by member and ID through a hash index, by price through a tree of levels, and by expiry
// through a heap.
package ladder

import (
	"cmp"
	"slices"

	"github.com/hicert-go/hicert/internal/heap"
	"github.com/hicert-go/hicert/internal/paged"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Entry is an order or a side of the quote. It fits one cache line.
type Entry struct {
	ID    trading.OrderID
	Rank  uint64 // time priority: the lower goes first
	Price price.Price
	// Open is zero once the entry is deleted. While it is on display, only Fill may change it.
	Open, Total int32
	member      uint32
	slot        int32 // in its table of the index

	place, next, prev int32
	level             int32 // the level it queues at, or inStaging, or 0

	Side     trading.Side
	Validity uint8
	Origin   trading.Origin
	Staged   bool
	Quote    bool
}

const inStaging = -1

// Shown reports whether e is on display.
func (e *Entry) Shown() bool { return e.level > 0 }

// Orders is the orders of one book. The zero value is empty. A pointer to an entry, even a
// deleted one, is good until the next Add.
type Orders struct {
	entries           paged.Array[Entry] // place 0 is unused, so that it can mean none
	last, free, count int32
	// Watch makes Changes report what happens to the levels.
	Watch     bool
	index     index
	members   members
	trees     [2]tree
	staging   queue
	abandoned []int32
	timers    *heap.Heap // nil until an order has an expiry

	changes []Level
}

// Len returns the number of orders.
func (s *Orders) Len() int { return int(s.count) }

// Member returns whose order e is.
func (s *Orders) Member(e *Entry) trading.Member { return s.members.names[e.member] }

// Key is a member and an ID as Find has looked them up, for Add. It is good until the next Add.
type Key struct {
	id     trading.OrderID
	hash   uint64
	member uint32
	// Known says that the member has had an order since the last Reset.
	Known bool
}

// Find returns a member's order, or nil, and its key.
func (s *Orders) Find(member trading.Member, id trading.OrderID) (*Entry, Key) {
	m, known := s.members.find(member)
	k := Key{id, hash(m, id), m, known}
	if len(s.index) == 0 {
		return nil, k
	}
	x := s.index.table(k.hash)
	for n := range x.tags {
		g := x.group(k.hash, n)
		tags := x.tags[g]
		for found := matches(tags, k.hash); found != 0; found &= found - 1 {
			if e := s.entries.At(x.places[8*g+lane(found)]); e.ID == id && e.member == m {
				return e, k
			}
		}
		if tags < passedBy {
			break
		}
	}
	return nil, k
}

// Add returns a blank entry for a new order of member, neither on display nor staged.
func (s *Orders) Add(k Key, member trading.Member) *Entry {
	if !k.Known {
		s.members.add(member)
	}
	place := s.free
	if place == 0 {
		place = s.extend()
	}
	e := s.entries.At(place)
	s.free, *e = e.next, Entry{}
	e.ID, e.member, e.place = k.id, k.member, place
	s.count++
	s.index.table(k.hash).put(e, k.hash, &s.entries)
	return e
}

// extend adds a place for an entry, and lets the index keep pace.
func (s *Orders) extend() int32 {
	if s.last%perTable == 0 {
		s.index.addTable(int(s.last/perTable), &s.entries)
	}
	s.last++
	s.entries.Reach(s.last)
	return s.last
}

// Delete removes an order altogether.
func (s *Orders) Delete(e *Entry) {
	if s.timers != nil {
		s.timers.Drop(e.place)
	}
	h := hash(e.member, e.ID)
	s.index.table(h).remove(e, h)
	s.count--
	if s.count >= large && e.Shown() && e.prev != 0 {
		s.abandon(e)
		return
	}
	s.Unlink(e)
	s.release(e)
}

func (s *Orders) release(e *Entry) { e.Open, e.level, e.next, s.free = 0, 0, s.free, e.place }

// Reset gives back the memory of a book that has no orders left.
func (s *Orders) Reset() { *s = Orders{Watch: s.Watch, changes: s.changes} }

// All returns every order, by time priority.
func (s *Orders) All() []*Entry { return s.where(func(*Entry) bool { return true }) }

// Of returns a member's orders, by time priority.
func (s *Orders) Of(member trading.Member) []*Entry {
	m, ok := s.members.find(member)
	if !ok {
		return nil
	}
	return s.where(func(e *Entry) bool { return e.member == m })
}

func (s *Orders) where(keep func(*Entry) bool) []*Entry {
	var found []*Entry
	for place := range s.last {
		if e := s.entries.At(place + 1); e.Open > 0 && keep(e) {
			found = append(found, e)
		}
	}
	slices.SortFunc(found, ByTime)
	return found
}

// ByTime orders entries by time priority.
func ByTime(a, b *Entry) int { return cmp.Compare(a.Rank, b.Rank) }

// ByPriceTime orders the entries of one side by price, then time.
func ByPriceTime(a, b *Entry) int {
	if a.Price != b.Price {
		return cmp.Compare(key(a.Side, a.Price), key(b.Side, b.Price))
	}
	return ByTime(a, b)
}

// Accepts reports whether e's limit allows a trade at p.
func (e *Entry) Accepts(p price.Price) bool { return key(e.Side, e.Price) <= key(e.Side, p) }

// key maps a price so that, on either side, the better one is the lower.
func key(side trading.Side, p price.Price) uint64 { return uint64(p.Units()) ^ -uint64(side&1) }
