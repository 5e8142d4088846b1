// Package spread is the Specialist's obligations to quote (art. 3, 8, 9; Trading Guide §5).
//
// A quote complies if it has every side that is owed, each of at least the minimum quantity, in
// comparable sizes, and with a spread, (ask − bid) / ask, within the maximum. Under the MiFID
// agreement it must also be firm. [Terms] holds those figures for one instrument and one day, and
// [Terms.Check] gives every [Faults] of a quote.
//
// Presence is the share of continuous trading in which the quote complies. A [Log] works it out
// from the real venue's records, and a [Monitor] as the day goes on. A [Month] adds up the days,
// and makes the MiFID test. For a member that sends orders, [Terms.Pair] finds two that comply.
//
// The sub-packages have the obligations of the venue's other segments.
package spread

import (
	"cmp"
	"fmt"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var (
	half  = price.MustParsePercent("50%")
	whole = price.MustParsePercent("100%")
	most  = price.MustParsePercent("70%")
)

// Rules is the figures of the obligations. A field left zero has the value of April 2022.
type Rules struct {
	Table Table `json:"table"`
	// The daily presence owed: 50% with bid and offer, and 70% if bid-only (art. 8).
	BidOfferPresence price.Percent `json:"bidOfferPresence,omitzero"`
	BidOnlyPresence  price.Percent `json:"bidOnlyPresence,omitzero"`
	// Comparable is the least that the smaller side may be of the larger: 50% (Regulation
	// 2017/578 art. 1).
	Comparable price.Percent `json:"comparable,omitzero"`
	// A member is a MiFID market maker if its firm presence reaches MiFIDPresence on MiFIDDays of
	// a month's trading days: both 50% (art. 3).
	MiFIDPresence price.Percent `json:"mifidPresence,omitzero"`
	MiFIDDays     price.Percent `json:"mifidDays,omitzero"`
}

// WithDefaults returns r with its zero fields filled in.
func (r Rules) WithDefaults() Rules {
	return Rules{
		r.Table, cmp.Or(r.BidOfferPresence, half), cmp.Or(r.BidOnlyPresence, most),
		cmp.Or(r.Comparable, half), cmp.Or(r.MiFIDPresence, half), cmp.Or(r.MiFIDDays, half),
	}
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault, or nil.
func (r Rules) Validate() error {
	var f faults.List
	share := func(name string, p price.Percent) { f.Require(p.Compare(whole) <= 0, name+" is above 100%") }
	share("BidOfferPresence", r.BidOfferPresence)
	share("BidOnlyPresence", r.BidOnlyPresence)
	share("Comparable", r.Comparable)
	share("MiFIDPresence", r.MiFIDPresence)
	share("MiFIDDays", r.MiFIDDays)
	return f.Err("spread rules")
}

// String prints every figure.
func (r Rules) String() string {
	r = r.WithDefaults()
	return fmt.Sprintf("%s; presence %s, bid-only %s; comparable %s; MiFID %s on %s of days",
		r.Table, r.BidOfferPresence, r.BidOnlyPresence, r.Comparable, r.MiFIDPresence, r.MiFIDDays)
}

// Terms returns what the Specialist owes on the day after the instrument's reference price. It
// looks only at the instrument's Reference, MinQuantity, Method and Agreement.
func (r Rules) Terms(i trading.Instrument) (Terms, error) {
	var f faults.List
	f.Add(r.Validate())
	f.Require(i.Reference.IsPositive(), "Reference must be above zero")
	f.Require(i.MinQuantity >= 0, "MinQuantity is negative")
	f.Require(i.Method == trading.BidOffer || i.Method == trading.BidOnly, "Method is unknown")
	f.Require(i.Agreement == trading.Voluntary || i.Agreement == trading.MiFID, "Agreement is unknown")
	if err := f.Err("terms"); err != nil {
		return Terms{}, err
	}
	r = r.WithDefaults()
	t := Terms{
		MaxSpread: r.Table.MaxSpread(i.Reference), MinQuantity: i.WithDefaults().MinQuantity, Comparable: r.Comparable,
		Presence: r.BidOfferPresence, Method: i.Method, Agreement: i.Agreement,
	}
	if i.Method == trading.BidOnly {
		t.Presence = r.BidOnlyPresence
	}
	return t, nil
}
