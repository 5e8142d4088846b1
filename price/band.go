package price

import "math"

// Band is the prices from Low to High, both included.
type Band struct {
	Low  Price `json:"low"`
	High Price `json:"high"`
}

// Around returns the prices at most down below centre and at most up above it. An edge that
// falls between two prices moves inwards, so [Band.Contains] agrees with exact arithmetic. Low
// stops at 0 and High at [Max].
func Around(centre Price, down, up Percent) Band {
	middle := max(centre.units, 0)
	return Band{
		Low:  Price{max(middle-down.Of(centre).units, 0)},
		High: Price{middle + min(up.Of(centre).units, math.MaxInt64-middle)},
	}
}

// Contains reports whether p is in the band.
func (b Band) Contains(p Price) bool { return b.Low.units <= p.units && p.units <= b.High.units }

// Clamp returns the price in the band that is nearest to p.
func (b Band) Clamp(p Price) Price { return Price{min(max(p.units, b.Low.units), b.High.units)} }

// String prints the band as "1.95 to 2.05", or as "1.95 and above" if it reaches [Max].
func (b Band) String() string {
	if b.High == Max() {
		return b.Low.String() + " and above"
	}
	return b.Low.String() + " to " + b.High.String()
}
