package breaker

import (
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Terms is an instrument's first and second price limit (limiti di variazione dei prezzi). They
// are set by Quote Driven art. 43 and Order Driven art. 54, which this library lacks, so neither
// has a default. Use [limits.Off] for one that does not apply.
type Terms struct {
	Limit1 limits.Limit `json:"limit1"`
	Limit2 limits.Limit `json:"limit2"`
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault, or nil.
func (t Terms) Validate() error {
	var f faults.List
	f.Require(!t.Limit1.IsZero(), "Limit1 must be above zero, or off")
	f.Require(!t.Limit2.IsZero(), "Limit2 must be above zero, or off")
	return f.Err("circuit breaker terms")
}

// Match is a trade that is about to be made (contratto in corso di conclusione).
type Match struct {
	Price price.Price `json:"price"`
	// Centre1 and Centre2 are the prices that each limit is measured from, which the same articles
	// define. A limit that is off needs none.
	Centre1 price.Price `json:"centre1,omitzero"`
	Centre2 price.Price `json:"centre2,omitzero"`
	// Incoming is the order or quote that causes the trade (proposta). Its Open is all that is
	// unfilled before this trade.
	Incoming trading.Party `json:"incoming"`
}

func (t Terms) check(m Match) error {
	if err := t.Validate(); err != nil {
		return err
	}
	var f faults.List
	f.Require(m.Price.IsPositive(), "Price must be above zero")
	f.Require(m.Centre1.IsPositive() || t.Limit1 == limits.Off(), "Centre1 must be above zero")
	f.Require(m.Centre2.IsPositive() || t.Limit2 == limits.Off(), "Centre2 must be above zero")
	f.Require(m.Incoming.Open > 0, "Incoming.Open must be above zero")
	f.Require(m.Incoming.Quote || m.Incoming.Order != 0, "Incoming must have Order or Quote set")
	if !m.Incoming.Quote {
		f.Add(m.Incoming.Member.Validate())
	}
	return f.Err("match")
}
