package floor

import (
	"slices"
	"sync"
	"time"
)

// A run fills the book, goes on for WarmUp commands, and then times Timed more.
const (
	WarmUp = 1_000_000
	Timed  = 1_000_000
)

// Fills sums up the fills of resting orders. Two engines did the same work if theirs are equal.
type Fills struct{ Count, Hash uint64 }

// Add takes in one fill.
func (f *Fills) Add(id, quantity uint64) {
	f.Count++
	f.Hash = (f.Hash ^ (id<<16 | quantity)) * 1099511628211
}

// Run plays commands on the floor, and times the last so many.
func Run(resting int, commands []Command, timed int) (elapsed time.Duration, fills Fills) {
	b := NewBook(resting, func(id uint64, qty int32, _ bool) { fills.Add(id, uint64(qty)) })
	untimed := len(commands) - timed
	for i := range untimed {
		b.Apply(&commands[i])
	}
	start := time.Now()
	for i := untimed; i < len(commands); i++ {
		b.Apply(&commands[i])
	}
	return time.Since(start), fills
}

var small = sync.OnceValue(func() []Command { return Stream(1000, WarmUp+Timed) })

// Unit measures the floor's nanoseconds per command with 1,000 resting orders, now.
func Unit() float64 {
	var times [3]time.Duration
	for i := range times {
		times[i], _ = Run(1000, small(), Timed)
	}
	slices.Sort(times[:])
	return float64(times[1]) / Timed
}
