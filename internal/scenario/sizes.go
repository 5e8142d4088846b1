package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/trading"
)

// The words that people use in an order, in English and in Italian.
var (
	buyWords    = []string{"buy", "compra", "compro", "acquista", "acquisto"}
	sellWords   = []string{"sell", "vendi", "vendo", "vendita"}
	atWords     = []string{"at", "a", "al", "x"}
	marketWords = []string{"market", "mkt", "mercato", "meglio"}
)

func isOneOf(word string, list []string) bool { return slices.Contains(list, strings.ToLower(word)) }

// sideOf returns the side that a word names, or none.
func sideOf(word string) trading.Side {
	switch {
	case isOneOf(word, buyWords):
		return trading.Buy
	case isOneOf(word, sellWords):
		return trading.Sell
	}
	return 0
}

// joinSize makes one word, QUANTITY@PRICE, of next words such as "400 at 2.05".
func (w *words) joinSize() {
	if len(w.list) >= 3 && !strings.Contains(w.list[0], "@") && isOneOf(w.list[1], atWords) {
		w.list = slices.Replace(w.list, 0, 3, w.list[0]+"@"+w.list[2])
	}
}

// hasSize reports whether a quantity and a price come next.
func (w *words) hasSize() bool {
	w.joinSize()
	return len(w.list) > 0 && strings.Contains(w.list[0], "@")
}

// nextSize reads a quantity and a price, which must be there.
func (w *words) nextSize(what string) trading.QuoteSide {
	w.joinSize()
	return next(w, what, func(s string) (trading.QuoteSide, error) {
		quantity, limit, ok := strings.Cut(s, "@")
		switch {
		case !ok:
			return trading.QuoteSide{}, fmt.Errorf("%.40q is not QUANTITY@PRICE, as in 400@2.02", s)
		case isOneOf(limit, marketWords):
			return trading.QuoteSide{}, fmt.Errorf("%.40q needs a price: only a new order can be at market", s)
		}
		q, err := ParseQuantity(quantity)
		if err != nil {
			return trading.QuoteSide{}, err
		}
		p, err := w.price(limit)
		return trading.QuoteSide{Quantity: q, Price: p}, err
	})
}

// nextOrder reads the size of a new order, whose price may be "market".
func (w *words) nextOrder(side trading.Side) book.Order {
	if w.hasSize() {
		quantity, limit, _ := strings.Cut(w.list[0], "@")
		if isOneOf(limit, marketWords) {
			w.list[0] = quantity
			return book.Order{Side: side, Quantity: next(w, "the quantity", ParseQuantity), MarketToLimit: true}
		}
	}
	size := w.nextSize("QUANTITY@PRICE")
	return book.Order{Side: side, Quantity: size.Quantity, Price: size.Price}
}
