package hicerttest

import (
	"errors"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// retold is the reference engine, with its events rewritten on the way out.
func retold(rewrite func([]book.Event) []book.Event) fault {
	return fault{
		func(r *reference, c market.Command) ([]book.Event, error) {
			events, err := r.Apply(c)
			return rewrite(events), err
		},
		func(r *reference, now time.Time) []book.Event { return rewrite(r.Advance(now)) },
	}
}

// everyKind is a short script with an event of each kind that the kit looks at.
func everyKind() Script {
	instrument := tableInstrument(trading.Call, price.MustParse("100"))
	instrument.RFE = true
	p := newProbe(instrument, 10)
	then := func(c market.Command) { p.Records = append(p.Records, market.Record{Time: p.at, Command: c}) }
	side := func(at string) trading.QuoteSide { return trading.QuoteSide{Quantity: 9, Price: price.MustParse(at)} }
	then(market.Quote{Quote: trading.Quote{Bid: side("99"), Ask: side("101"), RFE: true}})
	p.order(trading.Buy, 3, price.MustParse("100"))
	then(market.Modify{Change: book.Change{Member: "ALFA", ID: 2, Quantity: 4, Price: price.MustParse("101")}})
	p.at = p.at.Add(time.Millisecond)
	then(market.Validate{RFE: 1})
	p.quote(5, price.MustParse("115"))
	p.order(trading.Sell, 1, price.MustParse("115")) // beyond Limit 2
	p.at = p.at.Add(9 * time.Hour)
	then(market.Wait{})
	return p.Script
}

func leaves(t reflect.Type, index []int) (found [][]int) {
	if !hasFields(t) {
		return [][]int{index}
	}
	for i := range t.NumField() {
		found = append(found, leaves(t.Field(i).Type, append(slices.Clone(index), i))...)
	}
	return found
}

// spoil gives a field a value that is neither its own nor zero.
func spoil(t *testing.T, v reflect.Value) {
	switch field := v.Addr().Interface().(type) {
	case *time.Time:
		*field = field.Add(time.Second)
	case *price.Price:
		*field = plus(*field, 1)
	case *trading.ISIN:
		*field, _ = trading.CompleteISIN("IT000000001")
	case *bool:
		*field = true
	default:
		switch {
		case v.CanInt():
			v.SetInt(v.Int() + 1)
		case v.CanUint():
			v.SetUint(v.Uint() + 1)
		case v.Kind() == reflect.String:
			v.SetString("OTHER")
		default:
			t.Fatalf("spoil does not know %s", v.Type())
		}
	}
}

func TestEveryFieldOfEveryKind(t *testing.T) {
	t.Parallel()
	script := everyKind()
	tried := 0
	for kind := book.Accepted; kind <= book.Breached; kind++ {
		if !isOwed(kind) && kind != book.Breached {
			continue
		}
		for _, index := range leaves(reflect.TypeFor[book.Event](), nil) {
			name := reflect.TypeFor[book.Event]().FieldByIndex(index).Name
			if name == "Kind" || name == "Seq" || name == "PublicSeq" {
				continue // the planted faults have these
			}
			// with reports whether the change changed anything, and what the kit then says.
			with := func(config Config, change func(reflect.Value)) (changed, owed bool, failure *Failure) {
				failure = config.try(after(kind, func(_ *reference, e *book.Event) {
					was := *e
					change(reflect.ValueOf(e).Elem().FieldByIndex(index))
					changed = changed || *e != was
					owed = owed || !slices.Equal(essence([]book.Event{was}), essence([]book.Event{*e}))
				}).plant, script)
				return changed, owed, failure
			}
			changed, _, failure := with(Config{}, func(v reflect.Value) { spoil(t, v) })
			if changed != (failure != nil) || !changed && name != "RFE" && name != "Quote" {
				t.Errorf("%s with a wrong %s %v: got %v", kind, name, index, failure)
			}
			tried++
			changed, owed, failure := with(Config{}, reflect.Value.SetZero)
			if owed != (failure != nil) {
				t.Errorf("%s with no %s %v: got %v", kind, name, index, failure)
			}
			if !changed {
				continue
			}
			if _, _, failure := with(Config{Strict: true}, reflect.Value.SetZero); failure == nil {
				t.Errorf("%s with no %s %v passes the strict mode", kind, name, index)
			}
		}
	}
	t.Log(tried, "fields")
}

func TestAnAdapterMayGiveOnlyWhatItOwes(t *testing.T) {
	t.Parallel()
	sparse := retold(essence).plant
	if err := TestEngine(sparse, Config{Scripts: 10}); err != nil {
		t.Error(err)
	}
	noBreached := retold(func(events []book.Event) []book.Event { return eventsWhere(events, isOwed) }).plant
	for _, newEngine := range []NewEngine{sparse, noBreached} {
		if err := TestEngine(newEngine, Config{Strict: true, AllowChoices: true}); !errors.Is(err, errIncomplete) {
			t.Errorf("in the strict mode: got %v", err)
		}
	}
}

func TestTimesMayBeInAnyZoneAndEventsNumbered(t *testing.T) {
	seq := uint64(0)
	engine := retold(func(events []book.Event) []book.Event {
		for i := range events {
			e := &events[i]
			seq += 2
			e.Seq, e.Time, e.Trade.Time, e.RFE.Deadline = seq, e.Time.UTC(), e.Trade.Time.UTC(), e.RFE.Deadline.Local()
		}
		return events
	})
	if err := (Config{Strict: true}).Check(engine.plant, everyKind()); err != nil {
		t.Error(err)
	}
}

// misattributes shows every entry as an algorithm's.
type misattributes struct{ Engine }

func (m misattributes) Entries(side trading.Side) []book.Entry {
	entries := m.Engine.Entries(side)
	for i := range entries {
		entries[i].Party.Origin.Algorithm = true
	}
	return entries
}

func TestAWrongFieldOnDisplay(t *testing.T) {
	err := Check(func(i trading.Instrument, start time.Time) (Engine, error) {
		engine, err := NewBook(i, start)
		return misattributes{engine}, err
	}, everyKind())
	if !errors.Is(err, ErrDiffers) {
		t.Errorf("got %v", err)
	}
}
