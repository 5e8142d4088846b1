// Package revision names each result that an earlier release got wrong.
//
// A journal must replay to the events that it acknowledged, right or wrong. So a market runs at a
// revision, which a record in its journal raises, and a correction that changes an event or the
// state takes a new one. The corrected code asks [Revision.Has] at the one place where the old
// result parts from the right one. Nothing here is a rule of the venue.
package revision

// Revision counts the releases that have corrected a result, from 1.
type Revision int

// Latest is the revision of this release, which has none of the faults.
const Latest Revision = 2

// Fault is a wrong result. Its value is the first revision without it.
type Fault Revision

// The faults of revision 1.
const (
	// OrderPassesQuote let an order that came during an RFE trade ahead of the validated quote,
	// at the quote's own price (art. 15 ii).
	OrderPassesQuote Fault = 2
	// FixingAtMaturity delisted on a fixing day that was not before the maturity (art. 20).
	FixingAtMaturity Fault = 2
	// ListingEscapes left a new instrument out of the stress, exemption or halt that stood for
	// its group.
	ListingEscapes Fault = 2
	// SilentKnockOut did not say that trades had settled, and could not be busted (art. 21).
	SilentKnockOut Fault = 2
	// FeedLacksTerms left an instrument's terms out of its events (art. 3).
	FeedLacksTerms Fault = 2
)

// Has reports whether r has the fault.
func (r Revision) Has(f Fault) bool { return r < Revision(f) }
