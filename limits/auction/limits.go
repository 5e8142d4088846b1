package auction

import (
	"fmt"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Limits is how far prices may be from the reference price, either way (art. 71). Only the venue
// can switch one off, with [Share.Intervene].
type Limits struct {
	// Entry bounds an order's price (Limite di inserimento degli ordini).
	Entry limits.Limit `json:"entry"`
	// Auction bounds the theoretical price (Limite di validazione del Prezzo teorico d'asta).
	Auction limits.Limit `json:"auction"`
}

// String prints l as "entry 10% auction 8%".
func (l Limits) String() string { return fmt.Sprintf("entry %s auction %s", l.Entry, l.Auction) }

// width is 0% for a limit that is off, which no issuer may choose.
func width(l limits.Limit) price.Percent {
	p, _ := l.Percent()
	return p
}

func (l Limits) check(f *faults.List, name string, entry, auction Range) {
	entry.require(f, name+".Entry", width(l.Entry))
	auction.require(f, name+".Auction", width(l.Auction))
}

func (l Limits) add(m Limits) Limits {
	return Limits{
		Entry:   limits.Of(width(l.Entry).Add(width(m.Entry))),
		Auction: limits.Of(width(l.Auction).Add(width(m.Auction))),
	}
}

// CheckOrder refuses an order's price with [ErrEntryLimit] if it is beyond the limit (art. 71), and
// with [trading.ErrInvalid] unless it is above zero.
func (s State) CheckOrder(p price.Price) error {
	return s.check(p, s.Limits.Entry, ErrEntryLimit, "order-entry")
}

// CheckAuction refuses a theoretical price with [ErrAuctionLimit] if it is beyond the limit, so that
// the auction makes no trades (art. 71), and with [trading.ErrInvalid] unless it is above zero.
func (s State) CheckAuction(p price.Price) error {
	return s.check(p, s.Limits.Auction, ErrAuctionLimit, "auction-price")
}

func (s State) check(p price.Price, l limits.Limit, reason trading.Reason, name string) error {
	switch {
	case !p.IsPositive():
		return faults.Invalid("price", p.String()+" is not above zero")
	case l.Allows(s.Reference, p):
		return nil
	}
	band := l.Band(s.Reference)
	return &trading.Refusal{
		Reason: reason, Rule: "art. 71", Price: p, Band: band,
		Detail: fmt.Sprintf("price %s is beyond the %s limit, which allows %s", p, name, band),
	}
}
