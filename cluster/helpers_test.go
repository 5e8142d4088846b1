package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var (
	isin = trading.MustParseISIN("IT0005000002")
	// morning is in continuous trading, on a Monday.
	morning = time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome())
	ids     = []string{"a", "b", "c"}
)

// patience is how long a test waits for what must happen. It is long, since the machine may be busy.
const patience = time.Minute

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantErr(t testing.TB, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got error %v, want %v", got, want)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > patience {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// shifted is a clock that runs in real time, so far from the machine's.
type shifted time.Duration

func (s shifted) Now() time.Time { return time.Now().Add(time.Duration(s)) }

// isinOf makes the nth ISIN, by trying each check digit.
func isinOf(n int) trading.ISIN {
	for digit := 0; ; digit++ {
		if isin, err := trading.ParseISIN(fmt.Sprintf("IT%09d%d", n, digit)); err == nil {
			return isin
		}
	}
}

func list(isin trading.ISIN) market.List {
	return market.List{Instrument: trading.Instrument{ISIN: isin, Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC", RFE: true}}
}

// quote is 1.99 to 2.01. If it is flagged, an order that meets it opens an RFE.
func quote(isin trading.ISIN, flagged bool) market.Quote {
	return market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
		Bid: trading.QuoteSide{Quantity: 10_000, Price: price.MustParse("1.99")},
		Ask: trading.QuoteSide{Quantity: 10_000, Price: price.MustParse("2.01")}, RFE: flagged,
	}}
}

func buy(id trading.OrderID, limit string) market.Submit {
	return market.Submit{ISIN: isin, Order: book.Order{Member: "ALFA", ID: id, Side: trading.Buy, Quantity: 100, Price: price.MustParse(limit)}}
}

func keyed(key string, c market.Command) market.Keyed { return market.Keyed{Key: key, Command: c} }

func rfeWindow(d time.Duration) []market.Option {
	return []market.Option{market.WithRules(market.Rules{Book: book.Rules{Timing: book.Timing{RFEWindow: d}}})}
}

// freeAddrs returns addresses on loopback that were free a moment ago.
func freeAddrs(names ...string) map[string]string {
	addrs := map[string]string{}
	for _, name := range names {
		l := must(net.Listen("tcp", "127.0.0.1:0"))
		defer func() { _ = l.Close() }()
		addrs[name] = l.Addr().String()
	}
	return addrs
}

// group is a cluster within the test's process.
type group struct {
	t       testing.TB
	ctx     context.Context
	clock   shifted
	configs map[string]Config
	nodes   map[string]*Node
}

// plan prepares founders, and starts none.
func plan(t testing.TB, change func(*Config), founders ...string) *group {
	ctx, cancel := context.WithTimeout(t.Context(), 5*patience)
	t.Cleanup(cancel)
	g := &group{t, ctx, shifted(time.Until(morning)), map[string]Config{}, map[string]*Node{}}
	peers, dir := freeAddrs(founders...), t.TempDir()
	for _, id := range founders {
		c := Config{
			ID: id, Peers: peers, Dir: filepath.Join(dir, id), Clock: g.clock, Timeout: 300 * time.Millisecond,
			Log: slog.New(slog.DiscardHandler), Live: live.Config{OnStep: func(live.Step) {}},
		}
		if change != nil {
			change(&c)
		}
		g.configs[id] = c
	}
	return g
}

// open starts founders, with one instrument and a flagged quote.
func open(t testing.TB, change func(*Config), founders ...string) *group {
	g := plan(t, change, founders...)
	g.start(founders...)
	g.given(keyed("list", list(isin)), keyed("quote", quote(isin, true)))
	return g
}

func (g *group) start(ids ...string) {
	for _, id := range ids {
		n := must(Start(g.configs[id]))
		g.nodes[id] = n
		g.t.Cleanup(func() { _ = n.Close() })
	}
}

func (g *group) change(id string, change func(*Config)) {
	c := g.configs[id]
	change(&c)
	g.configs[id] = c
}

// leader waits for a node that leads and is ready.
func (g *group) leader() (leader *Node) {
	g.t.Helper()
	done, cancel := context.WithCancel(g.ctx)
	cancel()
	eventually(g.t, "a node leads", func() bool {
		for _, n := range g.nodes {
			if _, err := n.Lead(done); err == nil && n.checkLeads() == nil {
				leader = n
			}
		}
		return leader != nil
	})
	return leader
}

func (g *group) follower() *Node {
	leader := g.leader()
	return g.nodes[ids[(slices.Index(ids, leader.config.ID)+1)%len(ids)]]
}

func retriable(err error) bool {
	return errors.Is(err, ErrNotLeader) || errors.Is(err, ErrUnknownOutcome)
}

// apply sends a command until the market answers.
func (g *group) apply(c market.Command) error {
	for {
		if err := g.leader().Apply(g.ctx, c); !retriable(err) {
			return err
		}
	}
}

func (g *group) given(commands ...market.Command) {
	g.t.Helper()
	for _, c := range commands {
		wantErr(g.t, g.apply(c), nil)
	}
}

// events returns a node's events, from the first until the latest that the leader has.
func (g *group) events(n *Node) []book.Event {
	g.t.Helper()
	last := must(g.leader().Picture(g.ctx, "")).Seq
	return g.until(must(n.Resume(g.ctx, "", 0, 1_000_000)), func(e book.Event) bool { return e.Seq == last })
}

// until returns a subscription's events, up to and including the first that is wanted.
func (g *group) until(s *live.Subscription, wanted func(book.Event) bool) (events []book.Event) {
	g.t.Helper()
	for e := range s.Events {
		events = append(events, e)
		if wanted(e) {
			return events
		}
	}
	g.t.Fatalf("the subscription ended after %d events: %v", len(events), s.Err())
	return nil
}

func is(kind book.Kind) func(book.Event) bool {
	return func(e book.Event) bool { return e.Kind == kind }
}

func count(events []book.Event, kind book.Kind) int {
	return len(slices.DeleteFunc(slices.Clone(events), func(e book.Event) bool { return e.Kind != kind }))
}

func drained(s *live.Subscription) error {
	for range s.Events {
	}
	return s.Err()
}

func (g *group) stopped(n *Node) error {
	select {
	case <-n.Done():
	case <-g.ctx.Done():
	}
	return n.Err()
}
