package spread

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

// line is a quote, an unquote or a fill in a [Log].
type line struct {
	number   int // its place in the order of adding
	quote    trading.Quote
	quantity trading.Quantity
	side     trading.Side
	kind     lineKind
}

type lineKind uint8

const (
	quoteLine lineKind = iota
	unquoteLine
	fillLine
)

func isFill(n dated[line]) bool    { return n.value.kind == fillLine }
func isNotFill(n dated[line]) bool { return !isFill(n) }

// fits reports whether q has the quantity that a fill takes.
func (n line) fits(q trading.Quote) bool {
	open := q.Ask.Quantity
	if n.side == trading.Buy {
		open = q.Bid.Quantity
	}
	return n.side.IsValid() && 0 < n.quantity && n.quantity <= open
}

// applyTo returns what the line leaves of q.
func (n line) applyTo(q trading.Quote) trading.Quote {
	if n.kind != fillLine {
		return n.quote
	}
	return q.After(trading.Trade{
		Quantity: n.quantity, Buyer: trading.Party{Quote: n.side == trading.Buy}, Seller: trading.Party{Quote: n.side == trading.Sell},
	})
}

// play returns what lines leave of q, or refuses the first that cannot be right.
func play(q trading.Quote, lines []dated[line]) (trading.Quote, error) {
	for _, d := range lines {
		n := d.value
		bid, ask := n.quote.Bid, n.quote.Ask
		switch {
		case n.kind == quoteLine && (bid.IsZero() || !ask.IsZero() && !bid.Price.Less(ask.Price)):
			return q, refuse(d.at, fmt.Sprintf("quote %s is crossed, or has no bid", n.quote))
		case n.kind == fillLine && !n.fits(q):
			return q, refuse(d.at, fmt.Sprintf("a fill to %s %d does not fit the quote %s", n.side, n.quantity, q))
		}
		q = n.applyTo(q)
	}
	return q, nil
}

// sessionQuotes is the quote that each instant of a session leaves, and the results of [Log.Ties].
type sessionQuotes struct {
	left          []dated[trading.Quote]
	assumed, kept []time.Time
}

// quotes settles the order within each instant of a session.
func (l *Log) quotes(session calendar.Session) (sessionQuotes, error) {
	// The day's lines outside the session, such as an unquote at the close, also show how it was added.
	day := calendar.DateOf(session.PreTrading)
	known := knownInstants(l.lines.during(day.At(0), day.AddDays(1).At(0)))
	var s sessionQuotes
	var standing trading.Quote
	for lines := range instants(l.lines.during(session.PreTrading, session.Close)) {
		at := lines[0].at
		if !l.delisted.IsZero() && at.After(l.delisted) &&
			slices.ContainsFunc(lines, func(n dated[line]) bool { return n.value.kind != unquoteLine }) {
			return sessionQuotes{}, refuse(at, "a quote or a fill comes after the delisting")
		}
		left, err := play(standing, lines)
		if slices.ContainsFunc(lines, isFill) && slices.ContainsFunc(lines, isNotFill) {
			ordered, ties := fillsFirst(standing, lines), &s.kept
			if err != nil || known[lines[0].value.number] != len(lines) {
				left, err = play(standing, ordered)
				ties = &s.assumed
			}
			if couldDiffer(ordered) {
				*ties = append(*ties, at)
			}
		}
		if err != nil {
			return sessionQuotes{}, err
		}
		standing, s.left = left, append(s.left, dated[trading.Quote]{at, left})
	}
	return s, nil
}

// instants yields each stretch of lines that have the same time.
func instants(lines []dated[line]) iter.Seq[[]dated[line]] {
	return func(yield func([]dated[line]) bool) {
		for start, end := 0, 0; start < len(lines); start = end {
			for end < len(lines) && lines[end].at.Equal(lines[start].at) {
				end++
			}
			if !yield(lines[start:end]) {
				return
			}
		}
	}
}

// knownInstants finds the stretches of a day's lines that have one time, and were added together after
// an earlier line and before a later one. It gives each one's length by the number of its first line.
// If the day could be one list of fills and one of quotes there are none, since those may fall in
// order of time by chance. It reorders day.
func knownInstants(day []dated[line]) map[int]int {
	slices.SortFunc(day, func(a, b dated[line]) int { return cmp.Compare(a.value.number, b.value.number) })
	turns := 0
	for i := 1; i < len(day); i++ {
		if isFill(day[i]) != isFill(day[i-1]) {
			turns++
		}
	}
	if turns < 2 {
		return nil
	}
	known, start := map[int]int{}, 0
	for lines := range instants(day) {
		at, end := lines[0].at, start+len(lines)
		if len(lines) > 1 && (start == 0 || day[start-1].at.Before(at)) && (end == len(day) || day[end].at.After(at)) {
			known[lines[0].value.number] = len(lines)
		}
		start = end
	}
	return known
}

// fillsFirst orders an instant's lines with each fill as early as it fits, starting from the quote q.
// The fills keep their own order, and so do the others. If any such order fits, this one does.
func fillsFirst(q trading.Quote, lines []dated[line]) []dated[line] {
	fills, quotes := slices.DeleteFunc(slices.Clone(lines), isNotFill), slices.DeleteFunc(slices.Clone(lines), isFill)
	ordered := make([]dated[line], 0, len(lines))
	for len(fills) > 0 && len(quotes) > 0 {
		next := &quotes
		if fills[0].value.fits(q) {
			next = &fills
		}
		n := (*next)[0]
		q, ordered, *next = n.value.applyTo(q), append(ordered, n), (*next)[1:]
	}
	return append(append(ordered, quotes...), fills...)
}

// couldDiffer reports whether another order than that of [fillsFirst] fits, and leaves another quote.
// Only the fills after the last quote bear on what is left, so it tries one more of them there.
func couldDiffer(ordered []dated[line]) bool {
	last := lastIndex(ordered, isNotFill)
	fill := lastIndex(ordered[:last], isFill)
	if fill < 0 || !ordered[fill].value.fits(ordered[last].value.quote) {
		return false
	}
	_, err := play(ordered[fill].value.applyTo(ordered[last].value.quote), ordered[last+1:])
	return err == nil
}

func lastIndex(lines []dated[line], is func(dated[line]) bool) int {
	for i, n := range slices.Backward(lines) {
		if is(n) {
			return i
		}
	}
	return -1
}
