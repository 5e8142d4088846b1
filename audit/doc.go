// Package audit gives verdicts from a firm's own logs: whether a Specialist met its presence (art. 8),
// how near each member came to the order-to-trade limits (Trading Guide §8), and how the RFE was used
// (art. 23). It has no matching engine, and judges what the log says happened.
//
// [Run] reads the logs and returns a [Report], which can be written as text, CSV or HTML, or given to
// [encoding/json]. A [Writer] makes such a log from a market's events, so that a simulation can be audited
// too. The command "hicert audit" is Run with files.
//
// # The log
//
// A log is a table with a row for each thing that the venue accepted or did, in order of time. It may be
// saved as [trading.ReadInstruments] allows. Every row has a time, in Rome unless it has an offset, an
// isin and an event. The event says which other columns count:
//
//	order      member, order, side, quantity, price: order is the member's own text
//	modify     member, order, quantity (the new total, fills included), price
//	cancel     member, order, detail: the cause, of which requested, ioc and fok count for the OTR
//	fill       member, order (none for the quote), side, quantity, price, trade: one party's side
//	bust       trade
//	quote      member, bid_quantity, bid_price, ask_quantity, ask_price, detail: rfe if it is flagged
//	unquote    member, detail: the cause, of which requested counts for the OTR
//	rfe        member, detail: the outcome; and reply_ms, if known
//	suspend    a suspension or a halt starts
//	resume     it ends
//	stress     detail: on or off
//	exempt     detail: on or off
//	reference  price: the next session's reference price
//	notice     detail: the terms that change, as in "max_spread=5% hours=09:05-20:30"
//	list       the instrument starts here, and owes nothing before; detail as for a notice
//	delist     trading ends for good
//	open       the instrument has a session today, although the calendar has none
//	end        the log ends before its last day does, which is judged up to here; it needs no isin
//
// An empty cause is requested. The open and the close have no row, since they follow from the hours.
//
// A notice may set max_spread, min_quantity, lot, reference, hours and pre_trading (such as 15m), which
// hold at once; method and agreement, which hold from the next session; and maturity, fixing and
// postponed, or none for no date. The word reset first ends the earlier notices of max_spread,
// min_quantity, hours and pre_trading.
//
// # Limits
//
// A row may have 65,536 bytes, and the logs may span five years and five million instrument-days. Memory
// follows the instruments, the live orders, the trades that have not settled, and the report itself,
// which takes about half a kilobyte for each instrument and day.
package audit
