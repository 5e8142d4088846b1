package ladder

import (
	"math/bits"

	"github.com/hicert-go/hicert/internal/paged"
)

// tree holds one side's price levels as the leaves of a crit-bit tree. That needs no balancing,
// is never deeper than a key has bits, and works for any tick table.
//
// Inner nodes cache the quantity below them, so that a FOK order can tell without a walk that the
// book is too thin. The sums are brought up to date only when asked for.
type tree struct {
	nodes            paged.Array[node] // node 0 is unused
	recent           []int32           // a direct-mapped cache of leaves, which spares most descents
	bestKey          uint64            // the key of best, which every new order is held against
	root, best, free int32
	last             int32 // the highest node in use or free
	summed           bool  // whether any inner node has ever been fresh
}

// maxRecent bounds the cache of leaves, which is made anew each time that it grows.
const maxRecent = 1 << 16

type node struct {
	key    uint64 // of a leaf; 0 in any other node
	total  int64
	queue        // of a leaf
	orders int32 // of a leaf
	parent int32
	child  [2]int32
	bit    uint8 // of an inner node: the highest bit in which its keys differ
	fresh  bool  // of an inner node: total is up to date, here and everywhere below
}

func (t *tree) cached(key uint64) *int32 {
	return &t.recent[int(key*0x9E3779B97F4A7C15>>32)&(len(t.recent)-1)]
}

// level returns the number and the node of the leaf for key, which it adds if need be.
func (t *tree) level(key uint64) (int32, *node) {
	if len(t.recent) > 0 {
		leaf := *t.cached(key)
		if n := t.nodes.At(leaf); n.key == key {
			return leaf, n
		}
	}
	leaf := t.nearest(key)
	if leaf == 0 || t.nodes.At(leaf).key != key {
		leaf = t.insert(key, leaf)
	}
	*t.cached(key) = leaf
	return leaf, t.nodes.At(leaf)
}

// nearest returns a leaf that shares the longest prefix with key, or 0 in an empty tree.
func (t *tree) nearest(key uint64) int32 {
	n := t.root
	for n != 0 && t.nodes.At(n).key == 0 {
		n = t.nodes.At(n).child[key>>(t.nodes.At(n).bit&63)&1]
	}
	return n
}

// fork returns the subtree from which key branches off, and the bit at which it does.
func (t *tree) fork(key uint64, nearest int32) (int32, uint8) {
	n, bit := nearest, uint8(bits.Len64(key^t.nodes.At(nearest).key)-1)
	for p := t.nodes.At(n).parent; p != 0 && t.nodes.At(p).bit < bit; p = t.nodes.At(n).parent {
		n = p
	}
	return n, bit
}

func (t *tree) insert(key uint64, nearest int32) int32 {
	leaf := t.allocate()
	t.nodes.At(leaf).key = key
	if nearest == 0 {
		t.root, t.best, t.bestKey = leaf, leaf, key
		return leaf
	}
	sibling, bit := t.fork(key, nearest)
	inner, side := t.allocate(), key>>bit&1
	t.replace(sibling, inner)
	n := t.nodes.At(inner)
	n.bit, n.child[side], n.child[1-side] = bit, leaf, sibling
	t.nodes.At(leaf).parent, t.nodes.At(sibling).parent = inner, inner
	t.spoil(inner)
	if key < t.bestKey {
		t.best, t.bestKey = leaf, key
	}
	return leaf
}

func (t *tree) remove(leaf int32) {
	if t.best == leaf {
		t.best = t.next(leaf)
		t.bestKey = t.nodes.At(t.best).key
	}
	if p := t.nodes.At(leaf).parent; p == 0 {
		t.root = 0
	} else {
		t.replace(p, t.nodes.At(p).child[0]^t.nodes.At(p).child[1]^leaf)
		t.release(p)
	}
	t.release(leaf)
}

// replace hangs n where old was.
func (t *tree) replace(old, n int32) {
	p := t.nodes.At(old).parent
	t.nodes.At(n).parent = p
	switch child := &t.nodes.At(p).child; {
	case p == 0:
		t.root = n
	case child[0] == old:
		child[0] = n
	default:
		child[1] = n
	}
}

// next returns the leaf after n, or 0.
func (t *tree) next(n int32) int32 {
	p := t.nodes.At(n).parent
	for ; p != 0 && t.nodes.At(p).child[1] == n; p = t.nodes.At(n).parent {
		n = p
	}
	if p == 0 {
		return 0
	}
	for n = t.nodes.At(p).child[1]; t.nodes.At(n).key == 0; {
		n = t.nodes.At(n).child[0]
	}
	return n
}

func (t *tree) allocate() int32 {
	if n := t.free; n != 0 {
		t.free, t.nodes.At(n).parent = t.nodes.At(n).parent, 0
		return n
	}
	t.last++
	t.nodes.Reach(t.last)
	if len(t.recent) < min(4*int(t.last+1), maxRecent) {
		t.recent = make([]int32, max(2*len(t.recent), 8))
	}
	return t.last
}

func (t *tree) release(n int32) { *t.nodes.At(n), t.free = node{parent: t.free}, n }

// spoil marks the sums above n as out of date.
func (t *tree) spoil(n int32) {
	if t.summed {
		for p := t.nodes.At(n).parent; t.nodes.At(p).fresh; p = t.nodes.At(p).parent {
			t.nodes.At(p).fresh = false
		}
	}
}

func (t *tree) sum(n int32) int64 {
	node := t.nodes.At(n)
	if node.key == 0 && !node.fresh {
		node.total, node.fresh, t.summed = t.sum(node.child[0])+t.sum(node.child[1]), true, true
	}
	return node.total
}

// upTo returns the quantity at keys up to and including key.
func (t *tree) upTo(key uint64) (total int64) {
	n := t.nearest(key)
	if n == 0 {
		return 0
	}
	found := t.nodes.At(n).key
	if found != key {
		n, _ = t.fork(key, n) // all of that subtree is on one side of key
	}
	if found <= key {
		total = t.sum(n)
	}
	for p := t.nodes.At(n).parent; p != 0; n, p = p, t.nodes.At(p).parent {
		if left := t.nodes.At(p).child[0]; left != n {
			total += t.sum(left)
		}
	}
	return total
}
