package market_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestANoteIsNumberedAndStoredAndNobodysToSee(t *testing.T) {
	clock := calendar.NewManualClock(calendar.NewDate(2026, 3, 2).At(0))
	m, err := market.New(clock)
	if err != nil {
		t.Fatal(err)
	}
	answers := m.ApplyBatch([]market.Command{market.Note{}, market.Note{Text: strings.Repeat("x", 4097)}, market.Note{Text: "\xff"}, market.Note{Text: "perché"}})
	if slices.ContainsFunc(answers[:3], func(err error) bool { return !errors.Is(err, trading.ErrInvalid) }) || answers[3] != nil || m.LastSeq() != 1 {
		t.Fatalf("the answers are %v, and the last Seq is %d", answers, m.LastSeq())
	}
	snapshot, _ := m.Snapshot()
	restored, err := market.Restore(snapshot, clock)
	if err != nil {
		t.Fatal(err)
	}
	events := slices.Collect(restored.Events())
	if len(events) != 1 || events[0].Summary() != `noted "perché"` {
		t.Fatalf("got %v", events)
	}
	if _, seen := events[0].For("ALFA"); seen || market.MaySend("ALFA", market.Note{Text: "x"}) {
		t.Error("a member can see or send a note")
	}
}

func TestHoursForAllInstrumentsHoldFromTheListingAndArePublished(t *testing.T) {
	hours := calendar.Hours{Open: calendar.NewTimeOfDay(0, 0, 1), Close: calendar.NewTimeOfDay(23, 59, 59)}
	rules := market.Rules{Book: book.Rules{Calendar: calendar.EveryDay(), Hours: hours}}
	clock := calendar.NewManualClock(calendar.NewDate(2026, 3, 1).At(calendar.NewTimeOfDay(23, 30, 0)))
	if _, err := market.New(clock, market.WithRules(rules)); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("15 minutes of pre-trading before 00:00:01 give %v", err)
	}
	rules.Book.Timing.PreTrading = time.Second
	m, err := market.New(clock, market.WithRules(rules))
	if err != nil {
		t.Fatal(err)
	}
	call := trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"}
	if err := m.Apply(market.List{Instrument: call}); err != nil {
		t.Fatal(err)
	}
	listed := slices.Collect(m.Events())[0]
	if terms, _ := listed.Terms.Listing(); listed.Phase != calendar.Continuous || terms.Notice.Hours != hours {
		t.Errorf("got %v with %s", listed, listed.Terms)
	}
	snapshot, _ := m.Snapshot()
	rules.Book.Hours = calendar.Hours{}
	if _, err := market.Restore(snapshot, clock, market.WithRules(rules)); !errors.Is(err, market.ErrRules) {
		t.Errorf("a restore under other hours gives %v", err)
	}
}
