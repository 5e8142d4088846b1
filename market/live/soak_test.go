package live_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

var (
	longSoak = flag.Bool("soak", false, "soak with 1,000 listings a day, and not 1")
	soakSeed = flag.Uint64("soak.seed", 1, "the seed of the soak")
)

// soak plays one script on two markets. One is live and journalled, and all that can go wrong
// happens to it. The other is a plain market, which says what should have come out.
type soak struct {
	t       *testing.T
	random  *rand.Rand
	options []market.Option
	perDay  int

	plain      *market.Market
	plainClock *calendar.ManualClock
	expected   []book.Event // from the first that some reader has yet to get

	path    string
	clock   shifted
	journal *journal.Journal
	live    *live.Market
	readers [3]soakReader

	sent, listed int
	recent       []answeredCommand // today's
	happened     map[string]int
}

type soakReader struct {
	last   uint64
	events <-chan book.Event // nil while it is away
	leave  context.CancelFunc
}

type answeredCommand struct {
	command market.Command
	answer  string
}

func TestSoak(t *testing.T) {
	years, perDay := 5, 1
	switch {
	case *longSoak:
		perDay = 1000
	case testing.Short():
		years = 2
	}
	synctest.Test(t, func(t *testing.T) {
		s := newSoak(t, perDay)
		heap := make([]uint64, years)
		for i := range heap {
			for end := calendar.NewDate(2025+i, time.January, 20); s.today().Before(end); {
				month := s.today().FirstOfMonth()
				s.playDay()
				// A month's instruments are freed together, so memory is at its highest when the next begins.
				if s.today().FirstOfMonth() != month {
					heap[i] = max(heap[i], s.heap())
				}
			}
		}
		s.stop()
		t.Logf("%d listings, %d commands, highest heap by year %v, %v", s.listed, s.sent, heap, s.happened)
		if first, last := heap[0], heap[years-1]; last > first+first/10 {
			t.Errorf("the heap has grown from %d to %d bytes", first, last)
		}
		for _, what := range []string{"torn", "whole", "retry", "brief step", "night", "reconnection", "compaction", "traded", "freed", "terms"} {
			if s.happened[what] == 0 {
				t.Errorf("the soak had no %s", what)
			}
		}
	})
}

func newSoak(t *testing.T, perDay int) *soak {
	from := calendar.NewDate(2024, time.January, 22).At(calendar.NewTimeOfDay(10, 0, 0))
	s := &soak{
		t: t, random: rand.New(rand.NewPCG(*soakSeed, 0)), perDay: perDay, path: filepath.Join(t.TempDir(), "journal"),
		plainClock: calendar.NewManualClock(from), happened: map[string]int{},
		options: []market.Option{market.WithRules(market.Rules{MaxInstruments: 30 * perDay}), market.WithRetention(300 * perDay)},
	}
	s.plain = must(market.New(s.plainClock, s.options...))
	s.clock.set(time.Until(from))
	s.start()
	free, stricter := true, otr.ItalianAlternative()
	s.send(market.Amend{MaxInstruments: 60 * perDay, FreeDelisted: &free})
	s.send(market.Amend{From: calendar.NewDate(2024, time.April, 26), OTR: &stricter})
	s.send(market.Amend{From: calendar.NewDate(2027, time.October, 11), SettlementDays: 1, DelistingDays: 1})
	return s
}

func (s *soak) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatalf("%s: %v", s.clock.Now(), err)
	}
}

// sometimes happens once in n times, and is counted.
func (s *soak) sometimes(n int, what string) bool {
	if s.random.IntN(n) > 0 {
		return false
	}
	s.happened[what]++
	return true
}

func (s *soak) today() calendar.Date { return calendar.DateOf(s.clock.Now()) }

func (s *soak) start() {
	var err error
	s.journal, _, err = journal.Open(s.path, &s.clock, nil, s.options...)
	s.must(err)
	s.live, err = live.StartWith(s.journal, live.Config{OnStep: func(live.Step) {}})
	s.must(err)
}

func (s *soak) stop() {
	for i := range s.readers {
		s.readers[i].disconnect()
	}
	s.must(s.live.Close())
	s.must(s.journal.Close())
}

// disconnect loses the events that were on their way.
func (r *soakReader) disconnect() {
	if r.events != nil {
		r.leave()
		r.events = nil
	}
}

func (s *soak) playDay() {
	s.recent = nil
	if s.sometimes(100, "closure") {
		closed := s.today().AddDays(1 + s.random.IntN(9))
		s.send(market.Amend{From: closed, Closures: []calendar.Date{closed}, SettlementClosures: []calendar.Date{closed}})
	}
	for range s.perDay {
		s.listAndTrade()
	}
	if s.sometimes(10, "brief step") {
		right := time.Duration(s.clock.by.Load())
		s.clock.set(right + []time.Duration{year, -10 * time.Second, -year}[s.random.IntN(3)])
		time.Sleep(2 * time.Second)
		s.clock.set(right)
	}
	time.Sleep(time.Second) // an RFE that is open times out
	s.read()
	if s.sometimes(10, "compaction") {
		s.must(s.live.Do(s.t.Context(), func(market.View) error { return s.journal.Compact() }))
	}
	next := must(s.plain.Rules()).Book.Calendar.Add(s.today(), 1)
	if s.sometimes(5, "night") {
		// The market sees the close, its machine sleeps, and it goes on by itself in the morning.
		s.skipTo(s.today().At(calendar.NewTimeOfDay(17, 29, 59)))
		time.Sleep(2 * time.Second)
		s.clock.set(time.Until(s.today().AddDays(1).At(calendar.NewTimeOfDay(7, 0, 0))))
		time.Sleep(settled)
	}
	next = must(s.onPlain().Rules()).Book.Calendar.OnOrAfter(next)
	s.skipTo(next.At(calendar.NewTimeOfDay(10, 0, 0)))
}

func (s *soak) listAndTrade() {
	s.listed++
	isin, at := must(trading.CompleteISIN(fmt.Sprintf("IT%09d", s.listed))), price.MustParse
	s.send(market.List{Instrument: trading.Instrument{
		ISIN: isin, Type: trading.CapitalProtected, Reference: at("100"), Specialist: "SPEC", RFE: true,
		Maturity: calendar.Maturity{Date: s.today().AddDays(7 + s.random.IntN(5))},
	}})
	if s.random.IntN(s.perDay) >= 50 {
		return
	}
	s.send(market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
		Bid: trading.QuoteSide{Quantity: 9, Price: at("99")}, Ask: trading.QuoteSide{Quantity: 9, Price: at("101")}, RFE: true,
	}})
	s.send(market.Submit{ISIN: isin, Order: book.Order{Member: "A", ID: 1, Side: trading.Buy, Quantity: 1, Price: at("101")}})
	// A wrong number is refused, and leaves the RFE to time out.
	s.send(market.Validate{ISIN: isin, Member: "SPEC", RFE: []rfe.Number{1, 1, 2}[s.random.IntN(3)]})
}

// onPlain brings the plain market to the right time, and notes its events.
func (s *soak) onPlain() *market.Market {
	s.plainClock.Set(s.clock.Now())
	for e := range s.plain.Events() {
		s.expected = append(s.expected, e)
		if e.Kind == book.Traded || e.Kind == book.Freed || e.Kind == book.TermsChanged {
			s.happened[map[book.Kind]string{book.Traded: "traded", book.Freed: "freed", book.TermsChanged: "terms"}[e.Kind]]++
		}
	}
	return s.plain
}

// skipTo is a step of the clock that stays, and that the host accepts.
func (s *soak) skipTo(t time.Time) {
	since := s.onPlain().Now()
	s.must(s.live.Apply(s.t.Context(), market.Wait{}))
	s.clock.set(time.Until(t))
	s.must(s.live.AcceptClock(s.t.Context()))
	s.plainClock.Set(t)
	s.must(s.plain.Apply(market.Outage{Since: since}))
}

// send gives a command to the plain market once, and to the live one as often as it takes.
func (s *soak) send(command market.Command) {
	s.sent++
	sent := answeredCommand{market.Keyed{Key: fmt.Sprint(s.sent), Command: command}, ""}
	sent.answer = fmt.Sprint(s.onPlain().Apply(sent.command))
	if _, lists := command.(market.List); lists && sent.answer != fmt.Sprint(nil) {
		s.t.Fatal(sent.answer)
	}
	if s.sometimes(40+10*s.perDay, "crash") {
		s.crashIn(sent)
	}
	s.apply(sent)
	s.recent = append(s.recent, sent)
	if s.sometimes(20, "retry") {
		s.apply(s.recent[s.random.IntN(len(s.recent))])
	}
}

func (s *soak) apply(c answeredCommand) {
	if got := fmt.Sprint(s.live.Apply(s.t.Context(), c.command)); got != c.answer {
		s.t.Fatalf("%+v: got %s, want %s", c.command, got, c.answer)
	}
}

// crashIn kills the market during a command's write, of which any number of bytes reach the disk.
func (s *soak) crashIn(c answeredCommand) {
	before := must(os.Stat(s.path)).Size()
	s.apply(c)
	after := must(os.Stat(s.path)).Size()
	s.stop()
	if !s.sometimes(4, "whole") {
		s.happened["torn"]++
		s.must(os.Truncate(s.path, before+s.random.Int64N(after-before)))
		if s.random.IntN(2) == 0 {
			s.must(os.Truncate(s.path, after)) // the rest is zeros, as after a power cut
		}
	}
	s.start()
}

// read has each reader go on from its last event, and compares what it gets.
func (s *soak) read() {
	s.onPlain()
	for i := range s.readers {
		r := &s.readers[i]
		if s.sometimes(4, "reconnection") {
			r.disconnect()
		}
		if r.events == nil {
			var ctx context.Context
			ctx, r.leave = context.WithCancel(s.t.Context())
			r.events = must(s.live.Resume(ctx, "", r.last, 300*s.perDay)).Events
		}
		for _, want := range s.expected {
			select {
			case got := <-r.events:
				if got != want {
					s.t.Fatalf("reader %d: got event %d, %v\nwant %d, %v", i, got.Seq, got, want.Seq, want)
				}
			case <-time.After(time.Minute):
				s.t.Fatalf("reader %d never got event %d, %v", i, want.Seq, want)
			}
			r.last = want.Seq
		}
	}
	s.expected = nil
}

// heap returns the memory in use, once both markets are seen to be in one state.
func (s *soak) heap() uint64 {
	s.read()
	s.must(s.live.Do(s.t.Context(), func(view market.View) error {
		if string(must(view.Snapshot())) != string(must(s.plain.Snapshot())) {
			s.t.Error("the markets differ")
		}
		return nil
	}))
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first leaves what is pooled
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
