package book_test

import (
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/hicerttest"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/ticks"
)

func TestAgainstTheReferenceEngine(t *testing.T) {
	for seed := range uint64(60) {
		script := hicerttest.RandomScript(1000+seed, 300)
		play := func(newEngine hicerttest.NewEngine) []hicerttest.Step {
			engine, err := newEngine(script.Instrument, script.Day.At(0))
			if err != nil {
				t.Fatal(err)
			}
			return script.Play(engine)
		}
		got := play(hicerttest.NewBook)
		for i, want := range play(hicerttest.NewReference) {
			if !errors.Is(got[i].Err, want.Err) || !slices.Equal(got[i].Events, want.Events) ||
				!slices.Equal(got[i].Display.Bids, want.Display.Bids) || !slices.Equal(got[i].Display.Asks, want.Display.Asks) {
				t.Fatalf("seed %d, step %d:\n%+v\nwant\n%+v", seed, i, got[i], want)
			}
		}
	}
}

// waiting returns a book in the middle of an RFE, with a notice and with events not drained.
func waiting(t testing.TB) venue {
	v := open(t, certificate)
	v.given(v.Notify(book.Notice{Limit2: limits.Off()}), v.Quote(firm("10@99", "10@101")), v.Submit(order("A", 1, buy, "3@101")),
		v.Submit(until(order("A", 2, buy, "4@100"), at("12:00"))), v.Submit(order("B", 1, sell, "5@110")))
	if err := errors.Join(v.Quote(flagged("10@99", "2@100")), v.Submit(with(order("B", 2, buy, "5@110"), book.IOC))); err != nil {
		t.Fatal(err)
	}
	return v
}

// Later releases must open this file, and go on from it in the same way.
func TestVersion1Opens(t *testing.T) {
	data, err := os.ReadFile("testdata/v1.snapshot")
	if err != nil {
		t.Fatal(err)
	}
	v := venue{t: t, clock: calendar.NewManualClock(at("10:00:00.600"))}
	if v.Book, err = book.Restore(data, v.clock); err != nil {
		t.Fatal(err)
	}
	v.gives(v.ValidateWith(1, firm("10@99", "20@110")), "quoted 10@99.00 2@100.00 rfe", "rfe 1 opened", "accepted B/2 buy 5@110.00 ioc",
		"quoted 10@99.00 20@110.00 rfe", "rfe 1 closed validated", "trade 2 5@110.00 buy=B/2 sell=B/1")
	v.moveTo(at("14:30"), "cancelled A/2 4 expired", "dynamic 101.3333") // the mids are 100, 99.50 and 104.50
}

func TestSnapshot(t *testing.T) {
	v := waiting(t)
	snapshot, err := v.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	restored, err := book.Restore(snapshot, v.clock)
	if err != nil {
		t.Fatal(err)
	}
	again, _ := restored.Snapshot()
	same(t, snapshot, again)
	same(t, v.Orders(), restored.Orders())
	v.clock.Advance(30 * time.Hour)
	same(t, slices.Collect(v.Events()), slices.Collect(restored.Events()))

	coarse, _ := ticks.NewTable([]ticks.Row{{Tick: p("1")}})
	if _, err := book.Restore(snapshot, v.clock, book.WithRules(book.Rules{Ticks: coarse})); !errors.Is(err, book.ErrRules) {
		t.Errorf("under other rules: got %v", err)
	}
	if _, err := book.Restore(snapshot[1:], v.clock); !errors.Is(err, book.ErrDamaged) {
		t.Errorf("cut short: got %v", err)
	}
}
