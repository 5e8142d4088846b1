package book

import (
	"cmp"
	"slices"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/rfe"
)

// An RFE ends in up to three steps, which follow the paragraphs of art. 15 i and ii:
//
//  1. After a validation, the orders trade with the quote, and with what else is on display.
//  2. Orders that still cross trade with each other, within the quote's prices.
//  3. The orders that are left enter the book.

// validated ends an RFE that the Specialist has answered in time. The quote is now firm, so all three
// steps run (art. 15 ii).
func (b *Book) validated() {
	b.closeRFE(rfe.Validated)
	p, staged := pass{within: b.quoteRange()}, b.unstage()
	b.matchWithQuote(&p, staged)
	b.release(&p, staged)
	b.publishLevels()
}

// missValidation follows an RFE that timed out, or in which the Specialist removed its quote. The quote
// goes, but orders may still trade with each other within its last prices (art. 15 i).
func (b *Book) missValidation(cause Cause) {
	p := pass{within: b.quoteRange(), missed: true}
	b.removeQuote(cause)
	b.release(&p, b.unstage())
}

// release runs steps 2 and 3, which let the staged orders go. Only the close and a delisting end an RFE
// without them, since they cancel every order.
func (b *Book) release(p *pass, staged []*ladder.Entry) {
	b.matchEachOther(p, staged)
	b.enterBook(staged)
}

// unstage empties the staging area, and returns its orders by time priority.
func (b *Book) unstage() []*ladder.Entry {
	room := b.staging.room()
	room.staged = b.orders.Unstage(room.staged[:0])
	slices.SortFunc(room.staged, ladder.ByTime)
	return room.staged
}

// matchWithQuote is step 1. The takers are the orders that may now trade, and each in its turn matches
// against what is on display. A breach of Limit 2 suspends trading, and so ends the turns.
func (b *Book) matchWithQuote(p *pass, staged []*ladder.Entry) {
	takers := b.takers(staged)
	b.showEarlierOrders(staged)
	b.sortByTurn(takers)
	for _, taker := range takers {
		if taker.Open > 0 && b.phase == calendar.Continuous {
			b.take(p, taker)
		}
	}
	b.staging.recycle(takers)
}

// takers returns the staged orders, and the resting ones that the validated quote has moved onto.
func (b *Book) takers(staged []*ladder.Entry) []*ladder.Entry {
	takers := b.staging.room().scratch[:0]
	takers = append(takers, staged...)
	for _, side := range bothSides {
		for o := b.orders.Best(side); o != nil && b.quote.reachedBy(o); o = b.orders.Next(o) {
			takers = append(takers, o)
		}
	}
	return takers
}

// showEarlierOrders puts the staged orders from before the RFE back on display, where they compete with
// the quote by price and time (art. 15 ii).
func (b *Book) showEarlierOrders(staged []*ladder.Entry) {
	for _, o := range staged {
		if b.staging.fromBefore(o) {
			o.Staged = false
			b.orders.Show(o)
		}
	}
}

// turn is when a taker may match in step 1. Art. 15 ii does not say which order goes first when there
// are takers on both sides, so this sequence is the library's choice.
type turn int

const (
	firstSide turn = iota // the side that has the oldest taker
	otherSide
	afterQuote // takers of the first side that must let the quote trade before them
)

// sortByTurn puts the takers in the order of their turns, and each turn in price-time order.
func (b *Book) sortByTurn(takers []*ladder.Entry) {
	if len(takers) < 2 {
		return
	}
	first := slices.MinFunc(takers, ladder.ByTime).Side
	turnOf := func(taker *ladder.Entry) turn {
		switch {
		case taker.Side != first:
			return otherSide
		case b.queuesBehindQuote(taker):
			return afterQuote
		}
		return firstSide
	}
	slices.SortFunc(takers, func(x, y *ladder.Entry) int {
		if turnOf(x) != turnOf(y) {
			return cmp.Compare(turnOf(x), turnOf(y))
		}
		return ladder.ByPriceTime(x, y)
	})
}

// queuesBehindQuote reports whether o has the same side and price as the quote, and a later time. The
// quote keeps its priority over such an order, even at a new price (art. 15 ii). But the quote is not a
// taker: it trades only when the takers of the other side have their turn. So o has to wait until they
// have had it.
func (b *Book) queuesBehindQuote(o *ladder.Entry) bool {
	if b.has(revision.OrderPassesQuote) {
		return false
	}
	own := b.quote.side(o.Side)
	return own.Open > 0 && own.Price == o.Price && ladder.ByTime(own, o) < 0
}

// matchEachOther is step 2. The staged orders go on display, and whatever then crosses trades, unless
// trading has been suspended. FOK orders are kept in lists of their own, because on display they could
// be filled in part (Trading Guide §3).
func (b *Book) matchEachOther(p *pass, staged []*ladder.Entry) {
	foks := b.staging.room().scratch[:0]
	for _, side := range bothSides {
		start := len(foks)
		for _, o := range staged {
			if o.Side == side && o.Open > 0 && validity(o) == FOK {
				foks = append(foks, o)
			}
		}
		*p.foks.of(side) = sortedByPriceTime(foks[start:])
	}
	for _, o := range staged {
		if o.Open > 0 && !o.Shown() && validity(o) != FOK {
			b.orders.Show(o)
		}
	}
	b.uncross(p)
	b.staging.recycle(foks)
}

func sortedByPriceTime(orders []*ladder.Entry) []*ladder.Entry {
	if len(orders) > 1 {
		slices.SortFunc(orders, ladder.ByPriceTime)
	}
	return orders
}

// enterBook is step 3. What is left of IOC and FOK orders is cancelled, and the other orders stay
// with their priority.
func (b *Book) enterBook(staged []*ladder.Entry) {
	for _, o := range staged {
		o.Staged = false
		b.cancelImmediate(o)
	}
	clear(staged)
}

// lists holds the slices that the end of an RFE and an expiry work in. They are kept from one use to the
// next to spare allocations.
type lists struct{ staged, scratch []*ladder.Entry }

func (s *staging) room() *lists {
	if s.lists == nil {
		s.lists = new(lists)
	}
	return s.lists
}

// recycle keeps a list's room for the next use, without the orders that it pointed to.
func (s *staging) recycle(list []*ladder.Entry) {
	clear(list)
	s.lists.scratch = list
}
