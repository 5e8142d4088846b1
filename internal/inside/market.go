package inside

import "time"

// Engine is a market, a journal, or a host's wrapper around one.
type Engine interface{ Now() time.Time }

// Controls returns what a journal and a live market may do with the market in an engine. Package
// market sets it once, when the program starts. The result's further methods name that package's
// types, so its callers assert them.
var Controls func(Engine) Engine
