package sim

import (
	"slices"
	"sort"
	"time"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Point is an instrument's fair price from a time on.
type Point struct {
	ISIN  trading.ISIN
	Time  time.Time
	Price price.Price
}

// Series returns a function for [Robot.Fair] that gives each instrument's latest point, or its first
// until then. The points may be in any order. An instrument with none is left to the random walk.
func Series(points ...Point) func(trading.ISIN, time.Time) price.Price {
	series := map[trading.ISIN][]Point{}
	for _, p := range points {
		series[p.ISIN] = append(series[p.ISIN], p)
	}
	for _, own := range series {
		slices.SortStableFunc(own, func(p, q Point) int { return p.Time.Compare(q.Time) })
	}
	return func(isin trading.ISIN, now time.Time) price.Price {
		own := series[isin]
		if len(own) == 0 {
			return price.Price{}
		}
		later := sort.Search(len(own), func(i int) bool { return own[i].Time.After(now) })
		return own[max(later-1, 0)].Price
	}
}
