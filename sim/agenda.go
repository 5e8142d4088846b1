package sim

// agenda is a binary heap of things to do. Those due at one instant keep the order in which they
// were added, which is what makes a run repeatable.
type agenda[T any] struct {
	items []scheduled[T]
	added uint64
}

type scheduled[T any] struct {
	at    int64 // in Unix nanoseconds
	order uint64
	what  T
}

func (a *agenda[T]) before(i, j int) bool {
	x, y := &a.items[i], &a.items[j]
	return x.at < y.at || x.at == y.at && x.order < y.order
}

func (a *agenda[T]) add(at int64, what T) {
	a.added++
	a.items = append(a.items, scheduled[T]{at, a.added, what})
	for i := len(a.items) - 1; i > 0 && a.before(i, (i-1)/2); i = (i - 1) / 2 {
		a.items[i], a.items[(i-1)/2] = a.items[(i-1)/2], a.items[i]
	}
}

// next returns when the first item is due, or never.
func (a *agenda[T]) next() int64 {
	if len(a.items) == 0 {
		return never
	}
	return a.items[0].at
}

// take removes the first item.
func (a *agenda[T]) take() T {
	first, last := a.items[0].what, len(a.items)-1
	a.items[0], a.items[last] = a.items[last], scheduled[T]{}
	a.items = a.items[:last]
	for i := 0; ; {
		child := 2*i + 1
		if child+1 < last && a.before(child+1, child) {
			child++
		}
		if child >= last || !a.before(child, i) {
			return first
		}
		a.items[i], a.items[child] = a.items[child], a.items[i]
		i = child
	}
}

// line carries items one way between a desk and the venue. All take equally long, so they stay in
// order, and those sent at one instant travel as one parcel, with one entry on the agenda.
type line[T any] struct {
	parcels []parcel[T]
	spare   []T // the room of a parcel that has been dealt with
}

type parcel[T any] struct {
	arrives int64
	items   []T
}

// put adds a zero item to be filled in, and reports whether it starts a parcel.
func (l *line[T]) put(arrives int64) (item *T, first bool) {
	first = len(l.parcels) == 0 || l.parcels[len(l.parcels)-1].arrives != arrives
	if first {
		l.parcels, l.spare = append(l.parcels, parcel[T]{arrives, l.spare}), nil
	}
	items := &l.parcels[len(l.parcels)-1].items
	*items = append(*items, *new(T))
	return &(*items)[len(*items)-1], first
}

// take hands the oldest parcel to use, which may put more on the line.
func (l *line[T]) take(use func([]T)) {
	items := l.parcels[0].items
	l.parcels[0].items = nil
	if len(l.parcels) == 1 {
		l.parcels = l.parcels[:0] // which keeps its room
	} else {
		l.parcels = l.parcels[1:]
	}
	use(items)
	if cap(items) > cap(l.spare) {
		l.spare = items[:0]
	}
}
