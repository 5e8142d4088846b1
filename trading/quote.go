package trading

import (
	"fmt"

	"github.com/hicert-go/hicert/price"
)

// QuoteSide is the bid or the ask of a quote. The zero value is an absent side.
type QuoteSide struct {
	Quantity Quantity    `json:"quantity"`
	Price    price.Price `json:"price"`
}

// IsZero reports whether the side is absent.
func (s QuoteSide) IsZero() bool { return s == QuoteSide{} }

// String prints s as "1000@1.99", or "-" if it is absent.
func (s QuoteSide) String() string {
	if s.IsZero() {
		return "-"
	}
	return fmt.Sprintf("%d@%s", s.Quantity, s.Price)
}

// Quote is the Specialist's prices. On a bid-only instrument Ask is absent.
type Quote struct {
	Bid QuoteSide `json:"bid,omitzero"`
	Ask QuoteSide `json:"ask,omitzero"`
	// RFE is the RFE Quote Flag: the Specialist must confirm before the quote trades (art. 15).
	RFE bool `json:"rfe,omitzero"`
}

// After returns what is left of the quote after t, whose parties say which side traded. A side that
// is used up becomes absent, and a quote with nothing left the zero value.
func (q Quote) After(t Trade) Quote {
	q.Bid, q.Ask = q.Bid.after(t.Buyer, t.Quantity), q.Ask.after(t.Seller, t.Quantity)
	q.RFE = q.RFE && (!q.Bid.IsZero() || !q.Ask.IsZero())
	return q
}

func (s QuoteSide) after(p Party, traded Quantity) QuoteSide {
	switch {
	case !p.Quote:
		return s
	case p.Open > 0:
		return QuoteSide{p.Open, s.Price}
	case 0 < traded && traded < s.Quantity: // a log may not say what was left
		return QuoteSide{s.Quantity - traded, s.Price}
	}
	return QuoteSide{}
}

// String prints q as "1000@1.99 1000@2.01 rfe".
func (q Quote) String() string {
	s := q.Bid.String()
	if !q.Ask.IsZero() {
		s += " " + q.Ask.String()
	}
	if q.RFE {
		s += " rfe"
	}
	return s
}
