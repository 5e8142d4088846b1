package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Question is what "hicert rules" is asked: a type, a reference price, and perhaps an order.
type Question struct {
	Type      trading.Type
	Reference price.Price
	Order     *book.Order
	// Warnings tells of prices that may not be read as they were meant.
	Warnings []string
}

var (
	currencyWords = []string{"€", "eur", "euro"}
	timesSign     = regexp.MustCompile(`(\d)[xX×]`)
)

// ParseQuestion reads the arguments of "hicert rules", wherever the shell has cut them.
func ParseQuestion(args []string) (Question, error) {
	fields := strings.Fields(strings.ReplaceAll(strings.Join(args, " "), "@", " @ "))
	fields = slices.DeleteFunc(fields, func(word string) bool { return isOneOf(word, currencyWords) })
	w := split(timesSign.ReplaceAllString(strings.Join(fields, " "), "$1@"))
	if len(w.list) > 1 && strings.EqualFold(w.list[0], "inv") { // as the Guide writes it: INV CP
		w.list = slices.Replace(w.list, 0, 2, w.list[0]+" "+w.list[1])
	}
	if len(w.list) < 2 {
		return Question{}, errors.New("rules takes a type and a reference price, and perhaps an order: hicert rules INV-CP 100 buy 400@101.50")
	}
	q := Question{Type: next(w, "the type", parseText[trading.Type])}
	q.Reference = next(w, "the reference price", w.reference)
	if len(w.list) > 0 {
		q.Order = w.askedOrder()
	}
	d := newDoubts()
	d.note(0, trading.ISIN{}, w.prices)
	for _, warning := range d.end() {
		q.Warnings = append(q.Warnings, warning.String())
	}
	return q, w.end()
}

func (w *words) askedOrder() *book.Order {
	word := next(w, "buy or sell", parseWord)
	side := sideOf(word)
	if !side.IsValid() {
		w.fail(fmt.Errorf("an order starts with buy or sell, not with %.40q", word))
	}
	ioc, fok := w.flag("ioc"), w.flag("fok")
	// With no ID before them, two words can only be the quantity and the price.
	if len(w.list) == 2 && !strings.Contains(w.list[0]+w.list[1], "@") && !isOneOf(w.list[1], atWords) {
		w.list = []string{w.list[0] + "@" + w.list[1]}
	}
	o := w.nextOrder(side)
	switch {
	case ioc && fok:
		w.fail(errors.New("an order takes only one of ioc and fok"))
	case ioc:
		o.Validity = book.IOC
	case fok:
		o.Validity = book.FOK
	}
	return &o
}
