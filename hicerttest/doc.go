// Package hicerttest tests a Hi-Cert matching engine, yours or this library's, against the rules.
//
// Put an engine behind the three methods of [Engine], and make one call:
//
//	if err := hicerttest.TestEngine(newEngine, hicerttest.Config{}); err != nil {
//		t.Fatal(err)
//	}
//
// That tries each cell of the Trading Guide's tables, plays random days on the engine, audits each
// step, and compares it with a plain reference engine. A failure is shrunk to a few commands, and
// prints as a scenario that "hicert run" replays. It says whether the engine breaches the texts,
// or only differs with a choice of this library, which the [Config] can allow.
//
// The parts also work alone. [Instruments], [Prices], [Orders], [Quotes] and [Scripts] are
// generators for pgregory.net/rapid. An [Auditor] checks any stream of commands and events
// against each named [Invariant]. [NewReference] is the reference engine, and [NewBook] the
// library's own. All of them assume the default rules.
package hicerttest
