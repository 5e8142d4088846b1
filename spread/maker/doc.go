// Package maker is what market makers owe on the Quote Driven and Order Driven segments alike
// (art. 20 and 21 of each). The packages quotedriven and orderdriven give the [Terms] for an
// instrument.
//
// A quote is present if it has every side that is owed. It complies if, besides, each of those
// sides has the minimum quantity and the spread is within the maximum. The spread is over the mid,
// (ask − bid) / ((ask + bid) / 2), so 99 to 101 is exactly 2%: on Hi-Cert it is over the ask.
//
// A [Day] has two tests, presence and compliance, each passed with half of the time owed. A
// [Monitor] works both out from timestamped quotes, trades, phases and conditions. It allows for
// the [Lapse] of the minimum quantity after a fill, for stress and for exemptions. A [Month] adds
// up the days.
package maker
