package book

import (
	"slices"

	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/trading"
)

// link is the clock of a book that is part of a market.
type link = inside.Link[Book, inside.BookControls[Notice, Option]]

// controls is a book as its market sees it. The methods are those of inside.BookControls.
type controls Book

func (c *controls) Waiting(side trading.Side) bool { return *c.staging.waiting.of(side) > 0 }

func (c *controls) Notice() *Notice {
	if c.notice == &noNotice {
		return nil
	}
	n := c.notice.Notice
	n.Ticks, n.Timing.Refreshes = slices.Clone(n.Ticks), slices.Clone(n.Timing.Refreshes)
	return &n
}
