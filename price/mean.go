package price

import "github.com/cockroachdb/apd/v3"

// Mean is a weighted average of prices, exact until [Mean.Round]. The zero value is empty. Do
// not copy one that is in use.
type Mean struct{ sum, weight apd.BigInt }

// Add counts p so many times.
func (m *Mean) Add(p Price, weight uint64) {
	var w, term apd.BigInt
	w.SetUint64(weight)
	term.SetInt64(p.units)
	m.sum.Add(&m.sum, term.Mul(&term, &w))
	m.weight.Add(&m.weight, &w)
}

// Round returns the mean, rounded half-even to so many decimals, from 0 to 8. It reports false
// if the mean is empty, or rounds to beyond [Max].
func (m *Mean) Round(decimals int) (Price, bool) {
	if m.weight.Sign() == 0 {
		return Price{}, false
	}
	var unit, divisor, mean, rest apd.BigInt
	unit.SetInt64(step(decimals))
	divisor.Mul(&m.weight, &unit)
	mean.QuoRem(mean.Abs(&m.sum), &divisor, &rest)
	if apd.RoundHalfEven.ShouldAddOne(&mean, false, rest.Add(&rest, &rest).Cmp(&divisor)) {
		mean.Add(&mean, apd.NewBigInt(1))
	}
	unit.SetInt64(step(decimals) * int64(m.sum.Sign()))
	if !mean.Mul(&mean, &unit).IsInt64() {
		return Price{}, false
	}
	return Price{mean.Int64()}, true
}
