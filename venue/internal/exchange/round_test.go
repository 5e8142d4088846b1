package exchange

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
	"github.com/hicert-go/hicert/venue/internal/gateway"
)

func robotsQuote(isin trading.ISIN) market.Quote {
	return market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
		Bid: trading.QuoteSide{Quantity: 500, Price: price.MustParse("1.9")}, Ask: trading.QuoteSide{Quantity: 500, Price: price.MustParse("2.1")},
	}}
}

// own plays a round with commands of the venue's own, as those of the robot and the page are.
func own(t *testing.T, x *Exchange, commands ...market.Command) {
	t.Helper()
	for _, c := range commands {
		x.send(c, func(err error) { ok(t, err) })
	}
	ok(t, x.playRound())
}

func TestARefusedQuoteDoesNotClaimTheRobotsNext(t *testing.T) {
	x := started(t, openMarket(t), openGateway(t), t.TempDir())
	play(t, x, "SPEC S|117=crossed|55=CALL|132=2.1|133=1.9|134=500|135=500")
	own(t, x, robotsQuote(call.ISIN))
	if in := x.state.Instruments[call.ISIN]; in.QuoteID != "" || in.Answer == sim.Away {
		t.Errorf("the robot's quote has the ID %q, and the robot is %q", in.QuoteID, in.Answer)
	}
}

func TestARefusedReplacementDoesNotClaimTheVenuesCancellation(t *testing.T) {
	x := started(t, openMarket(t), openGateway(t), t.TempDir())
	own(t, x, robotsQuote(call.ISIN))
	play(t, x, "ALFA D|11=a|55=CALL|54=1|38=300|40=2|44=2\nALFA G|11=b|41=a|55=CALL|54=1|38=300|40=2|44=2.00001")
	own(t, x, market.Cancel{ISIN: call.ISIN, Member: "ALFA", ID: 1})
	if o := x.state.byID[requestKey{"ALFA", noteOrder, "a"}]; o.clOrdID() != "a" || o.status() != execCancelled || o.Quantity != 300 {
		t.Errorf("the order is %+v", o)
	}
}

func TestACancellationOfSeveralQuotesTakesEachFromTheRobot(t *testing.T) {
	x, second := started(t, openMarket(t), openGateway(t), t.TempDir()), call
	second.ISIN = trading.MustParseISIN("IT00HICERT12")
	own(t, x, market.List{Instrument: second}, robotsQuote(call.ISIN), robotsQuote(second.ISIN))
	play(t, x, "SPEC Z|117=z|298=1|295=2|55=CALL|55=IT00HICERT12")
	for isin, in := range x.state.Instruments {
		if in.Answer != sim.Away || in.Quote != (trading.Quote{}) {
			t.Errorf("in %s the robot is %q, and the quote %v", isin, in.Answer, in.Quote)
		}
	}
}

func TestAMemberGetsOneCostlyMessageInARound(t *testing.T) {
	x := started(t, openMarket(t), openGateway(t), t.TempDir())
	for _, kind := range []string{"q", "AF", "Z", "x"} {
		m := fix.Message{Type: kind}
		m.Add(fix.ClOrdID, "k").Add(fix.MassCancelRequestType, "7").Add(fix.MassStatusReqID, "m").Add(fix.MassStatusReqType, "7")
		offer := func(member trading.Member) bool {
			return x.accept(&gateway.Inbound{Member: member, Kind: gateway.App, Message: m})
		}
		if got := [...]bool{offer("ALFA"), offer("ALFA"), offer("BETA")}; got != [...]bool{true, false, true} {
			t.Errorf("of two %s from one member and one from another, a round takes %v", kind, got)
		}
		ok(t, x.playRound())
	}
}

func TestAnOrderThatIsReplacedAllDayKeepsItsFirstAndLatestClOrdIDs(t *testing.T) {
	s, o := new(state), &order{Order: book.Order{Member: "ALFA", ID: 1}}
	s.index(nil)
	const replacements = 10_000
	for n := range replacements {
		s.rename(o, strconv.Itoa(n))
	}
	known := func(n int) bool { return s.byID[requestKey{"ALFA", noteOrder, strconv.Itoa(n)}] == o }
	if !known(0) || !known(replacements-1000) || len(s.byID) > 2001 || len(s.byID) != len(o.ClOrdIDs) {
		t.Errorf("it has %d ClOrdIDs, of which %d are known", len(o.ClOrdIDs), len(s.byID))
	}
}

// deposed is a node that loses the lead while it carries out a batch.
type deposed struct{ Market }

func (deposed) ApplyBatch(_ context.Context, commands []market.Command) []error {
	return slices.Repeat([]error{errors.New("the lead was lost")}, len(commands))
}

func TestACallHearsThatTheLeadWasLost(t *testing.T) {
	x := started(t, openMarket(t), openGateway(t), t.TempDir())
	x.Market, x.Leader = deposed{x.Market}, func() (bool, string) { return true, "" }
	result := make(chan error)
	go func() { result <- x.Cancel(t.Context(), market.Cancel{ISIN: call.ISIN, Member: "ALFA", ID: 1}) }()
	(<-x.calls)()
	ok(t, x.playRound())
	if err := <-result; !errors.Is(err, ErrUnavailable) || !strings.Contains(err.Error(), "lost the lead") {
		t.Errorf("got %v", err)
	}
}
