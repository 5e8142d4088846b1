package market

import "slices"

// walk is a long query, such as a snapshot or a report, that does not hold up trading. It takes a Part
// from each instrument, a few at a time, while the market goes on in between, and joins them into a
// Whole. All parts show the instant at which the walk began, because an instrument that is about to
// change is taken early, out of its turn.
type walk[Part, Whole any] struct {
	market   *Market
	listings []*listing
	take     func(*listing) Part
	join     func([]Part) (Whole, error)

	next  int // the place of the first listing that no step has reached
	steps [][]Part
	early map[*listing]Part
}

// preserver is a walk of any type.
type preserver interface {
	preserve(*listing)
	Cancel()
}

func startWalk[Part, Whole any](m *Market, take func(*listing) Part, join func([]Part) (Whole, error)) *walk[Part, Whole] {
	w := &walk[Part, Whole]{market: m, listings: m.listings, take: take, join: join, early: map[*listing]Part{}}
	m.walks = append(m.walks, w)
	return w
}

// frozen returns a market whose time and rules stay those of now, for a walk to take its parts by.
// It shares the listings, and must change nothing.
func (m *Market) frozen() *Market {
	frozen := *m
	return &frozen
}

// preserve lets each walk take its part of l, if it has not yet. Call it before l changes.
func (m *Market) preserve(l *listing) {
	for _, w := range m.walks {
		w.preserve(l)
	}
}

// preserveAll lets each walk take all the parts that it still lacks. Call it before the housekeeping at
// midnight, which may change any listing, and its place too.
func (m *Market) preserveAll() {
	for len(m.walks) > 0 {
		w := m.walks[0]
		for _, l := range m.listings {
			w.preserve(l)
		}
		w.Cancel()
	}
}

func (w *walk[Part, Whole]) preserve(l *listing) {
	if int(l.place) < w.next || int(l.place) >= len(w.listings) {
		return
	}
	if _, taken := w.early[l]; !taken {
		w.early[l] = w.take(l)
	}
}

// Step, Result and Cancel are those of inside.Walk.
func (w *walk[Part, Whole]) Step(n int) (done bool) {
	parts := make([]Part, min(n, len(w.listings)-w.next))
	for i := range parts {
		l := w.listings[w.next+i]
		if len(w.market.walks) > 1 {
			// Taking a part may move the book's clock on, so the older walks must have theirs first.
			w.market.preserve(l)
		}
		part, taken := w.early[l]
		if !taken {
			part = w.take(l)
		}
		parts[i] = part
		delete(w.early, l)
	}
	w.steps, w.next = append(w.steps, parts), w.next+len(parts)
	if w.next < len(w.listings) {
		return false
	}
	w.Cancel()
	return true
}

func (w *walk[Part, Whole]) Result() (Whole, error) {
	if len(w.steps) == 1 {
		return w.join(w.steps[0])
	}
	return w.join(slices.Concat(w.steps...))
}

func (w *walk[Part, Whole]) Cancel() {
	m := w.market
	m.walks = slices.DeleteFunc(m.walks, func(other preserver) bool { return other == preserver(w) })
	if len(m.walks) == 0 {
		m.walks = nil
	}
}

// atOnce takes a walk in one step.
func atOnce[Part, Whole any](w *walk[Part, Whole], err error) (whole Whole, _ error) {
	if err != nil {
		return whole, err
	}
	w.Step(len(w.listings))
	return w.Result()
}
