// Package market is a whole venue: many books behind one API and one clock, with surveillance,
// a register of trades, and one numbered stream of events.
//
// Every [Command] is a plain value, given to [Market.Apply]. A refused command changes nothing,
// though the timers that were due have fired, and a [Keyed] one has used its key. All that happens,
// timers included, comes out of [Market.Events]. The same commands at the same times give the same
// events on every machine, so a host can put a market behind a log or a consensus library: send
// each [Record], set a manual clock to its time, and apply it.
//
// As it runs, a market keeps each Specialist's presence and RFE figures and each member's
// order-to-trade counts, for [Market.Report]. It keeps each trade until the end of its
// settlement day, for mistrades, knock-outs and [Market.Instructions].
//
// [book.Event.Public] turns the events into a public feed, from which a [Subscriber] rebuilds
// the displayed books. [Market.Snapshot] can be taken between any two commands, during an RFE too,
// and [Restore] goes on from it.
//
// A market has no goroutine and is not safe for concurrent use. Package journal makes one
// durable, and package live runs one on the wall clock for many goroutines.
package market
