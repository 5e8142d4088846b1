// Package otr measures how much a member sends against how much it trades, and how fast a
// Specialist may send (Trading Guide §8, §9).
//
// # Order-to-trade ratio
//
// [Counts] adds up one member's day in one instrument. The Guide does not say what an order is,
// so counting follows Regulation 2017/566:
//
//	a new order                             1 order, and its quantity
//	a cancellation by the member            1, and the open quantity
//	the unfilled rest of an IOC or a FOK    1 more, and that rest
//	a modification, even to the same terms  2, and the old and the new open quantity
//	a quote                                 the same, for each side
//
// Refused commands, the venue's other cancellations and those of a kill switch count nothing.
//
// [Table.Judge] turns the counts into a [Verdict]. It has two ratios, orders over trades and
// ordered over traded volume, each less one. A violation takes a minimum number of orders, and
// either ratio strictly above its limit:
//
//	                     number  min. orders       volume
//	order flow provider   5,000      100,000   50,000,000
//	Specialist           50,000      500,000  500,000,000
//
// A [Ledger] sorts the facts of a log into counts by Rome day, instrument and member.
//
// # Transactional capacity
//
// Each quarter a Specialist is assigned so many transactions per second, which the
// [CapacityTable] gives from how many instruments it serves. The texts do not say what happens
// above that rate, so holding to it with a [Throttle] is up to the host.
package otr
