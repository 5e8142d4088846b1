package hicerttest

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// errIncomplete marks what only [Config.Strict] asks for.
var errIncomplete = errors.New("it is left out")

// fieldError is a field that an engine sets wrong, or leaves out, in a step that is otherwise right.
type fieldError struct {
	path string
	err  error
}

func (e *fieldError) Error() string   { return fmt.Sprintf("%v in %s: %v", ErrDiffers, e.path, e.err) }
func (e *fieldError) Unwrap() []error { return []error{ErrDiffers, e.err} }

// compareFields compares the rest of two steps that agree in what every engine owes.
func compareFields(want, got Step, strict bool) error {
	return cmp.Or(
		compareEvents(want.Events, got.Events, strict),
		compareEntries("bid", want.Display.Bids, got.Display.Bids, strict),
		compareEntries("ask", want.Display.Asks, got.Display.Asks, strict),
	)
}

func eventsWhere(events []book.Event, keep func(book.Kind) bool) []book.Event {
	return slices.DeleteFunc(slices.Clone(events), func(e book.Event) bool { return !keep(e.Kind) })
}

func compareEvents(want, got []book.Event, strict bool) error {
	if slices.Equal(want, got) {
		return nil
	}
	// Breached events are compared apart, since an engine may place them as it likes.
	isBreached := func(k book.Kind) bool { return k == book.Breached }
	wantBreached, gotBreached := eventsWhere(want, isBreached), eventsWhere(got, isBreached)
	switch {
	case len(gotBreached) > len(wantBreached):
		return &fieldError{"a breached event", errors.New("there is no such breach")}
	case len(gotBreached) < len(wantBreached) && strict:
		return &fieldError{"a breached event", errIncomplete}
	}
	want = append(eventsWhere(want, isOwed), wantBreached...)
	for i, e := range append(eventsWhere(got, isOwed), gotBreached...) {
		e.Seq, e.PublicSeq = 0, 0 // see numbering
		if wrong := compareValues(reflect.ValueOf(want[i]), reflect.ValueOf(e), strict); wrong != nil {
			wrong.path = fmt.Sprintf("the event %q, field %s", want[i].Summary(), wrong.path[1:])
			return wrong
		}
	}
	return nil
}

func compareEntries(side string, want, got []book.Entry, strict bool) error {
	for i := range got {
		if want[i] == got[i] {
			continue
		}
		if wrong := compareValues(reflect.ValueOf(want[i]), reflect.ValueOf(got[i]), strict); wrong != nil {
			wrong.path = fmt.Sprintf("the %s %q, field %s", side, want[i], wrong.path[1:])
			return wrong
		}
	}
	return nil
}

// checkFigures checks the figures that a refusal states, if one of the five entry checks made it.
// Which of them it states is the engine's own affair, in the strict mode too, and so is its wording.
func (r *reference) checkFigures(err error) error {
	var got *trading.Refusal
	entryChecks := []trading.Reason{trading.ErrQuantity, trading.ErrTick, trading.ErrLimit1, trading.ErrMaxQuantity, trading.ErrMaxTurnover}
	if !errors.As(err, &got) || !slices.Contains(entryChecks, got.Reason) {
		return nil
	}
	terms := limits.Guide().Terms(r.instrument.Type.Class(), r.instrument.Reference)
	want := *got
	want.Price, want.Quantity, want.Lot = r.checked.Price, r.checked.Quantity, r.instrument.Lot
	want.Tick, want.Band = ticks.Guide().Tick(want.Price), terms.Limit1.Band(r.instrument.Reference)
	want.MaxQuantity, want.MaxTurnover = terms.MaxQuantity, terms.MaxTurnover
	if wrong := compareValues(reflect.ValueOf(want), reflect.ValueOf(*got), false); wrong != nil {
		wrong.path = fmt.Sprintf("the refusal %q, field %s", string(got.Reason), wrong.path[1:])
		return wrong
	}
	return nil
}

// compareValues walks two structs field by field, so that a field added later is compared too.
func compareValues(want, got reflect.Value, strict bool) *fieldError {
	if got.IsZero() && !strict || got.Equal(want) {
		return nil
	}
	if hasFields(want.Type()) {
		for i := range want.NumField() {
			if wrong := compareValues(want.Field(i), got.Field(i), strict); wrong != nil {
				wrong.path = "." + want.Type().Field(i).Name + wrong.path
				return wrong
			}
		}
		return nil
	}
	missing := got.IsZero()
	if at, ok := got.Interface().(time.Time); ok { // an instant is the same in any zone
		missing = at.IsZero()
		if missing && !strict || at.Equal(want.Interface().(time.Time)) {
			return nil
		}
	}
	if missing {
		return &fieldError{err: fmt.Errorf("%w, and should be %v", errIncomplete, want)}
	}
	if want.IsZero() {
		return &fieldError{err: fmt.Errorf("it is %v, and should not be set", got)}
	}
	return &fieldError{err: fmt.Errorf("it is %v, and should be %v", got, want)}
}

// hasFields tells a record, such as an order, from a value that is compared whole, such as a price.
func hasFields(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.NumField() > 0 && t.Field(0).IsExported()
}

// numbering follows Seq and PublicSeq. An engine may count the events of other instruments too, so
// all that can be asked is that they rise, and that only public events have a public number.
type numbering struct{ seq, publicSeq uint64 }

func (n *numbering) follow(events []book.Event) error {
	for i := range events {
		e, fault := &events[i], ""
		switch {
		case e.Seq != 0 && e.Seq <= n.seq:
			fault = "Seq does not rise"
		case e.PublicSeq != 0 && e.PublicSeq <= n.publicSeq:
			fault = "PublicSeq does not rise"
		case e.PublicSeq != 0 && !e.Kind.IsPublic():
			fault = "PublicSeq is set, and the event is private"
		}
		if fault != "" {
			return &fieldError{fmt.Sprintf("the event %q", e.Summary()), errors.New(fault)}
		}
		n.seq, n.publicSeq = max(n.seq, e.Seq), max(n.publicSeq, e.PublicSeq)
	}
	return nil
}
