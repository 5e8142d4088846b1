package scenario

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// action is a command that has been read, to be run once the clock has moved.
type action func() error

func (r *runner) parseCommand(w *words) action {
	switch verb := strings.ToLower(next(w, "the command", parseWord)); verb {
	case "buy":
		return r.submit(w, trading.Buy)
	case "sell":
		return r.submit(w, trading.Sell)
	case "modify", "cancel":
		return r.amend(w, verb)
	case "quote":
		q := parseQuote(w)
		q.RFE = w.flag("rfe")
		return func() error { return r.settle(verb, r.book.Quote(q)) }
	case "validate":
		return r.validate(w)
	case "unquote":
		return func() error { return r.settle(verb, r.book.Unquote()) }
	case "set":
		var p price.Price
		option(w, "dynamic", &p, ParsePrice)
		return func() error { return r.settle(verb, r.book.SetDynamic(p)) }
	case "notice":
		n := parseNotice(w)
		return func() error { return r.settle(verb, r.book.Notify(n)) }
	case "book":
		return r.showBook
	case "wait", "restart":
		return func() error { return nil }
	default:
		w.fail(fmt.Errorf("unknown command %.40q", verb))
		return nil
	}
}

func (r *runner) submit(w *words, side trading.Side) action {
	text, size := next(w, "the order's ID", parseWord), next(w, "QUANTITY@PRICE", parseWord)
	o := book.Order{Member: defaultMember, Side: side}
	size, o.MarketToLimit = strings.CutSuffix(strings.ToLower(size), "@market")
	if o.MarketToLimit {
		size += "@0"
	}
	parsed, err := ParseSize(size)
	w.fail(err)
	o.Quantity, o.Price = parsed.Quantity, parsed.Price

	var until calendar.TimeOfDay
	for validity, given := range [...]bool{
		book.GoodTill: option(w, "until", &until, calendar.ParseTimeOfDay), book.IOC: w.flag("ioc"), book.FOK: w.flag("fok"),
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
	return func() error {
		name := r.names.find(text)
		o.ID = name.id
		err := r.book.Submit(o)
		if err == nil {
			r.names.accept(name, o.Member)
		}
		return r.settle(text, err)
	}
}

func (r *runner) amend(w *words, verb string) action {
	text := next(w, "the order's ID", parseWord)
	var size trading.QuoteSide
	if verb == "modify" {
		size = next(w, "QUANTITY@PRICE", ParseSize)
	}
	var member trading.Member
	option(w, "by", &member, parseMember)
	return func() error {
		name := r.names.find(text)
		if member == "" {
			member = name.member
		}
		if verb == "cancel" {
			return r.settle(text, r.book.Cancel(member, name.id))
		}
		return r.settle(text, r.book.Modify(book.Change{Member: member, ID: name.id, Quantity: size.Quantity, Price: size.Price}))
	}
}

func (w *words) hasSize() bool { return len(w.list) > 0 && strings.Contains(w.list[0], "@") }

func parseQuote(w *words) trading.Quote {
	q := trading.Quote{Bid: next(w, "the bid", parseQuoteSide)}
	if w.hasSize() {
		q.Ask = next(w, "the ask", parseQuoteSide)
	}
	return q
}

func parseQuoteSide(s string) (trading.QuoteSide, error) {
	side, err := ParseSize(s)
	if side.IsZero() { // 0@0 is a side with a bad quantity, not an absent one
		side.Price = price.FromUnits(1)
	}
	return side, err
}

func (r *runner) validate(w *words) action {
	var number uint64
	named := option(w, "id", &number, parseNumber)
	var q trading.Quote
	if w.hasSize() {
		q = parseQuote(w)
	}
	return func() error {
		if request, _ := r.book.RFE(); !named {
			number = uint64(request.Number)
		}
		if q.Bid.IsZero() {
			return r.settle("validate", r.book.Validate(rfe.Number(number)))
		}
		return r.settle("validate", r.book.ValidateWith(rfe.Number(number), q))
	}
}

func parseNotice(w *words) book.Notice {
	n := book.Notice{Reset: w.flag("reset")}
	limit := func(s string) (limits.Limit, error) {
		l, err := parseText[limits.Limit](strings.Replace(s, ",", ".", 1))
		if err == nil && l.IsZero() {
			err = errors.New("a limit is a percentage above zero, or off")
		}
		return l, err
	}
	option(w, "limit1", &n.Limit1, limit)
	option(w, "limit2", &n.Limit2, limit)
	option(w, "max-qty", &n.MaxQuantity, parsePositive)
	option(w, "hours", &n.Hours, calendar.ParseHours)
	return n
}

func (r *runner) showBook() error {
	for side, label := range [...]string{trading.Buy: "bid", trading.Sell: "ask"} {
		for _, e := range r.book.Entries(trading.Side(side)) {
			r.say(fmt.Sprintf("%s %d@%s %s", label, e.Party.Open, e.Price, r.names.of(e.Party)))
		}
	}
	return nil
}
