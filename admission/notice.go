package admission

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Topic is what a Specialist's notice is about.
type Topic uint8

// The topics of art. 10, a) to f), each with the fields of [Notice] that it needs.
const (
	Coupon          Topic = iota + 1 // a new coupon: Amount
	Outstanding                      // what is still in issue: Amount, MinSize or both
	Modification                     // new characteristics, such as a re-strike: Detail
	Adjustment                       // an adjustment to the underlying: Detail and Effective
	EarlyRedemption                  // a call or other early end: Detail, KnockOut or both
	Buyback                          // an event that obliges a buyback: Detail
)

var topics = enum.New[Topic]("topic", "", "coupon", "outstanding", "modification", "adjustment", "early-redemption", "buyback")

// String returns the name of t.
func (t Topic) String() string { return topics.String(t) }

// MarshalText returns the name of t.
func (t Topic) MarshalText() ([]byte, error) { return topics.Marshal(t) }

// UnmarshalText reads a name, in any case.
func (t *Topic) UnmarshalText(text []byte) error { return topics.Unmarshal(t, text) }

// Notice is news of an instrument that its Specialist owes the venue (art. 10).
type Notice struct {
	ISIN       trading.ISIN   `json:"isin"`
	Specialist trading.Member `json:"specialist"`
	Topic      Topic          `json:"topic"`

	// Amount is the coupon or the face value.
	Amount  price.Price      `json:"amount,omitzero"`
	MinSize trading.Quantity `json:"minSize,omitzero"`
	// Detail and Effective may go with any topic.
	Detail    string        `json:"detail,omitzero"`
	Effective calendar.Date `json:"effective,omitzero"`
	// KnockOut is when the barrier was reached, from which second art. 21 cancels trades.
	KnockOut time.Time `json:"knockOut,omitzero"`
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault, or nil.
func (n Notice) Validate() error {
	var f faults.List
	f.Require(!n.ISIN.IsZero(), "ISIN is missing")
	f.Add(n.Specialist.Validate())
	f.Require(n.Amount.IsZero() || n.Amount.IsPositive() && (n.Topic == Coupon || n.Topic == Outstanding),
		"Amount must be above zero, and a coupon or a face value")
	f.Require(n.MinSize == 0 || n.MinSize > 0 && n.Topic == Outstanding, "MinSize must be above zero, and of what is outstanding")
	f.Require(n.KnockOut.IsZero() || n.Topic == EarlyRedemption, "KnockOut is for an early redemption")
	switch n.Topic {
	case Coupon:
		f.Require(!n.Amount.IsZero(), "Amount is missing (art. 10)")
	case Outstanding:
		f.Require(!n.Amount.IsZero() || n.MinSize != 0, "Amount or MinSize is missing (art. 10)")
	case Modification, Adjustment, Buyback:
		f.Require(n.Detail != "", "Detail is missing (art. 10)")
		f.Require(n.Topic != Adjustment || !n.Effective.IsZero(), "Effective is missing (art. 10)")
	case EarlyRedemption:
		f.Require(n.Detail != "" || !n.KnockOut.IsZero(), "Detail or KnockOut is missing (art. 10)")
	default:
		f.Require(false, "Topic is not one of the six (art. 10)")
	}
	return f.Err("notice")
}

// Check refuses a notice that is not valid, is about another instrument ([trading.ErrUnknown]),
// or does not come from its Specialist ([ErrApplicant]).
func (n Notice) Check(instrument trading.Instrument) error {
	switch err := n.Validate(); {
	case err != nil:
		return err
	case n.ISIN != instrument.ISIN:
		return faults.Refuse(trading.ErrUnknown, fmt.Sprintf("the notice is about %s, not %q", n.ISIN, instrument.ISIN), "")
	case n.Specialist != instrument.Specialist:
		return faults.Refuse(ErrApplicant, fmt.Sprintf("%s is not the Specialist of %s", n.Specialist, n.ISIN), "art. 10")
	}
	return nil
}

// String prints n as "coupon IT0005000010 by SPEC".
func (n Notice) String() string { return fmt.Sprintf("%s %s by %s", n.Topic, n.ISIN, n.Specialist) }
