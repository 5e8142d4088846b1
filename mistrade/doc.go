// Package mistrade decides which trades are cancelled as errors (art. 22, Trading Guide §10).
//
// A [Request] names one instrument's trades, under one of three procedures:
//
//   - [Joint]: the counterparties agree, and all the trades are busted.
//   - [Unilateral]: one of them asks, for at most 5 trades within 2 minutes that come from one
//     manifest error. Only those too far from the theoretical price are busted.
//   - [ByVenue]: the venue busts what traded while one of its decisions was taking effect.
//
// A member's request must come within 2 hours of its earliest trade, and by 18:00 that day. If it
// names the member, that must be a party to each trade.
//
// [Rules.Check] says whether a request is admissible, and [Rules.Decide] gives a [Finding] for each
// trade. Both read the trades from a [Register], such as [Records] filled from a log, and change
// nothing.
//
// # Thresholds
//
// The theoretical price and the instrument's class pick a threshold from the [Table], and so the
// no-cancel range. A trade on the edge of the range stands.
//
//	             leverage            investment
//	up to 0.005  100% up, 50% down   100% up, 50% down
//	up to 3      40%                 20%
//	up to 70     10%                 7.5%
//	above        5%                  3.5%
//
// # The theoretical price
//
// The venue picks one of four methods: [Rules.FromTrades], [Rules.FromQuotes], [FromValuations] or
// [FromReferences]. Each gives an [Estimate], which lists the prices that it averaged. The texts
// give no count, weights or rounding, so those are this library's choice; a request may carry a
// price that was found in any other way.
package mistrade
