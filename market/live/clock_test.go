package live_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

const (
	day    = 24 * time.Hour
	year   = 365 * day
	window = 600 * time.Millisecond // of an RFE (art. 15)
	// settled is time enough to see a step, and to wait for it to stay.
	settled = 12 * time.Second
)

// shifted runs at the speed of real time, and can be stepped.
type shifted struct{ by atomic.Int64 }

func (c *shifted) Now() time.Time       { return time.Now().Add(time.Duration(c.by.Load())) }
func (c *shifted) set(by time.Duration) { c.by.Store(int64(by)) }

// frozen moves only when it is told to, and counts its readings.
type frozen struct{ since, readings atomic.Int64 }

func (c *frozen) Now() time.Time {
	c.readings.Add(1)
	return start.Add(time.Duration(c.since.Load()))
}

// rig is a journalled live market, with what it has stored and what the host was told.
type rig struct {
	*live.Market
	t      *testing.T
	stored *bytes.Buffer

	mu   sync.Mutex
	news []string
}

func newRig(t *testing.T, m *market.Market, config live.Config) *rig {
	t.Helper()
	r := &rig{t: t, stored: new(bytes.Buffer)}
	config.OnStep = func(s live.Step) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.news = append(r.news, string(s.Kind))
	}
	r.Market = must(live.StartWith(must(journal.New(r.stored, m)), config))
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func (r *rig) apply(command market.Command, want error) {
	r.t.Helper()
	wantErr(r.t, r.Apply(r.t.Context(), command), want)
}

func (r *rig) look(f func(market.View)) {
	r.t.Helper()
	wantErr(r.t, r.Do(r.t.Context(), func(v market.View) error { f(v); return nil }), nil)
}

func (r *rig) wantTime(want time.Time) {
	r.t.Helper()
	var got time.Time
	r.look(func(v market.View) { got = v.Now() })
	if !got.Equal(want) {
		r.t.Errorf("the market's time is %v, want %v", got, want)
	}
}

func (r *rig) wantNews(want string) {
	r.t.Helper()
	synctest.Wait()
	r.mu.Lock()
	defer r.mu.Unlock()
	if got := strings.Join(r.news, " "); got != want {
		r.t.Errorf("the host was told %q, want %q", got, want)
	}
}

func (r *rig) wantOwed(want time.Duration) {
	r.t.Helper()
	var got time.Duration
	r.look(func(v market.View) { got = must(v.Report()).Instruments[0].Presence.Times.Owed })
	if got != want {
		r.t.Errorf("the Specialist owes %v, want %v", got, want)
	}
}

func (r *rig) journal() (stored []byte) {
	synctest.Wait()
	r.look(func(market.View) { stored = bytes.Clone(r.stored.Bytes()) })
	return stored
}

// replayed returns the events of a kind that a replay of the journal gives.
func (r *rig) replayed(kind book.Kind) (events []book.Event) {
	r.t.Helper()
	_, _, err := journal.Replay(bytes.NewReader(r.journal()), calendar.SystemClock{}, func(e book.Event) {
		if e.Kind == kind {
			events = append(events, e)
		}
	})
	wantErr(r.t, err, nil)
	return events
}

func (r *rig) wantOutcome(want rfe.Outcome) {
	r.t.Helper()
	if got := r.replayed(book.RFEClosed); len(got) != 1 || got[0].Result.Outcome != want {
		r.t.Errorf("got %v, want one RFE that ends as %v", got, want)
	}
}

var validate = market.Validate{ISIN: isin, Member: "SPEC", RFE: 1}

func TestABriefStepLeavesNoTrace(t *testing.T) {
	play := func(step time.Duration, news string) (stored []byte) {
		bubble(t, func(t *testing.T) {
			clock := new(shifted)
			r := newRig(t, quoted(t, clock), live.Config{})
			clock.set(step)
			r.apply(buy("ALFA", 1, "2.01"), nil)
			time.Sleep(window)
			r.apply(validate, nil)
			time.Sleep(9 * time.Second)
			r.apply(buy("ALFA", 2, "1.95"), nil)
			clock.set(0)
			time.Sleep(time.Minute)
			r.apply(buy("ALFA", 3, "1.95"), nil)
			r.wantNews(news)
			stored = r.journal()
		})
		return stored
	}
	undisturbed := play(0, "")
	for _, step := range []time.Duration{year, -year, 250 * year, -100 * year, time.Hour, -3 * time.Second, 101 * time.Millisecond} {
		if !bytes.Equal(play(step, "seen over"), undisturbed) {
			t.Errorf("a step of %v shows in the journal", step)
		}
	}
}

func TestAnRFELastsItsRealTimeWhateverTheClockDoes(t *testing.T) {
	for _, step := range []time.Duration{-10 * time.Second, -time.Minute, -90 * time.Millisecond, 90 * time.Millisecond, time.Hour} {
		// The step comes during the RFE, settles during it, or has settled before it.
		for _, earlier := range []time.Duration{0, 10800 * time.Millisecond, settled} {
			for late, want := range map[time.Duration]rfe.Outcome{0: rfe.Validated, 1: rfe.Timeout, 4 * time.Second: rfe.Timeout} {
				bubble(t, func(t *testing.T) {
					clock := new(shifted)
					r := newRig(t, quoted(t, clock), live.Config{})
					if earlier > 0 {
						clock.set(step)
						time.Sleep(earlier)
					}
					r.apply(buy("ALFA", 1, "2.01"), nil)
					clock.set(step)
					time.Sleep(window / 2)
					r.apply(market.Wait{}, nil)
					time.Sleep(window/2 + late)
					if err := r.Apply(t.Context(), validate); (err == nil) != (want == rfe.Validated) {
						t.Errorf("a step of %v, %v before: a validation %v late got %v", step, earlier, late, err)
					}
					r.wantOutcome(want)
				})
			}
		}
	}
}

func TestARestoredRFEKeepsToRealTime(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(shifted)
		m := quoted(t, clock)
		wantErr(t, m.Apply(buy("ALFA", 1, "2.01")), nil)
		clock.set(-time.Minute)
		r := newRig(t, must(market.Restore(must(m.Snapshot()), clock)), live.Config{})
		time.Sleep(window + 1)
		r.wantOutcome(rfe.Timeout)
		time.Sleep(4 * time.Second)
		r.wantTime(start.Add(window + 1 + 2*time.Second))
	})
}

func TestAStepForwardThatStaysIsAnOutage(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(shifted)
		r := newRig(t, quoted(t, clock), live.Config{})
		clock.set(time.Hour)
		time.Sleep(time.Minute)
		r.wantTime(clock.Now())
		r.wantNews("seen followed")
		// The outage starts at the last reading before the jump, which is a second earlier.
		r.wantOwed(time.Minute - time.Second)
	})
}

func TestALaptopWakesTheNextMorning(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(shifted)
		r := newRig(t, quoted(t, clock), live.Config{})
		clock.set(day)
		time.Sleep(settled)
		r.apply(market.Wait{}, nil)
		r.wantTime(clock.Now())
		r.wantOwed(time.Second) // the step is seen after 1 s, and followed after 11
		r.wantNews("seen followed")
	})
}

func TestAMarketThatIsNeverQuietFollowsInTheEnd(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(shifted)
		m := quoted(t, clock)
		wantErr(t, m.Apply(market.Notify{ISIN: isin, Notice: book.Notice{Timing: book.Timing{RFEWindow: time.Hour}}}), nil)
		r := newRig(t, m, live.Config{})
		clock.set(2 * time.Hour)
		r.apply(buy("ALFA", 1, "2.01"), nil)
		time.Sleep(19 * time.Second)
		r.wantTime(time.Now())
		time.Sleep(time.Second)
		r.wantTime(clock.Now())
		r.wantOutcome(rfe.Aborted)
	})
}

func TestASecondStepMustSettleToo(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(shifted)
		r := newRig(t, quoted(t, clock), live.Config{})
		clock.set(time.Minute)
		time.Sleep(10500 * time.Millisecond)
		clock.set(day)
		time.Sleep(3 * time.Second)
		clock.set(time.Minute)
		time.Sleep(settled)
		r.wantTime(clock.Now())
		r.wantNews("seen seen seen followed")
	})
}

func TestAStepBackIsAbsorbedAtHalfSpeed(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(shifted)
		r := newRig(t, quoted(t, clock), live.Config{Settle: 2 * time.Second})
		clock.set(-time.Minute)
		time.Sleep(63 * time.Second)
		r.wantTime(start.Add(33 * time.Second))
		time.Sleep(90 * time.Second)
		r.wantTime(clock.Now())
		r.wantNews("seen followed")
	})
}

func TestBeyondABoundTheMarketWaits(t *testing.T) {
	for _, c := range []struct {
		config live.Config
		step   time.Duration
		cause  string
	}{
		{live.Config{}, 7*day + 1, "168h0m0s ahead"},
		{live.Config{}, -time.Hour - 1, "1h0m0s behind"},
		{live.Config{MaxAhead: time.Minute}, time.Hour, "1m0s ahead"},
		{live.Config{MaxBack: time.Second}, -time.Minute, "1s behind"},
		{live.Config{MaxAhead: 290 * year}, 250 * year, "outside the years"},
	} {
		bubble(t, func(t *testing.T) {
			clock := new(shifted)
			r := newRig(t, quoted(t, clock), c.config)
			stored := r.journal()
			clock.set(c.step)
			time.Sleep(time.Hour)
			err := r.Apply(t.Context(), buy("ALFA", 1, "1.95"))
			wantErr(t, err, live.ErrClock)
			if !strings.Contains(fmt.Sprint(err), c.cause) || !bytes.Equal(r.journal(), stored) {
				t.Errorf("%+v: got %v, or the journal grew", c, err)
			}
			clock.set(0)
			r.apply(buy("ALFA", 1, "1.95"), nil)
			r.wantTime(clock.Now())
			r.wantOwed(10 * time.Second)
			r.wantNews("seen refused over")
		})
	}
}

func TestAStepOfExactlyABoundIsFollowed(t *testing.T) {
	for _, step := range []time.Duration{7 * day, -time.Hour} {
		bubble(t, func(t *testing.T) {
			clock := new(shifted)
			r := newRig(t, quoted(t, clock), live.Config{})
			clock.set(step)
			time.Sleep(settled)
			r.wantNews("seen followed")
		})
	}
}

func TestAStartOnAFarClockWaitsForTheHost(t *testing.T) {
	for step, want := range map[time.Duration]time.Duration{year: year + time.Minute, -year: time.Minute, 250 * year: 0} {
		bubble(t, func(t *testing.T) {
			clock := new(shifted)
			var first bytes.Buffer
			must(journal.New(&first, quoted(t, clock)))
			m, _, err := journal.Replay(&first, clock, nil)
			wantErr(t, err, nil)
			j := must(journal.New(io.Discard, m))
			clock.set(step)
			r := &rig{t: t, Market: run(t, j)}
			r.apply(market.Wait{}, live.ErrClock)
			time.Sleep(time.Minute)
			r.wantTime(start)
			var refusal error
			if want == 0 { // no market can run in that year
				refusal = live.ErrClock
			}
			wantErr(t, r.AcceptClock(t.Context()), refusal)
			r.apply(market.Wait{}, refusal)
			r.wantTime(start.Add(want))
		})
	}
}

func TestOnStepMayCallTheMarket(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock, started := new(shifted), make(chan *live.Market, 1)
		m := must(live.StartWith(quoted(t, clock), live.Config{OnStep: func(s live.Step) {
			if s.Kind == live.StepRefused && s.Clock.Sub(s.Market) == year {
				wantErr(t, (<-started).AcceptClock(context.Background()), nil)
			}
			if s.Kind == live.StepSeen {
				panic("the host's")
			}
		}}))
		started <- m
		clock.set(year)
		time.Sleep(settled)
		(&rig{t: t, Market: m}).wantTime(clock.Now())
		wantErr(t, m.Close(), nil)
	})
}

func TestComingBackFromAnOutage(t *testing.T) {
	for _, config := range []live.Config{{Outage: true}, {Outage: true, DropQuotes: true}, {Outage: true, Believe: true}} {
		bubble(t, func(t *testing.T) {
			engine := quoted(t, calendar.SystemClock{})
			time.Sleep(time.Minute)
			wantErr(t, engine.Apply(buy("ALFA", 1, "2.01")), nil)
			time.Sleep(time.Hour)
			m := must(live.StartWith(engine, config))
			defer func() { wantErr(t, m.Close(), nil) }()
			r := &rig{t: t, Market: m}
			r.wantOwed(time.Minute)
			r.look(func(v market.View) {
				// The order still meets a quote that has stayed, so a second RFE opens.
				request, open := must(v.Book(isin)).RFE()
				if open == config.DropQuotes || open && request.Number != 2 {
					t.Errorf("%+v: RFE %v, open %v", config, request, open)
				}
			})
		})
	}
}

func TestAHostsOwnOutageNeedsNoSince(t *testing.T) {
	bubble(t, func(t *testing.T) {
		r := newRig(t, quoted(t, calendar.SystemClock{}), live.Config{})
		r.apply(buy("ALFA", 1, "2.01"), nil)
		r.apply(market.Outage{DropQuotes: true}, nil)
		r.wantOutcome(rfe.Aborted)
	})
}

func TestAnOutageTooLongForOneCommand(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(shifted)
		m := must(market.New(clock))
		instrument := must(quoted(t, clock).Book(isin)).Instrument()
		for n := 0; len(m.ISINs()) < 700; n++ { // 700 instruments for 365 days are beyond 250,000
			var err error
			if instrument.ISIN, err = trading.ParseISIN(fmt.Sprintf("IT%010d", n)); err == nil {
				wantErr(t, m.Apply(market.List{Instrument: instrument}), nil)
			}
		}
		clock.set(year)
		r := &rig{t: t, Market: must(live.StartWith(m, live.Config{Outage: true, MaxAhead: year}))}
		r.wantTime(clock.Now())
		r.wantOwed(0)
		wantErr(t, r.Close(), nil)
	})
}

func TestABelievedClockIsTakenAsItIs(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(frozen)
		r := newRig(t, quoted(t, clock), live.Config{Believe: true})
		r.apply(buy("ALFA", 1, "2.01"), nil)
		clock.since.Store(int64(window)) // the timeout is 1 ns away
		time.Sleep(time.Minute)
		if n := clock.readings.Load(); n > 200 {
			t.Errorf("the clock was read %d times in a minute", n)
		}
		r.apply(validate, nil)
		clock.since.Store(int64(year))
		r.apply(market.Wait{}, nil)
		r.wantTime(start.Add(year))
		r.wantNews("")
	})
}

func TestAClockThatStandsStillKeepsTheMarketOpen(t *testing.T) {
	bubble(t, func(t *testing.T) {
		clock := new(frozen)
		r := newRig(t, quoted(t, clock), live.Config{})
		time.Sleep(8 * time.Hour)
		r.wantTime(start)
		r.wantNews("still")
		for _, since := range []time.Duration{3 * time.Second, time.Hour} {
			clock.since.Store(int64(since))
			time.Sleep(time.Minute)
			r.wantTime(clock.Now())
		}
		r.apply(buy("ALFA", 1, "2.01"), nil)
		time.Sleep(window + 1)
		r.wantOutcome(rfe.Timeout)
	})
}

func TestCloseGivesTheEngineItsClockBack(t *testing.T) {
	bubble(t, func(t *testing.T) {
		engine := quoted(t, calendar.SystemClock{})
		wantErr(t, run(t, engine).Close(), nil)
		time.Sleep(day)
		if events := slices.Collect(engine.Events()); len(events) == 0 || !engine.Now().Equal(time.Now()) {
			t.Errorf("the engine is at %v, with %d events", engine.Now(), len(events))
		}
	})
}

func TestANegativeBoundIsRefused(t *testing.T) {
	for _, config := range []live.Config{{MaxAhead: -1}, {MaxBack: -1}, {Settle: -1}} {
		_, err := live.StartWith(must(market.New(calendar.SystemClock{})), config)
		wantErr(t, err, trading.ErrInvalid)
	}
}

// BenchmarkShield shows what the shield adds to the cheapest command.
func BenchmarkShield(b *testing.B) {
	for _, believe := range []bool{true, false} {
		b.Run(fmt.Sprint("believe=", believe), func(b *testing.B) {
			m := must(live.StartWith(must(market.New(calendar.SystemClock{})), live.Config{Believe: believe}))
			defer func() { _ = m.Close() }()
			for b.Loop() {
				if err := m.Apply(b.Context(), market.Wait{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
