package book

import (
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/trading"
)

// A rank is a place in time priority, and the lower goes first (art. 15). Ranks are given out in
// even numbers. That leaves a free place between any two, for a validated quote to take.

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

func (s *bySide[T]) of(side trading.Side) *T { return &s[side%2] }
