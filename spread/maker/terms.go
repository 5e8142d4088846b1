package maker

import (
	"cmp"
	"fmt"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

var (
	half  = price.MustParsePercent("50%")
	whole = price.MustParsePercent("100%")
)

// Terms is what a market maker owes in one instrument on one day (art. 20). A derogation (deroga)
// that the venue has granted is a change to MaxSpread, Presence or Compliance.
type Terms struct {
	// MaxSpread is the widest spread over the mid (differenziale massimo).
	MaxSpread price.Percent `json:"maxSpread"`
	// MinQuantity is the least on each side (quantità minima). Zero is no minimum.
	MinQuantity trading.Quantity `json:"minQuantity"`
	Method      trading.Method   `json:"method"`
	// Presence is the share of the day owed with any quote (presenza), and Compliance the share
	// within size and spread: each 50% if zero.
	Presence   price.Percent `json:"presence,omitzero"`
	Compliance price.Percent `json:"compliance,omitzero"`
	// MonthlyPresence is the share of the month owed with any quote: none if zero.
	MonthlyPresence price.Percent `json:"monthlyPresence,omitzero"`
}

func (t Terms) withDefaults() Terms {
	t.Presence, t.Compliance = cmp.Or(t.Presence, half), cmp.Or(t.Compliance, half)
	return t
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault, or nil.
func (t Terms) Validate() error {
	var f faults.List
	f.Require(!t.MaxSpread.IsZero(), "MaxSpread must be above zero")
	f.Require(t.MinQuantity >= 0, "MinQuantity is negative")
	f.Require(t.Method == trading.BidOffer || t.Method == trading.BidOnly, "Method is unknown")
	f.Require(t.Presence.Compare(whole) <= 0, "Presence is above 100%")
	f.Require(t.Compliance.Compare(whole) <= 0, "Compliance is above 100%")
	f.Require(t.MonthlyPresence.Compare(whole) <= 0, "MonthlyPresence is above 100%")
	return f.Err("market maker's terms")
}

// Under returns the terms in the given conditions: stress doubles the maximum spread and lifts the
// minimum quantity (art. 21).
func (t Terms) Under(c trading.Conditions) Terms {
	if c.Stress {
		t.MaxSpread, t.MinQuantity = t.MaxSpread.Add(t.MaxSpread), 0
	}
	return t
}

// Check returns every reason why a quote, with its open quantities, does not comply (art. 20).
// Bid-only terms ignore the ask. It knows of no [Lapse]: for that, see [Monitor.State].
func (t Terms) Check(q trading.Quote) spread.Faults { return t.check(q, false, false) }

func (t Terms) check(q trading.Quote, bidExcused, askExcused bool) (f spread.Faults) {
	if t.Method == trading.BidOnly {
		q.Ask, askExcused = q.Bid, bidExcused
	}
	bid, ask := q.Bid.Price.Units(), q.Ask.Price.Units()
	if min(q.Bid.Quantity, q.Ask.Quantity) <= 0 || min(bid, ask) <= 0 {
		return spread.Absent
	}
	// Twice the gap over the sum: neither overflows once unsigned, and no half is lost.
	if t.MaxSpread.CompareRatio(2*uint64(max(ask-bid, 0)), uint64(ask)+uint64(bid)) < 0 {
		f |= spread.TooWide
	}
	if t.short(q.Bid) && !bidExcused || t.short(q.Ask) && !askExcused {
		f |= spread.TooSmall
	}
	return f
}

func (t Terms) short(s trading.QuoteSide) bool { return s.Quantity < t.MinQuantity }

// String prints t as "bid-offer, spread 2%, quantity 50000, presence 50%, compliance 50%".
func (t Terms) String() string {
	t = t.withDefaults()
	s := fmt.Sprintf("%s, spread %s, quantity %d, presence %s, compliance %s",
		t.Method, t.MaxSpread, t.MinQuantity, t.Presence, t.Compliance)
	if !t.MonthlyPresence.IsZero() {
		s += ", monthly " + t.MonthlyPresence.String()
	}
	return s
}
