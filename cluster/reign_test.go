package cluster

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/rfe"
)

func timedOut(e book.Event) bool { return e.Kind == book.RFEClosed && e.Result.Outcome == rfe.Timeout }

func TestAnRFETimesOutByTheLeadersClockAlone(t *testing.T) {
	g := open(t, nil, "a")
	g.configs["b"] = Config{ID: "b", Addr: "127.0.0.1:0", Dir: t.TempDir(), Clock: g.clock + shifted(3*time.Hour), Log: g.configs["a"].Log}
	g.start("b")
	wantErr(t, g.leader().Add(g.ctx, "b", g.nodes["b"].Addr()), nil)
	s := must(g.nodes["b"].Subscribe(g.ctx, 100))
	g.given(keyed("1", buy(1, "2.01")))
	var opened time.Time
	events := g.until(s, func(e book.Event) bool {
		if e.Kind == book.RFEOpened {
			opened = e.Time
		}
		return timedOut(e)
	})
	if closed := events[len(events)-1].Time; closed.Sub(opened) != 600*time.Millisecond || closed.After(g.clock.Now()) {
		t.Errorf("it opened at %v and timed out at %v", opened, closed)
	}
}

// downtime adds up the time that an instrument's events show it to be suspended.
func downtime(events []book.Event) (sum time.Duration) {
	var since time.Time
	for _, e := range events {
		switch {
		case e.Kind != book.PhaseChanged:
		case e.Phase == calendar.Suspended:
			since = e.Time
		case !since.IsZero():
			sum, since = sum+e.Time.Sub(since), time.Time{}
		}
	}
	return sum
}

func TestAFailoverIsNotTheSpecialistsFault(t *testing.T) {
	g := open(t, func(c *Config) { c.Live.DropQuotes = true }, ids...)
	old := g.leader()
	g.given(quote(isin, true), keyed("1", buy(1, "2.01")))
	for _, n := range g.nodes {
		wantErr(t, n.Close(), nil)
	}
	time.Sleep(700 * time.Millisecond) // beyond the RFE's window
	g.start(slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id == old.config.ID })...)

	n := g.leader()
	report, events := must(n.Report(g.ctx)), g.events(n)
	figures := report.Instruments[0]
	if figures.RFE.Aborted != 1 || figures.RFE.Missed() != 0 || count(events, book.Unquoted) != 1 {
		t.Errorf("the RFEs are %v, after %v", figures.RFE, events)
	}
	down, listed := downtime(events), events[0].Time
	if want := report.Time.Sub(listed) - down; down < 700*time.Millisecond || figures.Presence.Times.Owed != want {
		t.Errorf("down for %v, and the Specialist owes %v; want %v", down, figures.Presence.Times.Owed, want)
	}
}

func TestALeaderThatStallsAbortsTheRFE(t *testing.T) {
	g := open(t, func(c *Config) { c.Timeout = 100 * time.Millisecond }, "a")
	n := g.leader()
	s := must(n.Subscribe(g.ctx, 100))
	g.given(buy(1, "2.01"))
	wantErr(t, n.asLeader(g.ctx, func(*reign) error { time.Sleep(700 * time.Millisecond); return nil }), nil)
	if events := g.until(s, is(book.RFEClosed)); events[len(events)-1].Result.Outcome != rfe.Aborted {
		t.Errorf("got %v", events)
	}
}

func TestANewLeadersClock(t *testing.T) {
	const day = 24 * time.Hour
	for name, c := range map[string]struct {
		off, want time.Duration // of its clock, and of the market's time, from the morning
		refused   bool
	}{
		"behind":     {off: -30 * time.Minute},
		"far behind": {off: -2 * time.Hour, refused: true},
		"ahead":      {off: 2 * day, want: 2 * day},
		"far ahead":  {off: 9 * day, want: 9 * day, refused: true},
	} {
		t.Run(name, func(t *testing.T) {
			g := open(t, func(c *Config) { c.Timeout = 50 * time.Millisecond }, "a")
			before := must(g.leader().Report(g.ctx)).Time
			wantErr(t, g.leader().Close(), nil)
			g.change("a", func(config *Config) { config.Clock = g.clock + shifted(c.off) })
			g.start("a")
			n := g.nodes["a"]
			if c.refused {
				var err error
				eventually(t, "it leads", func() bool { err = n.Apply(g.ctx, market.Wait{}); return !retriable(err) })
				wantErr(t, err, live.ErrClock)
				wantErr(t, n.AcceptClock(g.ctx), nil)
			}
			g.given(quote(isin, true), buy(1, "1.90"))
			report := must(n.Report(g.ctx))
			if late := report.Time.Sub(morning) - c.want; late < 0 || late > patience || report.Time.Before(before) {
				t.Errorf("the market went from %v to %v", before, report.Time)
			}
			if figures := report.Instruments[0]; figures.Month.Presence.Owed+figures.Presence.Times.Owed > patience {
				t.Errorf("the Specialist owes the outage: %+v", figures)
			}
		})
	}
}

// breaking is a clock that panics once it is told to.
type breaking struct {
	shifted
	broken *atomic.Bool
}

func (b breaking) Now() time.Time {
	if b.broken.Load() {
		panic("the clock's own fault")
	}
	return b.shifted.Now()
}

func TestAPanicInTheClockStopsTheNodeAndNotTheProcess(t *testing.T) {
	var broken atomic.Bool
	g := open(t, func(c *Config) { c.Clock, c.Timeout = breaking{c.Clock.(shifted), &broken}, 50*time.Millisecond }, "a")
	broken.Store(true)
	if err := g.stopped(g.nodes["a"]); err == nil || !strings.Contains(err.Error(), "the clock's own fault") {
		t.Errorf("got %v", err)
	}
}

func TestAnIdleLeaderMovesTheTimeOn(t *testing.T) {
	g := open(t, nil, "a")
	n := g.leader()
	before := must(n.Report(g.ctx)).Time
	eventually(t, "the time moves", func() bool { return must(n.Report(g.ctx)).Time.After(before) })
}
