// Package cluster replicates a market on hashicorp/raft, so that it outlives a machine.
//
// A [Node] reads as a [live.Market] does. The leader stamps each batch of commands with its time, and
// answers once most nodes have the batch on disk. A follower refuses commands with a [*NotLeaderError].
// After [ErrUnknownOutcome], send the command again under its key: see [market.Keyed].
//
// Queries and subscriptions work on any node. They show only what is committed, but may be stale, even on
// a node that takes itself for the leader. One that follows an answered command on the same node sees all
// that was acknowledged before that command, and [market.Wait] will do for the command.
//
// No replica reads its own clock. Each change of leader is booked as a [market.Outage], so an open RFE is
// aborted and not missed (art. 15), and the Specialist does not owe the time (art. 9).
//
// A node stops, and [Node.Err] says why, if its events differ from the leader's ([journal.ErrDiverged]),
// if it has other rules ([market.ErrRules]), or if it is too old for the log ([market.ErrVersion]).
package cluster
