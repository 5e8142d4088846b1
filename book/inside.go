package book

import (
	"slices"

	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/trading"
)

// link is the clock of a book that is part of a market.
type link = inside.Link[Book, inside.BookControls[Notice, Option]]

// has reports whether the book must repeat a fault, because its market replays an old journal.
func (b *Book) has(fault revision.Fault) bool {
	l, inMarket := b.clock.(*link)
	return inMarket && l.Revision.Has(fault)
}

// controls is a book as its market sees it. The methods are those of inside.BookControls.
type controls Book

func (c *controls) Waiting(side trading.Side) bool { return *c.staging.waiting.of(side) > 0 }

func (c *controls) Halted() bool { return c.day.halted }

func (c *controls) Notice() *Notice {
	if c.notice == &noNotice {
		return nil
	}
	n := c.notice.Notice
	n.Ticks, n.Timing.Refreshes = slices.Clone(n.Ticks), slices.Clone(n.Timing.Refreshes)
	return &n
}

func (c *controls) GoDown(dropQuote bool) {
	b := (*Book)(c)
	b.look()
	b.day.down = true
	b.stopTrading()
	if dropQuote && b.quote.exists() {
		b.removeQuote(CauseOutage)
	}
}

func (c *controls) ComeBack() {
	b := (*Book)(c)
	b.look()
	b.day.down = false
	b.restartTrading()
}
