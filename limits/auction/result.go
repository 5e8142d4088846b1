package auction

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Result is the outcome of one auction (asta).
type Result struct {
	Date calendar.Date `json:"date"`
	// Quantity and Price are what traded. Both are zero if nothing did.
	Quantity trading.Quantity `json:"quantity,omitzero"`
	Price    price.Price      `json:"price,omitzero"`
	// Book is what was left. Only that of an observation period's last auction counts.
	Book Book `json:"book,omitzero"`
}

// Book is the orders left after an auction (art. 72 b). Each side has the quantity of all its
// orders and the best of their prices, the highest to buy and the lowest to sell, or is zero.
type Book struct {
	Buy  trading.QuoteSide `json:"buy,omitzero"`
	Sell trading.QuoteSide `json:"sell,omitzero"`
}

func checkSide(f *faults.List, prefix string, s trading.QuoteSide) {
	f.Require(s.IsZero() || s.Quantity > 0, prefix+"Quantity must be above zero")
	f.Require(s.IsZero() || s.Price.IsPositive(), prefix+"Price must be above zero")
}

// Record takes in an auction, whether or not it traded. It refuses a price that
// [State.CheckAuction] would, and a date that has passed, whose period may have been judged.
//
// If the turnover reaches the reference threshold, the new price and limits hold at once, and
// the months of the new observation period count from the next day (art. 63).
func (s *Share) Record(r Result) error {
	traded := trading.QuoteSide{Quantity: r.Quantity, Price: r.Price}
	var f faults.List
	f.Require(!r.Date.Before(s.today), fmt.Sprintf("Date must be %s or later", s.today))
	checkSide(&f, "", traded)
	checkSide(&f, "Book.Buy.", r.Book.Buy)
	checkSide(&f, "Book.Sell.", r.Book.Sell)
	return s.command(r.Date, f, func(s *Share) error {
		if !traded.IsZero() {
			if err := s.State().CheckAuction(r.Price); err != nil {
				return err
			}
			s.count(traded)
		}
		s.book = r.Book
		if s.turnover.reaches(s.thresholds.Reference) {
			s.recalculate(s.today.AddDays(1), ReferenceReached)
		}
		return nil
	})
}

func (s *Share) count(traded trading.QuoteSide) {
	value := amountOf(traded.Price.Times(int64(traded.Quantity)))
	s.trades = append(s.trades, traded)
	s.turnover = s.turnover.add(value)
	s.current.turnover = s.current.turnover.add(value)
	s.current.atReference = s.current.atReference.add(amountOf(s.reference.Times(int64(traded.Quantity))))
}
