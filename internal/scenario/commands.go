package scenario

import (
	"errors"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// action is a command that has been read, to be run once the clock has moved.
type action func() error

func (r *runner) parseCommand(w *words) action {
	verb := strings.ToLower(next(w, "the command", parseWord))
	if side := sideOf(verb); side.IsValid() {
		return r.submit(w, side)
	}
	switch verb {
	case "modify", "cancel":
		return r.amend(w, verb)
	case "quote":
		q := parseQuote(w)
		q.RFE = w.flag("rfe")
		return r.send(verb, market.Quote{ISIN: r.isin, Member: specialist, Quote: q})
	case "validate":
		return r.validate(w)
	case "unquote":
		return r.send(verb, market.Unquote{ISIN: r.isin, Member: specialist})
	case "book":
		return r.showBook
	case "report":
		return r.showReport
	case "restart":
		return r.restart
	default:
		return r.send(verb, r.parseVenue(verb, w))
	}
}

func (r *runner) restart() error {
	snapshot, err := r.market.Snapshot()
	if err == nil {
		r.market, err = market.Restore(snapshot, &r.clock)
	}
	return err
}

func (r *runner) submit(w *words, side trading.Side) action {
	text := next(w, "the order's ID", parseWord)
	o := w.nextOrder(side)
	o.Member = defaultMember

	var until calendar.TimeOfDay
	for validity, given := range [...]bool{
		book.GoodTill: option(w, "until", &until, parseTime), book.IOC: w.flag("ioc"), book.FOK: w.flag("fok"),
	} {
		if given && o.Validity != book.Day {
			w.fail(errors.New("an order takes only one of ioc, fok and until="))
		} else if given {
			o.Validity = book.Validity(validity)
		}
	}
	if o.Validity == book.GoodTill {
		o.Until = r.date.At(until)
	}
	option(w, "by", &o.Member, parseMember)
	option(w, "account", &o.Origin.Account, parseText[trading.Account])
	o.Origin.Algorithm, o.Origin.DirectAccess = w.flag("algorithm"), w.flag("direct-access")
	return func() error {
		name := r.names[r.isin].find(text)
		o.ID = name.id
		err := r.market.Apply(market.Submit{ISIN: r.isin, Order: o})
		if err == nil {
			r.names[r.isin].accept(name, o.Member)
		}
		return r.settle(text, err)
	}
}

func (r *runner) amend(w *words, verb string) action {
	text := next(w, "the order's ID", parseWord)
	var size trading.QuoteSide
	if verb == "modify" {
		size = w.nextSize("QUANTITY@PRICE")
	}
	var member trading.Member
	option(w, "by", &member, parseMember)
	return func() error {
		name := r.names[r.isin].find(text)
		if member == "" {
			member = name.member
		}
		if verb == "cancel" {
			return r.settle(text, r.market.Apply(market.Cancel{ISIN: r.isin, Member: member, ID: name.id}))
		}
		change := book.Change{Member: member, ID: name.id, Quantity: size.Quantity, Price: size.Price}
		return r.settle(text, r.market.Apply(market.Modify{ISIN: r.isin, Change: change}))
	}
}

func parseQuote(w *words) trading.Quote {
	q := trading.Quote{Bid: parseQuoteSide(w, "the bid")}
	if w.hasSize() {
		q.Ask = parseQuoteSide(w, "the ask")
	}
	return q
}

func parseQuoteSide(w *words, what string) trading.QuoteSide {
	side := w.nextSize(what)
	if side.IsZero() { // 0@0 is a side with a bad quantity, not an absent one
		side.Price = price.FromUnits(1)
	}
	return side
}

func (r *runner) validate(w *words) action {
	var number uint64
	named := option(w, "id", &number, parseNumber)
	var q trading.Quote
	requotes := w.hasSize()
	if requotes {
		q = parseQuote(w)
	}
	return func() error {
		view, err := r.market.Book(r.isin)
		if err != nil {
			return err
		}
		if request, _ := view.RFE(); !named {
			number = uint64(request.Number)
		}
		if requotes {
			return r.send("validate", market.ValidateWith{ISIN: r.isin, Member: specialist, RFE: rfe.Number(number), Quote: q})()
		}
		return r.send("validate", market.Validate{ISIN: r.isin, Member: specialist, RFE: rfe.Number(number)})()
	}
}
