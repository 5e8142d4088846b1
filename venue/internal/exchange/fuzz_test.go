package exchange

import (
	"log/slog"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
	"github.com/hicert-go/hicert/venue/internal/gateway"
)

var call = trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC", RFE: true}

func ok(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// started returns an exchange whose rounds the test plays itself.
func started(t testing.TB, m *live.Market, g *gateway.Gateway, dir string) *Exchange {
	t.Helper()
	x := New(Config{
		Market: m, Gateway: g, Dir: dir, Instruments: []trading.Instrument{call}, Log: slog.New(slog.DiscardHandler),
		Member: func(trading.Member) Member { return Member{Role: Specialist} },
	})
	x.ctx = t.Context()
	ok(t, x.start())
	t.Cleanup(func() { ok(t, x.stop()) })
	return x
}

func openMarket(t testing.TB, options ...market.Option) *live.Market {
	t.Helper()
	engine, err := market.New(calendar.NewManualClock(calendar.NewDate(2026, 3, 2).At(0).Add(10*time.Hour)), options...)
	ok(t, err)
	m, err := live.StartWith(engine, live.Config{Believe: true})
	ok(t, err)
	t.Cleanup(func() { ok(t, m.Close()) })
	return m
}

func openGateway(t testing.TB) *gateway.Gateway {
	t.Helper()
	g, err := gateway.Open(gateway.Config{Addr: "127.0.0.1:0", CompID: "HICERT"})
	ok(t, err)
	t.Cleanup(func() { ok(t, g.Close()) })
	return g
}

// play gives the exchange lines such as "SPEC D|11=a", in as few rounds as it will take them.
func play(t testing.TB, x *Exchange, script string) {
	t.Helper()
	for line := range strings.Lines(strings.ReplaceAll(script, "CALL", call.ISIN.String())) {
		member, text, _ := strings.Cut(strings.TrimSpace(line), " ")
		parts := strings.Split(text, "|")
		in := gateway.Inbound{Member: "ALFA", Kind: gateway.App, Message: fix.Message{Type: parts[0]}, Resent: strings.HasSuffix(member, "!")}
		if strings.HasPrefix(member, "SPEC") {
			in.Member = "SPEC"
		}
		for _, part := range parts[1:] {
			tag, value, _ := strings.Cut(part, "=")
			n, _ := strconv.Atoi(tag)
			in.Message.Add(fix.Tag(n), value)
		}
		for !x.accept(&in) {
			ok(t, x.playRound())
		}
	}
	ok(t, x.playRound())
}

const story = `SPEC S|117=q|55=CALL|132=1.9|133=2.1|134=500|135=500
ALFA V|262=v|263=1|264=2|269=0|269=2|55=CALL
ALFA D|11=a|1=client|55=CALL|54=1|38=300|40=2|44=2
ALFA G|11=b|41=a|55=CALL|54=1|38=400|40=2|44=2.05
SPEC D|11=a|55=CALL|54=2|38=100|40=K|59=3
ALFA D|11=c|55=CALL|54=1|38=50|40=2|44=2.1|59=6|126=20260302-12:00:00`

// FuzzMessages holds that no messages stop the exchange, or part its record of the orders from the book's.
func FuzzMessages(f *testing.F) {
	f.Add(story)
	f.Add(story + "\nALFA! F|11=d|41=b\nALFA q|11=e|530=7\nALFA AF|584=m|585=1|48=CALL|22=4\nALFA H|11=a\nALFA x|320=l\nALFA e|324=s|55=CALL")
	f.Add("SPEC S|117=q|55=CALL|537=2|132=1.9|133=2.1|134=5|135=5\nALFA D|11=a|55=CALL|54=1|38=9|40=K\nSPEC S|117=r|131=CALL-1|55=CALL\nSPEC Z|117=z|298=4")
	g := openGateway(f)
	f.Fuzz(func(t *testing.T, script string) {
		x := started(t, openMarket(t), g, t.TempDir())
		play(t, x, script)
		ok(t, x.Market.Do(t.Context(), func(v market.View) error {
			b, err := v.Book(call.ISIN)
			for _, s := range b.Orders() {
				o := x.state.live[orderKey{s.Order.Member, call.ISIN, s.Order.ID, 0}]
				if o == nil || o.Open != s.Open || o.Filled != s.Filled || o.Price != s.Order.Price || o.clOrdID() == "" {
					t.Errorf("the book has %+v, and the venue %+v", s, o)
				}
			}
			if own := len(x.state.liveOrders("ALFA", call.ISIN)) + len(x.state.liveOrders("SPEC", call.ISIN)); own != len(b.Orders()) {
				t.Errorf("the book has %d orders, and the venue %d", len(b.Orders()), own)
			}
			return err
		}))
	})
}
