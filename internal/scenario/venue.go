package scenario

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// parseVenue reads the commands that name no order.
func (r *runner) parseVenue(verb string, w *words) market.Command {
	switch verb {
	case "wait":
		return market.Wait{}
	case "kill":
		return market.CancelAll{ISIN: r.isin, Member: next(w, "the member", parseMember)}
	case "set":
		return parseSet(w, r.isin)
	case "notice":
		return parseNotice(w, r.isin)
	case "halt":
		return market.Halt{Group: market.Only(r.isin)}
	case "resume":
		return market.Resume{Group: market.Only(r.isin)}
	case "delist":
		return market.Delist{ISIN: r.isin}
	case "stress":
		return market.Stress{Group: market.Only(r.isin), On: next(w, "on or off", parseSwitch)}
	case "exempt":
		return market.Exempt{Group: market.Only(r.isin), On: next(w, "on or off", parseSwitch)}
	case "knockout":
		return market.KnockOut{ISIN: r.isin, At: r.date.At(next(w, "the knock-out's time", parseTime))}
	case "mistrade":
		return market.Mistrade{ISIN: r.isin, Request: parseMistrade(w)}
	}
	w.fail(fmt.Errorf("unknown command %.40q", verb))
	return nil
}

func parseSet(w *words, isin trading.ISIN) market.SetPrice {
	c, words := market.SetPrice{ISIN: isin}, len(w.list)
	option(w, "reference", &c.Reference, w.reference)
	option(w, "static", &c.Static, w.price)
	option(w, "dynamic", &c.Dynamic, w.price)
	if len(w.list) == words {
		w.fail(errors.New("set needs reference=, static= or dynamic="))
	}
	return c
}

func parseNotice(w *words, isin trading.ISIN) market.Notify {
	c := market.Notify{ISIN: isin, Notice: book.Notice{Reset: w.flag("reset")}}
	option(w, "limit1", &c.Notice.Limit1, parseLimit)
	option(w, "limit2", &c.Notice.Limit2, parseLimit)
	option(w, "max-qty", &c.Notice.MaxQuantity, ParsePositive)
	option(w, "hours", &c.Notice.Hours, parseHours)
	option(w, "max-spread", &c.MaxSpread, parsePercent)
	option(w, "min-qty", &c.MinQuantity, ParsePositive)
	return c
}

func parsePercent(s string) (price.Percent, error) {
	percent, err := price.ParsePercent(strings.Replace(s, ",", ".", 1))
	if err == nil && percent.IsZero() {
		err = errors.New("the percentage must be above zero")
	}
	return percent, err
}

func parseLimit(s string) (limits.Limit, error) {
	if strings.EqualFold(s, "off") {
		return limits.Off(), nil
	}
	percent, err := parsePercent(s)
	return limits.Of(percent), err
}

func parseMistrade(w *words) mistrade.Request {
	request := mistrade.Request{Procedure: mistrade.Joint}
	unilateral := option(w, "theoretical", &request.Theoretical, w.price)
	if unilateral == w.flag("joint") {
		w.fail(errors.New("a mistrade needs joint or theoretical=, and not both"))
	}
	if unilateral { // a scenario takes the manifest error as found
		request.Procedure, request.ManifestError = mistrade.Unilateral, true
	}
	option(w, "by", &request.By, parseMember)
	numbers := strings.FieldsFunc(strings.Join(w.list, ","), func(r rune) bool { return r == ',' })
	for w.list = numbers; len(w.list) > 0 || request.Trades == nil; {
		request.Trades = append(request.Trades, trading.TradeNumber(next(w, "the number of a trade", parseNumber)))
	}
	return request
}
