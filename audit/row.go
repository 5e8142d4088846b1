package audit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/sheet"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

const (
	colTime = iota
	colISIN
	colMember
	colEvent
	colOrder
	colSide
	colQuantity
	colPrice
	colTrade
	colBidQuantity
	colBidPrice
	colAskQuantity
	colAskPrice
	colDetail
	colReply
)

var columns = [...]sheet.Column{
	colTime:        {Name: "time", Kind: sheet.Dated, Required: true},
	colISIN:        {Name: "isin"},
	colMember:      {Name: "member"},
	colEvent:       {Name: "event", Required: true},
	colOrder:       {Name: "order"},
	colSide:        {Name: "side"},
	colQuantity:    {Name: "quantity", Kind: sheet.Number},
	colPrice:       {Name: "price", Kind: sheet.Number},
	colTrade:       {Name: "trade", Kind: sheet.Number},
	colBidQuantity: {Name: "bid_quantity", Kind: sheet.Number},
	colBidPrice:    {Name: "bid_price", Kind: sheet.Number},
	colAskQuantity: {Name: "ask_quantity", Kind: sheet.Number},
	colAskPrice:    {Name: "ask_price", Kind: sheet.Number},
	colDetail:      {Name: "detail"},
	colReply:       {Name: "reply_ms", Kind: sheet.Number},
}

func columnNames() (names []string) {
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return names
}

// kind is a row's event. Rows of one instant from different files go in this order, unless one needs
// another first: see tie.go.
type kind int

const (
	kindList kind = iota
	kindOpen
	kindResume
	kindFill
	kindOrder
	kindRFE
	kindQuote
	kindModify
	kindCancel
	kindUnquote
	kindBust
	kindStress
	kindExempt
	kindNotice
	kindSuspend
	kindReference
	kindDelist
	kindEnd
)

var kindNames = []string{
	"list", "open", "resume", "fill", "order", "rfe", "quote", "modify", "cancel", "unquote", "bust", "stress", "exempt",
	"notice", "suspend", "reference", "delist", "end",
}

func (k kind) String() string { return kindNames[k] }

var (
	sideNames = []string{"buy", "sell", "b", "s", "acquisto", "vendita", "compra", "vendi"}
	flagNames = []string{"rfe"}
)

// row is one line of a log. Only the fields that its kind uses are set.
type row struct {
	source *source
	line   int
	at     int64 // in Unix nanoseconds
	stated int64 // the time that it gives, if that goes back
	behind int   // and the line that it goes back from
	kind   kind

	listing  *listing // nil if the ISIN is not among the instruments
	member   trading.Member
	id       []byte // the order's or, with no listing, the ISIN; it is good until the next row is read
	side     trading.Side
	quantity trading.Quantity
	price    price.Price
	trade    int64
	quote    trading.Quote
	cause    book.Cause // 0 for one that we do not know
	on       bool
	result   rfe.Result
	notice   *notice
}

func (r *row) locate(err error) error {
	return &sheet.Error{File: r.source.table.Name(), Line: r.line, Column: r.source.table.Error(colTime, err).Column, Err: err}
}

// source is one log, and the row at which it stands.
type source struct {
	table  *sheet.Reader
	place  int // among the logs
	row    row
	latest int64          // the latest time so far
	since  int            // the line that has it, which may be the one at fault if later rows go back
	member trading.Member // the last one read, which most rows repeat
}

func (a *auditor) open(log io.Reader, place int, rename map[string]string) (*source, error) {
	from := sheet.Source{Reader: log, Rename: rename}
	if _, named := log.(interface{ Name() string }); !named {
		from.Name = fmt.Sprint("log ", place+1)
	}
	table, err := sheet.Open(from, columns[:])
	if err != nil {
		return nil, err
	}
	if !table.Has(colISIN) {
		return nil, &sheet.Error{File: table.Name(), Err: errors.New(`the header has no column "isin"`)}
	}
	return &source{table: table, place: place}, nil
}

// next reads the source's next good row, and reports false at the end. After a bad row there will be no
// report, so it reads on only while there is room to list more.
func (a *auditor) next(s *source) bool {
	for a.err == nil && a.unread.More == 0 && s.table.Next() {
		a.read(s)
		if fault := s.table.Fault(); fault != nil {
			a.unread.Add(fault)
			continue
		}
		if s.row.at < s.latest {
			s.row.at, s.row.stated, s.row.behind = s.latest, s.row.at, s.since
		} else {
			s.latest, s.since = s.row.at, s.row.line
		}
		return true
	}
	if a.err == nil {
		a.err = s.table.Err()
	}
	return false
}

func (a *auditor) read(s *source) {
	t, r := s.table, &s.row
	*r = row{source: s, line: t.Line(), at: t.Time(colTime), kind: kind(t.Word(colEvent, kindNames))}
	switch r.kind {
	case kindQuote:
		r.quote.Bid = trading.QuoteSide{Quantity: s.quantity(colBidQuantity, true), Price: s.price(colBidPrice, true)}
		r.quote.Ask.Quantity = s.quantity(colAskQuantity, false)
		r.quote.Ask.Price = s.price(colAskPrice, r.quote.Ask.Quantity != 0)
		if !r.quote.Ask.Price.IsZero() {
			s.need(colAskQuantity)
		}
		r.quote.RFE = t.Word(colDetail, flagNames) == 0
	case kindOrder:
		s.need(colOrder)
		r.id, r.side, r.quantity, r.price = t.Bytes(colOrder), s.side(true), s.quantity(colQuantity, true), s.price(colPrice, false)
	case kindModify:
		s.need(colOrder)
		r.id, r.quantity, r.price = t.Bytes(colOrder), s.quantity(colQuantity, true), s.price(colPrice, false)
	case kindCancel:
		s.need(colOrder)
		r.id, r.cause = t.Bytes(colOrder), a.cause(t)
	case kindFill:
		r.id, r.side, r.trade = t.Bytes(colOrder), s.side(t.Empty(colOrder)), t.Whole(colTrade)
		r.quantity, r.price = s.quantity(colQuantity, true), s.price(colPrice, false)
	case kindUnquote:
		r.cause = a.cause(t)
	case kindRFE:
		s.need(colDetail)
		t.Unmarshal(colDetail, &r.result.Outcome)
		r.result.Elapsed = time.Duration(max(t.Price(colReply).Units(), 0) / 100) // from hundred-millionths of a millisecond
	case kindBust:
		s.need(colTrade)
		r.trade = t.Whole(colTrade)
	case kindStress, kindExempt:
		s.need(colDetail)
		r.on = t.Bool(colDetail)
	case kindReference:
		r.price = s.price(colPrice, true)
	case kindNotice, kindList:
		if r.kind == kindNotice {
			s.need(colDetail)
		}
		r.notice = new(notice)
		t.Unmarshal(colDetail, r.notice)
	default:
	}
	if r.kind != kindEnd {
		a.readNames(s)
	}
}

// readNames finds a row's instrument and member. Where the member is left out it is the Specialist, but
// for an order only if the log has no such column.
func (a *auditor) readNames(s *source) {
	t, r := s.table, &s.row
	r.listing = a.byISIN[string(t.Bytes(colISIN))]
	if r.listing == nil {
		s.need(colISIN)
		r.listing = a.byISIN[string(bytes.ToUpper(t.Bytes(colISIN)))]
	}
	if r.listing == nil {
		r.id = t.Bytes(colISIN)
		return
	}
	if r.kind < kindFill || r.kind > kindUnquote {
		return
	}
	name := t.Bytes(colMember)
	if len(name) == 0 {
		if len(r.id) > 0 && t.Has(colMember) {
			s.need(colMember)
		}
		name = []byte(toCell(string(r.listing.instrument.Specialist)))
	}
	if string(name) != string(s.member) {
		s.member = a.members[string(name)]
	}
	if s.member == "" {
		s.member = trading.Member(fromCell(string(name)))
		if err := s.member.Validate(); err != nil {
			t.Fail(colMember, err)
			s.member = ""
			return
		}
		a.members[string(name)] = s.member
	}
	r.member = s.member
}

// cause reads why an order or a quote went. The venue may have causes that we do not know. They count for
// nothing, and the report names them, since they may be misspellings of ours.
func (a *auditor) cause(t *sheet.Reader) (c book.Cause) {
	text := t.Bytes(colDetail)
	if len(text) == 0 || string(text) == "requested" {
		return book.CauseRequested
	}
	if err := c.UnmarshalText(text); err != nil && len(a.causes) < 10 {
		if quoted := fmt.Sprintf("%.40q", text); !slices.Contains(a.causes, quoted) {
			a.causes = append(a.causes, quoted)
		}
	}
	return c
}

func (s *source) need(col int) {
	switch {
	case !s.table.Empty(col):
	case s.table.Has(col):
		s.table.Fail(col, sheet.ErrEmpty)
	default:
		s.table.Fail(-1, fmt.Errorf("this event needs a column %q, and the header has none", columns[col].Name))
	}
}

func (s *source) side(required bool) trading.Side {
	if required {
		s.need(colSide)
	}
	if word := s.table.Word(colSide, sideNames); word >= 0 {
		return [...]trading.Side{trading.Buy, trading.Sell}[word%2]
	}
	return 0
}

func (s *source) quantity(col int, required bool) trading.Quantity {
	n := trading.Quantity(s.table.Whole(col))
	if n < 0 || n == 0 && required || n > trading.MaxQuantity {
		s.need(col)
		s.table.Fail(col, fmt.Errorf("%d is not a quantity from 1 to %d", n, trading.MaxQuantity))
	}
	return n
}

func (s *source) price(col int, required bool) price.Price {
	p := s.table.Price(col)
	if !p.IsPositive() && (required || !p.IsZero()) {
		s.need(col)
		s.table.Fail(col, fmt.Errorf("%s is not above zero", p))
	}
	return p
}
