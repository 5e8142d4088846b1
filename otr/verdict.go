package otr

import (
	"fmt"

	"github.com/hicert-go/hicert/trading"
)

// Verdict is how one member's day in one instrument stands against the limits.
type Verdict struct {
	Counts Counts `json:"counts"`
	Number Ratio  `json:"number"`
	Volume Ratio  `json:"volume"`
	// MinOrders is the fewest orders with which a ratio above its limit is a violation.
	MinOrders int64    `json:"minOrders"`
	Violation bool     `json:"violation"`
	Headroom  Headroom `json:"headroom"`
}

// Headroom is what a member can still send, with no further trade. While it keeps within both
// figures there is no violation. After a violation both are zero.
type Headroom struct {
	// Orders includes those that the minimum number still shelters. One more is a violation.
	Orders int64 `json:"orders"`
	// Volume is the pieces that the ratio by volume has room for. One more exceeds it, which is
	// a violation once there is the minimum number of orders.
	Volume int64 `json:"volume"`
}

// Judge returns the verdict on c (Trading Guide §8). With no trades it reckons with one trade of
// one lot. A lot below 1 is 1, a negative count is 0, and any role but the Specialist's is that
// of an order flow provider.
func (t Table) Judge(role trading.Role, lot trading.Quantity, c Counts) Verdict {
	row := t.Figures().OrderFlowProvider
	if role == trading.Specialist {
		row = t.Figures().Specialist
	}
	orders, volume, trades, traded := max(c.Orders, 0), max(c.Volume, 0), c.Trades, c.Traded
	if trades < 1 || traded < 1 {
		trades, traded = 1, int64(max(lot, 1))
	}
	v := Verdict{
		Counts: c, MinOrders: row.MinOrders,
		Number: Ratio{orders, trades, row.Number}, Volume: Ratio{volume, traded, row.Volume},
	}
	mostOrders := row.MinOrders - 1
	if !v.Volume.Exceeded() {
		mostOrders = max(mostOrders, v.Number.most())
	}
	if v.Violation = orders > mostOrders; !v.Violation {
		v.Headroom = Headroom{mostOrders - orders, max(v.Volume.most()-volume, 0)}
	}
	return v
}

// String prints each ratio and its limit, and then the headroom or "violation".
func (v Verdict) String() string {
	ratios := fmt.Sprintf("number %s of %d, volume %s of %d", v.Number, v.Number.Limit, v.Volume, v.Volume.Limit)
	if v.Violation {
		return ratios + ": violation"
	}
	return fmt.Sprintf("%s: room for %d orders and %d pieces", ratios, v.Headroom.Orders, v.Headroom.Volume)
}
