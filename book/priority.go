package book

import (
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/trading"
)

// A rank is a place in time priority, and the lower goes first (art. 15 a). A quote that changes
// in answer to an RFE does not go to the back: it ranks between the orders from before the RFE and
// those that came during it (art. 15 ii). So new ranks are even numbers, which leaves a free place
// between any two for such a quote to take.

func (b *Book) nextRank() uint64 {
	b.rank += 2
	return b.rank
}

func justAhead(rank uint64) uint64  { return rank - 1 }
func justBehind(rank uint64) uint64 { return rank + 1 }
func isFreePlace(rank uint64) bool  { return rank%2 == 1 }

func byTime(x, y *ladder.Entry) (earlier, later *ladder.Entry) {
	if x.Rank < y.Rank {
		return x, y
	}
	return y, x
}

var bothSides = [...]trading.Side{trading.Buy, trading.Sell}

// bySide is one value for buying and one for selling.
type bySide[T any] [2]T

// of returns the value for a side. Buy and Sell are consecutive numbers, so the remainder tells them
// apart, and spares a bounds check.
func (s *bySide[T]) of(side trading.Side) *T { return &s[side%2] }
