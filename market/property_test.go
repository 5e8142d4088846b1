package market_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/hicerttest"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

// story is a few instruments' commands, in order of time.
type story struct {
	start   time.Time
	records []market.Record
	alone   map[trading.ISIN][]market.Record
}

func stories() *rapid.Generator[story] {
	return rapid.Custom(func(t *rapid.T) story {
		s, first := story{alone: map[trading.ISIN][]market.Record{}}, calendar.Date{}
		seed := rapid.Uint64Range(0, 1<<40).Draw(t, "seed") << 8
		for want := rapid.IntRange(1, 3).Draw(t, "instruments"); len(s.alone) < want; seed++ {
			if day := hicerttest.RandomScript(seed, 0).Day; len(s.alone) > 0 && day != first {
				continue
			}
			script := hicerttest.RandomScript(seed, rapid.IntRange(20, 150).Draw(t, "commands"))
			first, s.start = script.Day, script.Day.At(0)
			isin := script.Instrument.ISIN
			records := []market.Record{{Time: s.start, Command: market.List{Instrument: script.Instrument}}}
			for i, r := range script.Records {
				if records = append(records, r); i%20 == 19 {
					records = append(records, market.Record{Time: r.Time, Command: surveillance(t, isin, r.Time)})
				}
			}
			s.alone[isin], s.records = records, append(s.records, records...)
		}
		slices.SortStableFunc(s.records, func(a, b market.Record) int { return a.Time.Compare(b.Time) })
		return s
	})
}

func surveillance(t *rapid.T, isin trading.ISIN, now time.Time) market.Command {
	on, trade := rapid.Bool().Draw(t, "on"), trading.TradeNumber(rapid.Uint64Range(1, 9).Draw(t, "trade"))
	return rapid.SampledFrom([]market.Command{
		market.Mistrade{ISIN: isin, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{trade}}},
		market.Stress{Group: market.Only(isin), On: on}, market.Exempt{Group: market.Only(isin), On: on},
		market.SetAgreement{ISIN: isin, Member: "SPECIALIST", Agreement: trading.MiFID},
		market.Notify{ISIN: isin, Notice: book.Notice{Reset: on, Hours: calendar.GuideHours()[trade*2]}},
		market.Notify{ISIN: isin, Notice: book.Notice{Reset: true}, MinQuantity: 7},
		market.KnockOut{ISIN: isin, At: now.Add(-time.Minute)},
	}).Draw(t, "command")
}

// run plays records, lets between act before each, and returns all the events and the end state.
func (s story) run(records []market.Record, between func(v *venue, next time.Time, drain func())) (events []book.Event, end venue) {
	clock := calendar.NewManualClock(s.start)
	v := venue{Market: must(market.New(clock)), clock: clock}
	drain := func() { events = slices.AppendSeq(events, v.Events()) }
	for _, r := range append(slices.Clip(records), market.Record{Time: s.records[len(s.records)-1].Time.Add(time.Second), Command: market.Wait{}}) {
		if between != nil {
			between(&v, r.Time, drain)
		}
		clock.Set(r.Time)
		_ = v.Apply(r.Command) // a refusal shows in the events that are missing
	}
	drain()
	return events, v
}

func sameRun(t *rapid.T, s story, between func(v *venue, next time.Time, drain func())) {
	want, wantEnd := s.run(s.records, nil)
	got, gotEnd := s.run(s.records, between)
	if !bytes.Equal(must(json.Marshal(want)), must(json.Marshal(got))) {
		t.Fatalf("the events differ:\n%v\n%v", want, got)
	}
	if !bytes.Equal(must(wantEnd.Snapshot()), must(gotEnd.Snapshot())) ||
		!bytes.Equal(must(json.Marshal(must(wantEnd.Report()))), must(json.Marshal(must(gotEnd.Report())))) {
		t.Fatal("the states differ")
	}
}

func TestRestoreAnywhereChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sameRun(t, stories().Draw(t, "story"), func(v *venue, _ time.Time, drain func()) {
			if rapid.IntRange(0, 7).Draw(t, "drain") < 7 {
				drain()
			}
			if rapid.IntRange(0, 3).Draw(t, "restart") == 3 {
				v.restart(market.Rules{})
			}
		})
	})
}

func TestLookingAtTheClockChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sameRun(t, stories().Draw(t, "story"), func(v *venue, next time.Time, drain func()) {
			switch rapid.IntRange(0, 2).Draw(t, "host") {
			case 1: // jumps from timer to timer
				for due, ok := v.NextDeadline(); ok && !due.After(next); due, ok = v.NextDeadline() {
					v.clock.Set(due)
					drain()
				}
			case 2: // looks halfway, and then its clock steps back
				v.clock.Advance(next.Sub(v.clock.Now()) / 2)
				must(v.Report())
				v.clock.Advance(-time.Hour)
				drain()
			}
		})
	})
}

func TestInstrumentsDoNotAffectEachOther(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := stories().Draw(t, "story")
		together, _ := s.run(s.records, nil)
		for i, e := range together {
			if e.Seq != uint64(i+1) || i > 0 && e.Time.Add(1).Before(together[i-1].Time) { // a timeout fires 1 ns after its time
				t.Fatalf("event %d is out of order: %v", i+1, e)
			}
		}
		for isin, records := range s.alone {
			alone, _ := s.run(records, nil)
			own := slices.DeleteFunc(slices.Clone(together), func(e book.Event) bool { return e.ISIN != isin })
			if !slices.EqualFunc(alone, own, func(a, b book.Event) bool { b.Seq, b.PublicSeq = a.Seq, a.PublicSeq; return a == b }) {
				t.Fatalf("alone:\n%v\ntogether:\n%v", alone, own)
			}
		}
	})
}

func TestReplayGivesTheSameEvents(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := stories().Draw(t, "story")
		var (
			file      bytes.Buffer
			want, got []book.Event
			clock     = calendar.NewManualClock(s.start)
			j         = must(journal.New(&file, must(market.New(clock))))
		)
		for _, r := range s.records {
			clock.Set(r.Time)
			_ = j.Apply(r.Command)
			want = slices.AppendSeq(want, j.Events())
		}
		m, _, err := journal.Replay(&file, clock, func(e book.Event) { got = append(got, e) })
		if err != nil || !slices.Equal(want, got) || !bytes.Equal(must(j.Snapshot()), must(m.Snapshot())) {
			t.Fatalf("%v\n%v\n%v", err, want, got)
		}
	})
}

func TestFeedRebuildsTheDisplayedBook(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, subscriber := stories().Draw(t, "story"), new(market.Subscriber)
		s.run(s.records, func(v *venue, _ time.Time, _ func()) {
			if rapid.IntRange(0, 50).Draw(t, "rejoin") == 50 {
				subscriber = market.NewSubscriber(must(v.Picture()))
			}
			for _, e := range public(*v) {
				if err := subscriber.Receive(e); err != nil || e.Member != "" && e.Member != "SPECIALIST" || e.Order != (book.Order{}) ||
					e.Trade.Buyer.Order+e.Trade.Seller.Order != 0 || e.Seq != 0 {
					t.Fatalf("%v: %+v", err, e)
				}
			}
			for _, isin := range v.ISINs() {
				view := must(v.Book(isin))
				got, _ := subscriber.Display(isin)
				q, _ := view.CurrentQuote()
				if got.Quote != q || got.Phase != view.Phase() || !slices.Equal(got.Bids, levels(view, buy)) || !slices.Equal(got.Asks, levels(view, sell)) {
					t.Fatalf("the subscriber has %+v, and the book %v %v", got, view.Entries(buy), view.Entries(sell))
				}
			}
		})
	})
}

func levels(view book.View, side trading.Side) (levels []book.Level) {
	for _, e := range view.Entries(side) {
		if e.Party.Quote {
			continue
		}
		if len(levels) == 0 || levels[len(levels)-1].Price != e.Price {
			levels = append(levels, book.Level{Side: side, Price: e.Price})
		}
		levels[len(levels)-1].Quantity += e.Party.Open
		levels[len(levels)-1].Orders++
	}
	return levels
}

// A market that is never drained writes each event in new room, so it has nothing stale to show.
func TestNoEventShowsAFieldOfTheOneThatLayThere(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sameRun(t, stories().Draw(t, "story"), func(_ *venue, _ time.Time, drain func()) { drain() })
	})
}
