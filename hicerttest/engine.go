package hicerttest

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// Engine is a matching engine for one instrument.
//
// Each event owes its Time, its Kind and the fields below. Any other field may be left zero, but
// must be right if it is set. Breached events may be left out, and other kinds are passed over.
// With [Config.Strict], Breached events and every field are owed too.
//
//	Accepted, Modified        Order.Member, Order.ID
//	Cancelled                 Order.Member, Order.ID, Open, Cause
//	Traded                    Trade's Number, Quantity, Price; each party's Member, Order, Quote
//	Quoted                    none
//	Unquoted                  Cause
//	RFEOpened                 RFE.Number
//	RFEClosed                 RFE.Number, Result.Outcome
//	PhaseChanged              Phase
//	DynamicSet, ReferenceSet  Price
type Engine interface {
	// Advance moves the time on, and returns the events of the timers that fire.
	Advance(now time.Time) []book.Event
	// Apply carries out a command and returns its events, or refuses it with an error that wraps
	// a [trading.Reason]. The commands are those of package market: Submit, Modify, Cancel,
	// CancelAll, Quote, Validate, ValidateWith, Unquote, SetPrice with only Dynamic, Halt, Resume
	// and Delist.
	Apply(command market.Command) ([]book.Event, error)
	// Entries returns what is on display on a side, in rank order. Each entry owes its Price and
	// the party's Member, Order, Open and Quote.
	Entries(side trading.Side) []book.Entry
}

// NewEngine makes an engine with an empty book, at a time when the market is closed.
type NewEngine func(instrument trading.Instrument, start time.Time) (Engine, error)

// NewBook is the [NewEngine] of this library's own book. Its source is a model for an adapter.
func NewBook(instrument trading.Instrument, start time.Time) (Engine, error) {
	clock := calendar.NewManualClock(start)
	b, err := book.New(instrument, clock)
	if err != nil {
		return nil, err
	}
	return bookEngine{b, clock}, nil
}

type bookEngine struct {
	*book.Book
	clock *calendar.ManualClock
}

func (b bookEngine) Advance(now time.Time) []book.Event {
	b.clock.Set(now)
	return slices.Collect(b.Events())
}

func (b bookEngine) Apply(command market.Command) ([]book.Event, error) {
	err := b.apply(command)
	return slices.Collect(b.Events()), err
}

func (b bookEngine) apply(command market.Command) error {
	switch c := command.(type) {
	case market.Submit:
		return b.Submit(c.Order)
	case market.Modify:
		return b.Modify(c.Change)
	case market.Cancel:
		return b.Cancel(c.Member, c.ID)
	case market.CancelAll:
		return b.CancelAll(c.Member)
	case market.Quote:
		return b.Quote(c.Quote)
	case market.Validate:
		return b.Validate(c.RFE)
	case market.ValidateWith:
		return b.ValidateWith(c.RFE, c.Quote)
	case market.Unquote:
		return b.Unquote()
	case market.SetPrice:
		return b.SetDynamic(c.Dynamic)
	case market.Halt:
		return b.Halt()
	case market.Resume:
		return b.Resume()
	case market.Delist:
		return b.Delist()
	}
	return unsupported(command)
}

// checkEngine refuses a nil engine, and a nil pointer or the like that stands in for one.
func checkEngine(engine Engine) error {
	switch v := reflect.ValueOf(engine); v.Kind() {
	case reflect.Invalid:
		return faults.Invalid("engine", "it is nil")
	case reflect.Pointer, reflect.Map, reflect.Func, reflect.Chan, reflect.Slice:
		if v.IsNil() {
			return faults.Invalid("engine", fmt.Sprintf("it is a nil %T", engine))
		}
	default:
	}
	return nil
}

func unsupported(command market.Command) error {
	return fmt.Errorf("%w: command %T", errors.ErrUnsupported, command)
}

// isOwed reports whether every [Engine] must give the events of a kind.
func isOwed(kind book.Kind) bool { return len(essence([]book.Event{{Kind: kind}})) > 0 }

// essence returns the part of the events that an [Engine] owes.
func essence(events []book.Event) (kept []book.Event) {
	for i := range events {
		from := &events[i]
		e := book.Event{Time: from.Time.Round(0).In(calendar.Rome()), Kind: from.Kind}
		switch e.Kind {
		case book.Accepted, book.Modified:
			e.Order.Member, e.Order.ID = from.Order.Member, from.Order.ID
		case book.Cancelled:
			e.Order.Member, e.Order.ID, e.Open, e.Cause = from.Order.Member, from.Order.ID, from.Open, from.Cause
		case book.Traded:
			t := &from.Trade
			e.Trade = trading.Trade{Number: t.Number, Quantity: t.Quantity, Price: t.Price, Buyer: identity(t.Buyer), Seller: identity(t.Seller)}
		case book.Quoted:
		case book.Unquoted:
			e.Cause = from.Cause
		case book.RFEOpened, book.RFEClosed:
			e.RFE.Number, e.Result.Outcome = from.RFE.Number, from.Result.Outcome
		case book.PhaseChanged:
			e.Phase = from.Phase
		case book.DynamicSet, book.ReferenceSet:
			e.Price = from.Price
		default:
			continue
		}
		kept = append(kept, e)
	}
	return kept
}

func identity(p trading.Party) trading.Party {
	return trading.Party{Member: p.Member, Order: p.Order, Quote: p.Quote}
}

func sameEntries(a, b []book.Entry) bool {
	return slices.EqualFunc(a, b, func(x, y book.Entry) bool {
		return x.Price == y.Price && x.Party.Open == y.Party.Open && identity(x.Party) == identity(y.Party)
	})
}
