package audit

import (
	"bytes"
	"slices"

	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// tie is one instrument's rows of one instant, in a queue for each log. Each log's own order is known, and
// that between the logs is not. So the next row is the one whose kind comes first, unless it cannot have
// happened before some row of another log.
type tie struct {
	queues    [][]row
	validated bool // whether an RFE has been validated in this instant
}

// lookahead bounds the search in each queue, so that a crowded instant takes linear time.
const lookahead = 64

func (a *auditor) breakTie(t *tie) {
	mattered := false
	for len(t.queues) > 0 {
		next := 0
		for i, q := range t.queues {
			if q[0].kind < t.queues[next][0].kind {
				next = i
			}
		}
		// The timers come first, since what a row needs depends on the day that it is in.
		if first := &t.queues[next][0]; len(t.queues) > 1 && first.listing != nil && a.reach(first) {
			a.advance(first.listing, first.at)
			if hidden := t.hiddenFill(next); hidden >= 0 {
				next = hidden
			}
			for hops := len(t.queues); hops > 0 && t.awaited(next) >= 0; hops-- {
				next = t.awaited(next)
			}
		}
		r := &t.queues[next][0]
		if r.kind == kindFill {
			mattered = mattered || t.find(next, func(other *row) bool {
				return len(r.id) == 0 && other.kind == kindQuote || other.kind == kindModify && sameOrder(r, other)
			}) >= 0
		}
		t.validated = t.validated || r.result.Outcome == rfe.Validated
		a.apply(r)
		t.queues[next] = t.queues[next][1:]
		t.queues = slices.DeleteFunc(t.queues, func(q []row) bool { return len(q) == 0 })
	}
	if mattered {
		a.report.Ties++
	}
}

// find returns a queue other than not that has a matching row, or -1.
func (t *tie) find(not int, matches func(*row) bool) int {
	for i, q := range t.queues {
		for j := 0; i != not && j < min(len(q), lookahead); j++ {
			if matches(&q[j]) {
				return i
			}
		}
	}
	return -1
}

// hiddenFill returns a queue with a fill of the quote that the first row of queue i would end, or -1. Such a
// fill may stand behind the modification that made it, whose kind comes after a quote's.
func (t *tie) hiddenFill(i int) int {
	r := &t.queues[i][0]
	if r.kind != kindQuote && r.kind != kindUnquote {
		return -1
	}
	standing := r.listing.monitor.Quote
	return t.find(i, func(other *row) bool {
		mayValidate := standing.RFE && !t.validated && fits(other, r.quote) // art. 15
		return other.kind == kindFill && len(other.id) == 0 && fits(other, standing) && !mayValidate
	})
}

// awaited returns a queue with a row that must come before the first of queue i, or -1.
func (t *tie) awaited(i int) int {
	q := t.queues[i]
	r := &q[0]
	// A trade needs both its parties.
	if len(q) > 1 && r.kind == kindFill && q[1].kind == kindFill && r.trade == q[1].trade && r.trade != 0 {
		return t.find(i, func(other *row) bool { return t.needs(r, other) || t.needs(&q[1], other) })
	}
	return t.find(i, func(other *row) bool { return t.needs(r, other) })
}

// needs reports whether r makes no sense as things stand, and other would put that right.
func (t *tie) needs(r, other *row) bool {
	l := r.listing
	o, live := l.order(r)
	standing := l.monitor.Quote
	switch {
	case r.kind == kindFill && len(r.id) == 0 && other.kind == kindQuote:
		return !fits(r, standing) && (fits(r, other.quote) || facing(standing, r.side).Quantity < r.quantity)
	case r.kind == kindFill && len(r.id) == 0:
		return standing.RFE && !t.validated && other.result.Outcome == rfe.Validated // art. 15
	case r.kind == kindFill:
		return (other.kind == kindOrder || other.kind == kindModify) && sameOrder(r, other) && (!live || !o.takes(r))
	case r.kind == kindModify || r.kind == kindCancel:
		return other.kind == kindOrder && sameOrder(r, other) && !live
	case r.kind == kindOrder:
		return (other.kind == kindFill || other.kind == kindCancel) && sameOrder(r, other) && live
	case r.kind == kindResume:
		return other.kind == kindSuspend && !l.suspended
	}
	return false
}

func sameOrder(r, other *row) bool { return r.member == other.member && bytes.Equal(r.id, other.id) }

// fits reports whether a fill can have been of a quote, which trades only at its own price (art. 15).
func fits(fill *row, q trading.Quote) bool {
	side := facing(q, fill.side)
	return side.Quantity >= fill.quantity && (fill.price.IsZero() || fill.price == side.Price)
}

// facing returns the side of a quote on which the Specialist buys, or sells.
func facing(q trading.Quote, side trading.Side) trading.QuoteSide {
	if side == trading.Buy {
		return q.Bid
	}
	return q.Ask
}
