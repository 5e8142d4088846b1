package sheet

import "fmt"

// way is one of two ways to write something, or a set of them.
type way uint8

const (
	point, comma         way = 1, 2 // as the decimal mark
	dayFirst, monthFirst way = 1, 2
	both                 way = 3
)

func (w way) other() way { return both &^ w }

// habit is what a file has shown of the way in which it writes something.
type habit struct {
	seen   way // in cells that have one reading
	chosen way // for a cell that had two readings
	line   int // of the first such cell
}

// note records a cell that can be read only in one way, or in either if w is 0. It objects if an earlier cell
// was read in the other.
func (h *habit) note(w way) error {
	h.seen |= w
	if w != 0 && h.chosen == w.other() {
		return fmt.Errorf("is written the other way from how line %d was read, so that line %w", h.line, ErrAmbiguous)
	}
	return nil
}

// choose returns the way to read a cell that has two readings, or 0 if the file does not say. The fallback is for
// a file whose cells show nothing.
func (r *Reader) choose(h *habit, fallback func() way) way {
	if h.seen == 0 || h.chosen == 0 {
		r.scout()
	}
	w := h.seen
	if w == 0 {
		w = fallback()
	}
	if w == 0 || w == both || h.chosen == w.other() {
		return 0
	}
	if h.chosen == 0 {
		h.chosen, h.line = w, r.line
	}
	return w
}

// scout searches this row and those ahead for evidence. It waits until half of its last search has been read, so
// that a file full of ambiguous cells still takes linear time.
func (r *Reader) scout() {
	r.observe(&r.row)
	if r.scouted-r.in.offset() > Lookahead/2 {
		return
	}
	if r.in.err == nil {
		// The buffer is a new one, as the caller may hold cells of this row.
		r.in.refill(make([]byte, Lookahead+wholeRow))
	}
	r.scouted = r.in.offset() + Lookahead
	ahead := row{delimiter: r.row.delimiter, charset: r.row.charset}
	for text := r.in.buf[r.in.pos:]; len(text) > 0; {
		size, err := ahead.split(text)
		if err != nil || !ahead.ended && !isEnd(r.in.err) {
			return
		}
		r.observe(&ahead)
		text = text[size:]
	}
}

func (r *Reader) observe(w *row) {
	for col, column := range r.columns {
		text := w.cell(r.places[col])
		switch {
		case len(text) == 0:
		case column.Kind == Number:
			n, ok := parseNumber(text)
			if ok && !n.doubtful {
				r.marks.seen |= n.mark
			}
		case column.Kind == Dated:
			if d, _, err := parseDate(text); err == nil {
				r.orders.seen |= d.order
			}
		}
	}
}
