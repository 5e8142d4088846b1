package auction

import (
	"fmt"
	"slices"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
)

// Choices is what the issuer (Emittente) picks within the venue's [Ranges] (art. 63, 71).
type Choices struct {
	Rates Rates `json:"rates"`
	// Limits is those with which an observation period starts.
	Limits Limits `json:"limits"`
	// Widenings (ampliamenti) is the percentage points that the first widening adds to the limits,
	// then the second, up to the fifth. The last one given repeats, so one is enough.
	Widenings []Limits `json:"widenings"`
}

func (c Choices) check(f *faults.List, r Ranges) {
	c.Rates.check(f, r)
	f.Require(plan{}.from(1, c.Rates).isSound(), "Rates.Reference is below the liquidity threshold, six times Rates.Minimum (art. 63)")
	c.Limits.check(f, "Limits", r.Entry, r.Auction)
	if n := len(c.Widenings); n == 0 || n >= observationPeriods {
		f.Require(false, "Widenings must have from 1 to 5 steps")
		return
	}
	for i, w := range c.Widenings {
		w.check(f, fmt.Sprintf("Widenings[%d]", i), r.Widening, r.Widening)
	}
}

func (c Choices) clone() Choices {
	c.Widenings = slices.Clone(c.Widenings)
	return c
}

// widened returns the limits after so many widenings.
func (c Choices) widened(times int) Limits {
	l := c.Limits
	for i := range times {
		l = l.add(c.Widenings[min(i, len(c.Widenings)-1)])
	}
	return l
}

// Rates is the two thresholds that the issuer picks, as parts of the capitalisation (art. 63).
type Rates struct {
	Minimum price.Percent `json:"minimum"`
	// Reference must be at least the liquidity threshold, the sum of the six minimums.
	Reference price.Percent `json:"reference"`
}

func (c Rates) check(f *faults.List, r Ranges) {
	r.Minimum.require(f, "Rates.Minimum", c.Minimum)
	r.Reference.require(f, "Rates.Reference", c.Reference)
}
