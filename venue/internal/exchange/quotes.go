package exchange

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// The values of QuoteStatus.
const (
	quoteAccepted     = "0"
	quoteCancelled    = "1"
	quotesCancelled   = "4"
	quoteRejected     = "5"
	quoteRemoved      = "6"
	quoteNotFound     = "9"
	restrictedToTrade = "2" // the QuoteType that stands for the RFE flag
)

// quote takes a quote, or with 131 the answer to an RFE.
func (x *Exchange) quote(m *message) action {
	x.allow(m, Specialist)
	n := note{Type: noteQuote, Member: m.Member, ID: m.id(fix.QuoteID, true), ISIN: m.isin()}
	q := trading.Quote{
		Bid: trading.QuoteSide{Quantity: m.quantity(fix.BidSize), Price: m.price(fix.BidPx)},
		Ask: trading.QuoteSide{Quantity: m.quantity(fix.OfferSize), Price: m.price(fix.OfferPx)},
	}
	switch m.oneOf(fix.QuoteType, "0123") {
	case restrictedToTrade:
		q.RFE = true
	case "", "1":
	default:
		m.refuse(errUnsupported, "tag 537 must be 1 (firm) or 2 (with the RFE flag)")
	}
	var command market.Command = market.Quote{ISIN: n.ISIN, Member: m.Member, Quote: q}
	if request := m.id(fix.QuoteReqID, false); request != "" {
		isin, digits, _ := strings.Cut(request, "-")
		number, err := strconv.ParseUint(digits, 10, 64)
		if err != nil || isin != n.ISIN.String() {
			m.refuse(trading.ErrNoRFE, "tag 131 must be that of an RFE in %s, as in %[1]s-1", n.ISIN)
		}
		command = market.ValidateWith{ISIN: n.ISIN, Member: m.Member, RFE: rfe.Number(number), Quote: q}
		if q.Bid.IsZero() && q.Ask.IsZero() {
			command = market.Validate{ISIN: n.ISIN, Member: m.Member, RFE: rfe.Number(number)}
		}
	}
	if m.Resent && x.state.recent[n.key()] > 0 { // entered again, it would put back what has traded since
		if in := x.state.Instruments[n.ISIN]; in != nil && in.QuoteID == n.ID {
			return answer(func() { x.answerQuote(m, n.ISIN, quoteAccepted, nil) })
		}
		m.refuse(trading.ErrDuplicate, "this message has been dealt with, and is not carried out again")
	}
	if m.refusal != nil {
		return answer(func() { x.answerQuote(m, n.ISIN, "", m.refusal) })
	}
	return action{note: n, commands: []market.Command{command}, reply: func(answers []error) { x.answerQuote(m, n.ISIN, quoteAccepted, answers[0]) }}
}

// answerQuote sends the QuoteStatusReport for a member's message.
func (x *Exchange) answerQuote(m *message, isin trading.ISIN, status string, err error) {
	r := fix.Message{Type: "AI"}
	if isin.IsZero() {
		r.Add(fix.Symbol, m.symbol())
	} else {
		addInstrument(&r, isin)
	}
	for _, tag := range [...]fix.Tag{fix.QuoteID, fix.QuoteReqID, fix.QuoteType, fix.BidPx, fix.OfferPx, fix.BidSize, fix.OfferSize} {
		if m.Message.Type == string(noteQuote) || tag == fix.QuoteID {
			r.Add(tag, m.Message.Get(tag))
		}
	}
	r.Add(fix.TransactTime, stamp(time.Now()))
	switch {
	case err == nil:
		x.Gateway.Report(m.Member, 0, *r.Add(fix.QuoteStatus, status))
	case errors.Is(err, trading.ErrUnknown) && m.Message.Type == string(noteUnquote) && x.state.Instruments[isin] != nil:
		x.refuseMessage(m, *r.Add(fix.QuoteStatus, quoteNotFound), err.Error())
	default:
		x.refuseMessage(m, *r.Add(fix.QuoteStatus, quoteRejected), err.Error())
	}
}

// cancelQuotes removes the quotes in the instruments named (298=1), or all the member's own (298=4).
func (x *Exchange) cancelQuotes(m *message) action {
	x.allow(m, Specialist)
	n := note{Type: noteUnquote, Member: m.Member, ID: m.id(fix.QuoteID, true)}
	m.need(fix.QuoteCancelType)
	var isins []trading.ISIN
	all := false
	switch m.oneOf(fix.QuoteCancelType, "1234") {
	case "1":
		isins = m.isins()
	case "4":
		all = true
		isins = slices.DeleteFunc(x.isins(), func(isin trading.ISIN) bool {
			in := x.state.Instruments[isin]
			return in.QuoteID == "" || in.Quote == (trading.Quote{}) || in.Terms.Instrument.Specialist != m.Member
		})
	default:
		m.refuse(errUnsupported, "tag 298 must be 1 (the instruments named) or 4 (all quotes)")
	}
	if m.Resent && x.state.recent[n.key()] > 0 {
		m.refuse(trading.ErrDuplicate, "this message has been dealt with, and is not carried out again")
	}
	if m.refusal != nil || len(isins) == 0 {
		return answer(func() { x.answerQuote(m, trading.ISIN{}, quotesCancelled, m.refusal) })
	}
	a := action{note: n, settled: all, reply: func(answers []error) {
		if all { // a quote that has gone meanwhile is no fault
			x.answerQuote(m, trading.ISIN{}, quotesCancelled, cmp.Or(slices.DeleteFunc(answers, isUnknown)...))
			return
		}
		for i, isin := range isins {
			x.answerQuote(m, isin, quoteCancelled, answers[2*i])
		}
	}}
	for i, isin := range isins {
		if i > 0 && !all { // each may be the robot's, and takes a note to become the member's
			next := note{Type: noteUnquote, Member: m.Member, ISIN: isin}
			a.commands = append(a.commands, market.Note{Text: next.String()})
		}
		a.commands = append(a.commands, market.Unquote{ISIN: isin, Member: m.Member})
	}
	return a
}

func isUnknown(err error) bool { return errors.Is(err, trading.ErrUnknown) }

func (x *Exchange) isins() []trading.ISIN {
	return slices.SortedFunc(maps.Keys(x.state.Instruments), trading.ISIN.Compare)
}

// reportRemoval tells a Specialist that the venue has removed its quote, and why.
func (x *Exchange) reportRemoval(e *book.Event, quoteID string) {
	if mark := x.mark(); x.reports {
		r := fix.Message{Type: "AI"}
		addInstrument(&r, e.ISIN).Add(fix.QuoteID, quoteID).Add(fix.TransactTime, stamp(e.Time))
		x.Gateway.Report(e.Member, mark, *r.Add(fix.QuoteStatus, quoteRemoved).Add(fix.Text, e.Cause.String()))
	}
}

// tellRFE sends an open RFE to the Specialist, unless the robot answers it. It says nothing about any order
// (art. 15), and is of no use once its time is up, so it is never resent.
func (x *Exchange) tellRFE(in *instrument) {
	if !x.leads || in.RFE.Number == 0 || x.robotQuotes(in) {
		return
	}
	r := fix.Message{Type: "R"}
	r.Add(fix.QuoteReqID, in.RFE.ISIN.String()+"-"+number(in.RFE.Number)).Add(fix.NoRelatedSym, "1")
	x.Gateway.Tell(in.Terms.Instrument.Specialist, *addInstrument(&r, in.RFE.ISIN).Add(fix.ExpireTime, stamp(in.RFE.Deadline)))
}

// repeatRFEs tells a Specialist that has just logged on of the RFEs that it can still answer.
func (x *Exchange) repeatRFEs(member trading.Member) {
	for _, in := range x.state.Instruments {
		if in.Terms.Instrument.Specialist == member {
			x.tellRFE(in)
		}
	}
}
