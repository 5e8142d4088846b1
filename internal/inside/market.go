package inside

import "time"

// Engine is a market, a journal, or a host's wrapper around one.
type Engine interface{ Now() time.Time }

// Controls returns what a journal and a live market may do with the market in an engine. Package
// market sets it once, when the program starts. The result's further methods name that package's
// types, so its callers assert them.
var Controls func(Engine) Engine

// Walk is a query over every instrument, as of its start, that is taken in steps while the market goes on.
type Walk[T any] interface {
	// Step takes up to n more instruments, and reports whether that was the last.
	Step(n int) (done bool)
	// Result follows the last step. It does not touch the market, so any goroutine may call it.
	Result() (T, error)
	// Cancel gives up a walk before its last step.
	Cancel()
}
