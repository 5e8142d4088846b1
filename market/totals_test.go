package market_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Art. 23.
func TestASpecialistsRFEsAreAddedUpOverInstrumentsAndDays(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x), certificate(y))
	validate := func(isin trading.ISIN, n rfe.Number, side trading.Side, order, bid, ask string) {
		v.given(flagged(isin, "10@99", "10@101"), submit(isin, "A", trading.OrderID(n), side, order))
		v.clock.Advance(time.Duration(n) * 100 * time.Millisecond)
		v.given(market.ValidateWith{ISIN: isin, Member: "SPEC", RFE: n, Quote: quote(isin, bid, ask).Quote}, market.CancelAll{Member: "A"})
	}
	validate(x, 1, buy, "1@101", "10@99", "10@102") // away
	validate(x, 2, buy, "1@101", "10@98", "10@101") // only the other side moves
	validate(y, 1, sell, "1@98", "10@98", "10@101") // away, though it still trades
	v.skipTo("2026-03-03 10:00")
	validate(x, 3, sell, "1@99", "10@100", "10@102") // towards
	v.given(flagged(y, "10@99", "10@101"), submit(y, "A", 9, buy, "1@101"))
	v.skipTo("2026-03-03 10:01")
	want := []market.MemberMonth{{Member: "SPEC", RFE: rfe.Figures{
		Opened: 5, Validated: 4, Timeout: 1, MovedAway: 2,
		FastestReply: 100 * time.Millisecond, SlowestReply: 300 * time.Millisecond, TotalReply: 700 * time.Millisecond,
	}}}
	for _, when := range []string{"2026-03-03 10:01", "2026-04-01 10:00", "2027-03-31 10:00"} {
		v.skipTo(when)
		v.restart(market.Rules{})
		same(t, want, must(v.Totals(date("2026-03-15"))))
	}
	same(t, []market.MemberMonth{}, must(v.Totals(date("2026-04-01"))))
	v.skipTo("2027-04-01 10:00")
	if _, err := v.Totals(date("2026-03-15")); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("13 months back: %v", err)
	}
}

// Trading Guide §8, with limits under which four orders need two trades.
func TestRepeatedViolationsAreCounted(t *testing.T) {
	figures := otr.Guide().Figures()
	figures.OrderFlowProvider = otr.Row{Number: 1, MinOrders: 4, Volume: 1000}
	rules := market.Rules{OTR: must(otr.NewTable(figures))}
	v := open(t, rules, certificate(x), certificate(y))
	send := func(isin trading.ISIN, orders ...string) {
		v.given(quote(isin, "10@99", "10@101"))
		for i, order := range orders {
			v.given(submit(isin, "A", trading.OrderID(i+1), buy, order))
		}
	}
	send(x, "1@100", "1@100", "1@100", "1@100")
	send(y, "1@100", "1@100", "1@100", "1@100")
	v.skipTo("2026-03-03 17:00")
	send(x, "1@101", "1@101", "1@100", "1@100")
	v.skipTo("2026-03-03 17:45")
	same(t, []market.MemberMonth{{Member: "A", Violations: 2, ViolationDays: 1}}, must(v.Totals(date("2026-03-03"))))
	v.given(market.Mistrade{ISIN: x, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{1}}})
	v.skipTo("2026-03-04 10:00")
	v.restart(rules)
	same(t, []market.MemberMonth{{Member: "A", Violations: 3, ViolationDays: 2}}, must(v.Totals(date("2026-03-03"))))
}

// Art. 3. March 2026 has 22 trading days, and half of a session ends at 13:17:30.
func TestAnyMembersOrdersCanMeetTheMiFIDTest(t *testing.T) {
	for _, rules := range []market.Rules{{MiFIDTest: true}, {}} {
		v := open(t, rules, certificate(x))
		for n := 1; n <= 11; n++ {
			day := calendar.Milan().Add(date("2026-03-02"), n).String()
			v.skipTo(day + " 09:00")
			v.given(quote(x, "10@99", "10@101"))
			for _, member := range []trading.Member{"A", "B"} {
				v.given(submit(x, member, 1, buy, "10@98"), submit(x, member, 2, sell, "10@102"), submit(x, member, 3, buy, "1@100"))
			}
			v.given(submit(x, "WIDE", 1, buy, "10@97"), submit(x, "WIDE", 2, sell, "10@102"))
			v.skipTo(day + " 13:17:29")
			if v.restart(rules); n == 1 {
				v.given(market.CancelAll{Member: "B"})
			}
			v.skipTo(day + " 13:17:30")
			v.given(market.Cancel{ISIN: x, Member: "A", ID: 2})
		}
		v.skipTo("2026-04-01 10:00")
		want := []market.MemberMonth{}
		if rules.MiFIDTest {
			want = []market.MemberMonth{
				{Member: "A", MiFID: []market.MiFIDMonth{{ISIN: x, FirmDays: 11, Triggered: true}}},
				{Member: "B", MiFID: []market.MiFIDMonth{{ISIN: x, FirmDays: 10}}},
			}
		}
		same(t, want, must(v.Totals(date("2026-03-01"))))
	}
}

// Art. 21.
func TestAKnockOutSaysWhatHasSettled(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.given(quote(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"))
	v.skipTo("2026-03-03 10:00")
	v.given(quote(x, "10@99", "10@101"), submit(x, "A", 1, buy, "2@101"))
	v.skipTo("2026-03-05 10:00")
	v.restart(market.Rules{})
	v.gives(market.KnockOut{ISIN: x, At: at("10:00:01")}, "x busted trade 2 2@101.00 buy=A/1 sell=quote knock-out", "x phase delisted")
	v.gives(market.KnockOut{ISIN: x, At: at("10:00:00.900")}, "x too-late trade 1 1@101.00 buy=A/1 sell=quote knock-out")
}

// Art. 3.
func TestThePublicFeedTellsAnInstrumentsTerms(t *testing.T) {
	v, s := open(t, market.Rules{}), new(market.Subscriber)
	notice := book.Notice{Limit2: limits.Off()}
	want := book.Listing{Instrument: certificate(x).WithDefaults()}
	for i, c := range []market.Command{market.List{Instrument: certificate(x)}, market.Notify{ISIN: x, Notice: notice, MinQuantity: 5}} {
		err := v.Apply(c)
		for e := range slices.Values(public(v)) {
			err = errors.Join(err, s.Receive(e))
		}
		if i == 1 {
			want.Notice, want.Instrument.MinQuantity = &notice, 5
		}
		display, _ := s.Display(x)
		same(t, nil, err)
		same(t, want, display.Listing)
		same(t, want, must(v.Picture()).Displays[0].Listing)
	}
}
