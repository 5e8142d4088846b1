// Package hicert is the map of a library for the rules of Hi-Cert, the segment of the Italian
// venue Hi-MTF where certificates and covered warrants trade. It is an independent implementation
// of the rules of April 2022, not the venue's own. This package has no code.
//
// Hi-Cert is a price-time order book in which each instrument has one Specialist. Orders trade
// only inside that Specialist's quote, and the Specialist may ask for 600 ms to confirm a price
// before being hit: the Request for Execution (RFE).
//
// To simulate a day, start at package sim or at docs/tutorial.md. To load instruments from a CSV
// file, use ReadInstruments in package trading.
//
// "Art." is Book 2 of the market rules, and "§" the Trading Guide, whose Italian text prevails. Its
// revision of April 2024 lowers the order-to-trade limits: see ItalianAlternative in package otr.
// The terms are explained in docs/glossary.md.
//
//	art. 2, 3, 13, 16; §1      trading      instruments, members, quotes, trades, refusals
//	art. 12, 20; §4            calendar     clocks, Rome time, business days, hours, maturity
//	art. 16; §4                ticks        which prices there are
//	art. 16 to 19; §2, §6, §7  limits       Limit 1 and 2, sizes, the reference price
//	art. 15, 23                rfe          the Request for Execution, and its figures
//	art. 12 to 19; §3          book         one instrument's matching
//	art. 8, 9; §5, §6          spread       the Specialist's obligations, and presence
//	§8, §9                     otr          order-to-trade ratios, transactional capacity
//	art. 22; §10               mistrade     cancelling trades made in error
//	art. 2, 4 to 7, 10, 11     admission    applying to list an instrument
//	art. 20, 21, 24, 25        market       many books, surveillance, settlement, snapshots
//
// Beside the rules:
//
//	price           exact prices and percentages
//	sim             a market on its own clock, a robot Specialist, a crowd and a blotter
//	audit           presence, order-to-trade ratios and RFE figures from a firm's own logs
//	market/journal  recording commands, and recovery after a crash
//	market/live     a market for many goroutines, on the wall clock
//	hicerttest      generators, an auditor and a conformance test for any engine
//
// In modules of their own:
//
//	cluster  a market replicated on raft
//	venue    a test venue for any FIX engine
//
// The venue's other segments, by their own articles:
//
//	art. 20, 21      spread/maker        market makers' obligations, and their presence
//	art. 20          spread/quotedriven  the figures on Quote Driven
//	art. 20          spread/orderdriven  the figures on Order Driven
//	art. 56; 88      limits/breaker      their circuit breaker
//	art. 63, 71, 72  limits/auction      the equity auction's limits and thresholds
package hicert
