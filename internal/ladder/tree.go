package ladder

import "math/bits"

// tree holds one side's price levels as the leaves of a crit-bit tree. That needs no balancing,
// is never deeper than a key has bits, and works for any tick table.
//
// Inner nodes cache the quantity below them, so that a FOK order can tell without a walk that the
// book is too thin. The sums are brought up to date only when asked for.
type tree struct {
	nodes            []node  // nodes[0] is unused
	recent           []int32 // a direct-mapped cache of leaves, which spares most descents
	root, best, free int32
	summed           bool // whether any inner node has ever been fresh
}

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

// level returns the leaf for key, which it adds if need be.
func (t *tree) level(key uint64) int32 {
	if len(t.recent) > 0 {
		if leaf := *t.cached(key); t.nodes[leaf].key == key {
			return leaf
		}
	}
	leaf := t.nearest(key)
	if leaf == 0 || t.nodes[leaf].key != key {
		leaf = t.insert(key, leaf)
	}
	*t.cached(key) = leaf
	return leaf
}

// nearest returns a leaf that shares the longest prefix with key, or 0 in an empty tree.
func (t *tree) nearest(key uint64) int32 {
	n := t.root
	for n != 0 && t.nodes[n].key == 0 {
		n = t.nodes[n].child[key>>(t.nodes[n].bit&63)&1]
	}
	return n
}

// fork returns the subtree from which key branches off, and the bit at which it does.
func (t *tree) fork(key uint64, nearest int32) (int32, uint8) {
	n, bit := nearest, uint8(bits.Len64(key^t.nodes[nearest].key)-1)
	for p := t.nodes[n].parent; p != 0 && t.nodes[p].bit < bit; p = t.nodes[n].parent {
		n = p
	}
	return n, bit
}

func (t *tree) insert(key uint64, nearest int32) int32 {
	leaf := t.allocate()
	t.nodes[leaf].key = key
	if nearest == 0 {
		t.root, t.best = leaf, leaf
		return leaf
	}
	sibling, bit := t.fork(key, nearest)
	inner, side := t.allocate(), key>>bit&1
	t.replace(sibling, inner)
	n := &t.nodes[inner]
	n.bit, n.child[side], n.child[1-side] = bit, leaf, sibling
	t.nodes[leaf].parent, t.nodes[sibling].parent = inner, inner
	t.spoil(inner)
	if key < t.nodes[t.best].key {
		t.best = leaf
	}
	return leaf
}

func (t *tree) remove(leaf int32) {
	if t.best == leaf {
		t.best = t.next(leaf)
	}
	if p := t.nodes[leaf].parent; p == 0 {
		t.root = 0
	} else {
		t.replace(p, t.nodes[p].child[0]^t.nodes[p].child[1]^leaf)
		t.release(p)
	}
	t.release(leaf)
}

// replace hangs n where old was.
func (t *tree) replace(old, n int32) {
	p := t.nodes[old].parent
	t.nodes[n].parent = p
	switch child := &t.nodes[p].child; {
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
	p := t.nodes[n].parent
	for ; p != 0 && t.nodes[p].child[1] == n; p = t.nodes[n].parent {
		n = p
	}
	if p == 0 {
		return 0
	}
	for n = t.nodes[p].child[1]; t.nodes[n].key == 0; {
		n = t.nodes[n].child[0]
	}
	return n
}

func (t *tree) allocate() int32 {
	if n := t.free; n != 0 {
		t.free, t.nodes[n].parent = t.nodes[n].parent, 0
		return n
	}
	if t.nodes == nil {
		t.nodes = make([]node, 1, 2)
	}
	t.nodes = append(t.nodes, node{})
	if len(t.recent) < 4*len(t.nodes) {
		t.recent = make([]int32, max(2*len(t.recent), 8))
	}
	return int32(len(t.nodes) - 1)
}

func (t *tree) release(n int32) { t.nodes[n], t.free = node{parent: t.free}, n }

// spoil marks the sums above n as out of date.
func (t *tree) spoil(n int32) {
	if t.summed {
		for p := t.nodes[n].parent; t.nodes[p].fresh; p = t.nodes[p].parent {
			t.nodes[p].fresh = false
		}
	}
}

func (t *tree) sum(n int32) int64 {
	node := &t.nodes[n]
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
	found := t.nodes[n].key
	if found != key {
		n, _ = t.fork(key, n) // all of that subtree is on one side of key
	}
	if found <= key {
		total = t.sum(n)
	}
	for p := t.nodes[n].parent; p != 0; n, p = p, t.nodes[p].parent {
		if left := t.nodes[p].child[0]; left != n {
			total += t.sum(left)
		}
	}
	return total
}
