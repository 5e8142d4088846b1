package hicerttest

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// NewReference is the [NewEngine] of a plain engine, written to be checked against the text by
// eye. It keeps one slice and sorts it, does its arithmetic in decimals, and has its own copy of
// the tables. It shares no matching code with package book, and takes only well-formed commands.
func NewReference(instrument trading.Instrument, start time.Time) (Engine, error) {
	if _, err := NewBook(instrument, start); err != nil { // it refuses what a book does
		return nil, err
	}
	r := &reference{instrument: instrument.WithDefaults(), now: start.In(calendar.Rome()), dynamic: instrument.Reference}
	r.session = calendar.Schedule{Hours: instrument.Hours}.PhaseAt(start)
	r.phase = r.session
	r.planDay(calendar.DateOf(start))
	return r, nil
}

type reference struct {
	instrument trading.Instrument // whose Reference is the static price too
	now        time.Time
	events     []book.Event

	timetable      []appointment // what is left of the day's
	closes         time.Time
	session, phase calendar.Phase
	halted         bool
	resumes        time.Time

	entries []*entry // orders, staged or not, and the sides of the quote
	flagged bool
	ranks   int
	trades  trading.TradeNumber
	dynamic price.Price
	samples []trading.Quote

	request rfe.Request
	opened  time.Time // zero unless the request is open
	barrier int       // the rank of a side that a validation changes

	// These only tell what a step rests on. No answer depends on them.
	checked   trading.QuoteSide // the last quantity and price to go through the entry checks
	relied    []reliance
	confirmed bool // the quote has been validated
	restated  bool // a partly filled order was modified during the open RFE
}

type entry struct {
	book.Order
	open          trading.Quantity
	rank, changed int
	quote, staged bool
}

func (e *entry) party() trading.Party {
	return trading.Party{Member: e.Member, Order: e.ID, Open: e.open, Quote: e.quote, Origin: e.Origin}
}

func (r *reference) emit(e book.Event) {
	e.Time, e.ISIN = r.now, r.instrument.ISIN
	r.events = append(r.events, e)
}

func (r *reference) drain() (events []book.Event) {
	events, r.events = r.events, nil
	return events
}

// newRank leaves the odd ranks for barriers.
func (r *reference) newRank() int {
	r.ranks += 2
	return r.ranks
}

func (r *reference) Entries(side trading.Side) (entries []book.Entry) {
	for _, e := range r.queue(side, displayed) {
		entries = append(entries, book.Entry{Price: e.Price, Party: e.party()})
	}
	return entries
}

func (r *reference) Apply(command market.Command) ([]book.Event, error) {
	r.relied = nil
	err := r.apply(command)
	if err == nil {
		r.withdrawIfIdle()
	}
	return r.drain(), err
}

func (r *reference) apply(command market.Command) error {
	switch c := command.(type) {
	case market.Submit:
		return r.submit(c.Order)
	case market.Modify:
		return r.modify(c.Change)
	case market.Cancel:
		o := r.find(c.Member, c.ID)
		if o == nil {
			return trading.ErrUnknown
		}
		r.cancel(o, book.CauseRequested)
	case market.CancelAll:
		r.cancelEach(book.CauseKillSwitch, func(o *entry) bool { return o.Member == c.Member })
		if c.Member == r.instrument.Specialist {
			r.rely(killSwitch)
			_ = r.unquote(book.CauseKillSwitch) // it may have no quote
		}
	case market.Quote:
		return r.enterQuote(c.Quote)
	case market.Validate:
		return r.validate(c.RFE, nil)
	case market.ValidateWith:
		return r.validate(c.RFE, &c.Quote)
	case market.Unquote:
		return r.unquote(book.CauseRequested)
	case market.SetPrice:
		if !c.Dynamic.IsPositive() {
			r.checked = trading.QuoteSide{Price: c.Dynamic}
			return trading.ErrTick
		}
		r.dynamic = c.Dynamic
		r.emit(book.Event{Kind: book.DynamicSet, Price: c.Dynamic})
	case market.Halt, market.Resume, market.Delist:
		return r.intervene(command)
	default:
		return unsupported(command)
	}
	return nil
}

func (r *reference) find(member trading.Member, id trading.OrderID) *entry {
	if i := slices.IndexFunc(r.entries, func(e *entry) bool { return !e.quote && e.Member == member && e.ID == id }); i >= 0 {
		return r.entries[i]
	}
	return nil
}

func (r *reference) takesQuotes() error {
	if r.phase == calendar.Suspended {
		r.rely(onlyCancellations)
	}
	if r.phase != calendar.PreTrading && r.phase != calendar.Continuous {
		return trading.ErrPhase
	}
	return nil
}

func (r *reference) takesOrders() error {
	if r.phase == calendar.Continuous && !r.quoted() {
		return trading.ErrNoQuote
	}
	return r.takesQuotes()
}

func (r *reference) submit(o book.Order) error {
	if r.find(o.Member, o.ID) != nil {
		return trading.ErrDuplicate
	}
	if r.phase == calendar.PreTrading && (o.MarketToLimit || o.Validity == book.IOC || o.Validity == book.FOK) {
		r.rely(preTradingOrders)
		return trading.ErrPhase
	}
	if err := r.takesOrders(); err != nil {
		return err
	}
	if o.MarketToLimit {
		other := r.queue(o.Side.Opposite(), displayed)
		if len(other) == 0 {
			return trading.ErrNoPrice
		}
		o.Price, o.MarketToLimit = other[0].Price, false
	}
	if err := r.check(o.Quantity, o.Price); err != nil {
		return err
	}
	if o.Validity == book.GoodTill && (!o.Until.After(r.now) || o.Until.After(r.closes)) {
		return trading.ErrExpiry
	}
	e := &entry{Order: o, open: o.Quantity}
	r.entries = append(r.entries, e)
	r.emit(book.Event{Kind: book.Accepted, Member: o.Member, Order: o, Open: o.Quantity})
	r.arrive(e)
	return nil
}

func (r *reference) modify(c book.Change) error {
	o := r.find(c.Member, c.ID)
	if o == nil {
		return trading.ErrUnknown
	}
	if err := r.takesOrders(); err != nil {
		return err
	}
	if err := r.check(c.Quantity, c.Price); err != nil {
		return err
	}
	filled, replaced, changed := o.Quantity-o.open, o.open, c.Quantity != o.Quantity || c.Price != o.Price
	if filled > 0 {
		r.rely(totalQuantity)
		r.restated = r.rfeOpen()
	}
	if c.Quantity <= filled {
		r.cancel(o, book.CauseRequested)
		return nil
	}
	o.Quantity, o.Price, o.open = c.Quantity, c.Price, c.Quantity-filled
	r.emit(book.Event{Kind: book.Modified, Member: o.Member, Order: o.Order, Open: o.open, Replaced: replaced})
	if changed {
		r.arrive(o)
	}
	return nil
}

func (r *reference) enterQuote(q trading.Quote) error {
	if err := r.takesQuotes(); err != nil {
		return err
	}
	switch {
	case r.rfeOpen():
		return trading.ErrRFEOpen
	case q.RFE && !r.instrument.RFE:
		r.rely(flagRefused)
		return trading.ErrRFENotAllowed
	}
	err := r.setQuote(q, r.newRank())
	if err == nil {
		r.confirmed = false
		r.match(nil)
	}
	return err
}

func (r *reference) setQuote(q trading.Quote, rank int) error {
	if err := r.checkQuote(q); err != nil {
		return err
	}
	changed := r.newRank()
	for i, to := range []trading.QuoteSide{q.Bid, q.Ask} {
		side := sides[i]
		old := r.quoteSide(side)
		if to.IsZero() {
			continue
		}
		if old != nil && old.Price == to.Price && old.open == to.Quantity {
			r.rely(unchangedSide)
			continue
		}
		r.remove(old)
		r.entries = append(r.entries, &entry{open: to.Quantity, rank: rank, changed: changed, quote: true, Order: book.Order{
			Member: r.instrument.Specialist, Side: side, Price: to.Price, Origin: trading.Origin{Account: trading.Principal},
		}})
	}
	r.flagged, r.samples = q.RFE, append(r.samples, q)
	r.emit(book.Event{Kind: book.Quoted, Member: r.instrument.Specialist, Quote: q})
	return nil
}

func (r *reference) unquote(cause book.Cause) error {
	switch {
	case r.quote() == trading.Quote{}:
		return trading.ErrUnknown
	case r.rfeOpen():
		r.miss(rfe.Unquoted, cause)
	default:
		r.removeQuote(cause)
	}
	return nil
}

func (r *reference) remove(e *entry) {
	if i := slices.Index(r.entries, e); i >= 0 {
		r.entries, e.open = slices.Delete(r.entries, i, i+1), 0
	}
}

func (r *reference) cancel(o *entry, cause book.Cause) {
	r.emit(book.Event{Kind: book.Cancelled, Member: o.Member, Order: o.Order, Open: o.open, Cause: cause})
	r.remove(o)
}

func (r *reference) cancelEach(cause book.Cause, pick func(*entry) bool) {
	for _, o := range r.ordersByTime(pick) {
		r.cancel(o, cause)
	}
}

func (r *reference) removeQuote(cause book.Cause) {
	if q := r.quote(); q != (trading.Quote{}) {
		r.emit(book.Event{Kind: book.Unquoted, Member: r.instrument.Specialist, Quote: q, Cause: cause})
		r.remove(r.quoteSide(trading.Buy))
		r.remove(r.quoteSide(trading.Sell))
	}
}
