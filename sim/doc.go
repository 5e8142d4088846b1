// Package sim plays a market on its own clock, as fast as the machine allows.
//
// A [Sim] is the venue. Each member joins it at a [Desk], which sends commands and hears what that
// member may see, after a [Latency] each way. A program can drive a desk with plain functions, or
// seat an [Agent] at it. Two agents are built in: [Robot] is a Specialist, and [Flow] is a crowd of
// clients that keeps the book from being empty. A [Blotter] is a member's own record of its orders
// and its position.
//
// The same seed and the same calls give the same events on every machine. Nothing here starts a
// goroutine or reads the wall clock, and no type is safe for concurrent use. The agents and the
// blotter need no Sim, so they also work beside a market that runs in real time.
package sim
