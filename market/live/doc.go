// Package live runs a market in real time, for many goroutines.
//
// Commands take turns, and timers fire by themselves, so that an RFE times out with nobody
// calling. Events go to every [Subscription], which says what happens to a reader that falls behind.
// Matching never waits for a reader.
//
// By default the engine is shielded from a clock that steps: see [Config]. An open RFE is timed in
// real time, and is aborted, not missed, if the market has to follow a jump. A panic in a rule of the
// host's own stops the market, and not the process.
package live
