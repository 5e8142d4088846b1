package market_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// twins is two markets on one clock. One takes batches, and the other their commands one by one.
type twins struct {
	clock           *calendar.ManualClock
	batched, single *market.Market
}

// manyListings is enough instruments for a batch to look ahead.
const manyListings = 130

func newTwins(t rapid.TB, start time.Time, rules market.Rules, idle int) twins {
	clock := calendar.NewManualClock(start)
	w := twins{clock, must(market.New(clock, market.WithRules(rules))), must(market.New(clock, market.WithRules(rules)))}
	var lists []market.Command
	for n := range idle {
		lists = append(lists, market.List{Instrument: certificate(isin(100 + n))})
	}
	w.apply(t, lists...)
	return w
}

// apply wants the same answers and events from both, and returns the answers.
func (w twins) apply(t rapid.TB, commands ...market.Command) []error {
	t.Helper()
	answers := w.batched.ApplyBatch(commands)
	if len(answers) != len(commands) {
		t.Fatalf("%d answers to %d commands", len(answers), len(commands))
	}
	for i, c := range commands {
		if want := w.single.Apply(c); fmt.Sprintf("%#v", want) != fmt.Sprintf("%#v", answers[i]) {
			t.Fatalf("%+v was answered %v, and alone %v", c, answers[i], want)
		}
	}
	var events []book.Event
	for e := range w.batched.EventsInPlace() {
		events = append(events, *e)
	}
	if want := slices.Collect(w.single.Events()); !slices.Equal(want, events) {
		t.Fatalf("the events differ:\n%v\n%v", want, events)
	}
	return answers
}

func (w twins) sameState(t rapid.TB) {
	t.Helper()
	if !bytes.Equal(must(w.single.Snapshot()), must(w.batched.Snapshot())) {
		t.Fatal("the snapshots differ")
	}
}

func TestBatchIsItsCommandsOneByOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := stories().Draw(t, "story")
		rules := market.Rules{FreeDelisted: true, Throttle: rapid.Bool().Draw(t, "throttle"), MiFIDTest: rapid.Bool().Draw(t, "MiFID")}
		w := newTwins(t, s.start, rules, rapid.SampledFrom([]int{0, manyListings}).Draw(t, "idle"))
		strays := []market.Command{nil, &market.Wait{}, market.Keyed{}, keyed("none", nil)}
		for _, sent := range oneOfEachCommand() {
			strays = append(strays, sent.command)
		}
		for records := s.records; len(records) > 0; {
			n := rapid.IntRange(1, min(len(records), 80)).Draw(t, "size")
			var batch []market.Command
			for _, r := range records[:n] {
				switch rapid.IntRange(0, 19).Draw(t, "twist") {
				case 19:
					batch = append(batch, market.Outage{Since: w.clock.Now()}, market.Outage{Since: records[n-1].Time})
				case 18, 17:
					batch = append(batch, rapid.SampledFrom(strays).Draw(t, "stray"))
				case 16, 15:
					r.Command = keyed(fmt.Sprint(rapid.IntRange(0, 99).Draw(t, "key")), r.Command)
					batch = append(batch, r.Command) // so that it is sent twice
				}
				batch = append(batch, r.Command)
			}
			w.clock.Set(records[n-1].Time)
			w.apply(t, batch...)
			records = records[n:]
		}
		w.sameState(t)
	})
}

// The batch lists x, and goes on to trade it.
func TestBatchTakesEveryKindOfCommand(t *testing.T) {
	w := newTwins(t, at("10:00"), market.Rules{}, manyListings)
	var batch []market.Command
	for _, sent := range oneOfEachCommand() {
		batch = append(batch, sent.command)
	}
	answers := w.apply(t, batch...)
	wantAnswers(t, answers[1:], make([]error, len(batch)-1)...) // a new market has no use for the first, an Upgrade
	w.sameState(t)
}

func wantAnswers(t *testing.T, answers []error, want ...error) {
	t.Helper()
	if !slices.EqualFunc(answers, want, errors.Is) {
		t.Fatalf("the answers are %v, want %v", answers, want)
	}
}

func TestBatchMeetsTheCloseThatItsNoticeBrings(t *testing.T) {
	w := newTwins(t, at("10:00"), market.Rules{}, manyListings)
	early := calendar.Hours{Open: calendar.MustParseTimeOfDay("09:05"), Close: calendar.MustParseTimeOfDay("10:00")}
	q := quote(x, "10@99", "10@101")
	answers := w.apply(t, market.List{Instrument: certificate(x)}, q, market.Notify{ISIN: x, Notice: book.Notice{Hours: early}}, q)
	wantAnswers(t, answers, nil, nil, nil, trading.ErrPhase)
	w.sameState(t)
}

// The instrument is still there when the batch looks ahead, and is freed before its first command.
func TestBatchListsAgainWhatIsFreedAsItStarts(t *testing.T) {
	w := newTwins(t, at("10:00"), market.Rules{FreeDelisted: true}, manyListings)
	list, q := market.List{Instrument: certificate(x)}, quote(x, "10@99", "10@101")
	w.apply(t, list, market.Delist{ISIN: x})
	w.clock.Set(at("2026-04-08 10:00"))
	answers := w.apply(t, q, list, q)
	wantAnswers(t, answers, trading.ErrUnknown, nil, nil)
	w.sameState(t)
}

// tickingClock moves on each time that it is read.
type tickingClock struct{ now time.Time }

func (c *tickingClock) Now() time.Time {
	c.now = c.now.Add(time.Millisecond)
	return c.now
}

func TestBatchReadsTheClockOnce(t *testing.T) {
	clock := &tickingClock{at("10:00")}
	m, q := must(market.New(clock)), quote(x, "10@99", "10@101")
	before := clock.now
	wantAnswers(t, m.ApplyBatch([]market.Command{market.List{Instrument: certificate(x)}, q, q}), nil, nil, nil)
	same(t, time.Millisecond, clock.now.Sub(before))
	wantAnswers(t, []error{m.Apply(q)}, nil)
	same(t, 2*time.Millisecond, m.Now().Sub(before))
}

func TestEventsInPlaceLeavesWhatALoopDoesNotReach(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.ApplyBatch([]market.Command{quote(x, "10@99", "10@101"), market.Unquote{ISIN: x, Member: "SPEC"}})
	var kinds []book.Kind
	for range 3 {
		for e := range v.EventsInPlace() {
			kinds = append(kinds, e.Kind)
			break
		}
	}
	same(t, []book.Kind{book.Quoted, book.Unquoted}, kinds)
}
