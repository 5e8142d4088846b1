package otr

import (
	"fmt"
	"math"

	"github.com/hicert-go/hicert/trading"
)

// Counts is what one member did in one instrument on one day. The zero value is empty. A
// negative quantity counts as none, and a sum stops at the highest int64.
type Counts struct {
	Orders int64 `json:"orders"`
	Volume int64 `json:"volume"` // the pieces in those orders
	Trades int64 `json:"trades"`
	Traded int64 `json:"traded"` // the pieces in those trades
}

func plus(sum int64, n trading.Quantity) int64 {
	if total := sum + int64(max(n, 0)); total >= sum {
		return total
	}
	return math.MaxInt64
}

func minus(sum int64, n trading.Quantity) int64 { return max(max(sum, 0)-int64(max(n, 0)), 0) }

// Enter counts a new order.
func (c *Counts) Enter(quantity trading.Quantity) {
	c.Orders, c.Volume = plus(c.Orders, 1), plus(c.Volume, quantity)
}

// Cancel counts a member's cancellation, or that of what an IOC or a FOK order left open.
func (c *Counts) Cancel(open trading.Quantity) { c.Enter(open) }

// Modify counts a modification, which is a cancellation and a new order.
func (c *Counts) Modify(oldOpen, newOpen trading.Quantity) {
	c.Cancel(oldOpen)
	c.Enter(newOpen)
}

// Quote counts a quote that replaces old, which is what trades have left of the one before: see
// [trading.Quote.After]. An absent side counts nothing.
func (c *Counts) Quote(old, next trading.Quote) {
	c.sides(old)
	c.sides(next)
}

// Unquote counts the Specialist's removal of what is left of its quote.
func (c *Counts) Unquote(left trading.Quote) { c.sides(left) }

func (c *Counts) sides(q trading.Quote) {
	if !q.Bid.IsZero() {
		c.Enter(q.Bid.Quantity)
	}
	if !q.Ask.IsZero() {
		c.Enter(q.Ask.Quantity)
	}
}

// Trade counts a trade. Call it once for a trade of the member with itself.
func (c *Counts) Trade(quantity trading.Quantity) {
	c.Trades, c.Traded = plus(c.Trades, 1), plus(c.Traded, quantity)
}

// Bust takes back a [Counts.Trade]. It leaves no count below zero.
func (c *Counts) Bust(quantity trading.Quantity) {
	c.Trades, c.Traded = minus(c.Trades, 1), minus(c.Traded, quantity)
}

// String prints c as "orders=5 volume=300 trades=1 traded=80".
func (c Counts) String() string {
	return fmt.Sprintf("orders=%d volume=%d trades=%d traded=%d", c.Orders, c.Volume, c.Trades, c.Traded)
}
