package sim

import (
	"hash/fnv"
	"math"
	"math/bits"
	"math/rand/v2"
	"time"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// chance is a stream of random numbers. Each member has its own in each instrument, so that adding
// one to a simulation leaves the others' luck as it was.
type chance struct{ rand.PCG }

func newChance(seat Seat, isin trading.ISIN, purpose string) (c chance) {
	name := fnv.New64a()
	_, _ = name.Write([]byte(isin.String() + purpose + string(seat.Member))) // a hash cannot fail
	c.Seed(seat.Seed, name.Sum64())
	return c
}

// below returns a number from 0 to n-1, or 0 if there is none.
func (c *chance) below(n int64) int64 {
	high, _ := bits.Mul64(c.Uint64(), uint64(max(n, 0)))
	return int64(high)
}

// session is the length of the standard trading day, over which a volatility is stated.
const session = 8*time.Hour + 25*time.Minute

// stride returns the standard deviation of one step of a random walk, as a fraction of its value.
func stride(volatility price.Percent, step time.Duration) float64 {
	daily := float64(volatility.Of(price.FromUnits(1e8)).Units()) / 1e8
	return min(daily*math.Sqrt(float64(step)/float64(session)), 0.25)
}

// walk moves a value by one step. The sum of four even draws is near enough to a normal one, and unlike
// a logarithm it comes out the same on every processor. So do the products: a conversion around each
// keeps the compiler from fusing it with the next operation.
func (c *chance) walk(value price.Price, stride float64) price.Price {
	const mean, deviation = 2 * 65535, 37837.2 // of such a sum of 16-bit draws
	r := c.Uint64()
	z := float64(int64(r&0xffff+r>>16&0xffff+r>>32&0xffff+r>>48)-mean) / deviation
	move := int64(math.Round(float64(float64(value.Units()) * float64(stride*z))))
	return price.FromUnits(value.Units() + min(move, math.MaxInt64-value.Units()))
}
