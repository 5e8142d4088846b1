package otr

import (
	"encoding/json"
	"math"
	"math/bits"

	"github.com/cockroachdb/apd/v3"
)

// Ratio is Ordered / Executed − 1, with its limit. It is kept as a fraction, so it is exact. A
// negative figure counts as 0, and Executed as at least 1.
type Ratio struct {
	Ordered  int64 `json:"ordered"`
	Executed int64 `json:"executed"`
	Limit    int64 `json:"limit"`
}

// Exceeded reports whether the ratio is strictly above its limit.
func (r Ratio) Exceeded() bool { return r.Ordered > r.most() }

// most returns the highest Ordered that is within the limit.
func (r Ratio) most() int64 {
	hi, lo := bits.Mul64(uint64(max(r.Limit, 0))+1, uint64(max(r.Executed, 1)))
	if hi != 0 {
		return math.MaxInt64
	}
	return int64(min(lo, math.MaxInt64))
}

// Decimal returns the ratio rounded up to two decimals, so that one which exceeds its limit never
// reads as equal to it.
func (r Ratio) Decimal() *apd.Decimal {
	executed, hundred := apd.NewBigInt(max(r.Executed, 1)), apd.NewBigInt(100)
	n := apd.NewBigInt(max(r.Ordered, 0))
	n.Mul(n, hundred).Add(n, executed).Sub(n, apd.NewBigInt(1)).Quo(n, executed)
	return apd.NewWithBigInt(n.Sub(n, hundred), -2)
}

// String prints [Ratio.Decimal].
func (r Ratio) String() string { return r.Decimal().Text('f') }

// MarshalJSON returns the fields, and the text of [Ratio.String] as "value".
func (r Ratio) MarshalJSON() ([]byte, error) {
	type fields Ratio
	return json.Marshal(struct {
		Value string `json:"value"`
		fields
	}{r.String(), fields(r)})
}
