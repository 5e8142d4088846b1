// Package auction keeps the price limits and the reference price of a share that trades in the
// venue's periodic auctions (art. 63, 71 and 72 of the equity segment's rules). It has no book and
// no clock: a [Share] is told each auction's [Result] and the date.
//
// The idea is that a price which nobody trades at must be free to move. Orders and auction prices
// are held within [Limits] of the reference price, and turnover is measured against [Thresholds],
// which are parts of the market capitalisation. Too little turnover loosens the limits. Enough of
// it makes the average traded price the new reference, and all starts again.
//
// A share is in one of three phases:
//
//	Observation  six intermediate periods; after each the limits widen, stay or step back
//	Control      after a thin observation period: three periods of two months, at a price from
//	             the book or the issuer, with half the thresholds and limits that double
//	Extension    after a thin control period: the limits stay, for as long as it takes
//
// In all three, the auction that reaches the reference threshold opens a new observation period.
//
// Call [New] with the venue's [Terms] and the share's [Listing]. On an auction day, call
// [Share.Advance], check orders and the theoretical price against [Share.State], and pass the
// outcome to [Share.Record]. [Share.Events] tells each change and its [Cause]. Every command
// first catches up with its date, so the events are the same however often the date is moved.
//
// All comparisons are exact. The one figure rounded is an average that becomes the reference
// price: half-even, to eight decimals.
package auction
