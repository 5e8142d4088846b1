package market_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestInstructions(t *testing.T) {
	foreign := certificate(y)
	foreign.Segment, foreign.Currency = trading.ICSD, "USD"
	v := open(t, market.Rules{}, certificate(x), foreign)
	v.skipTo("2026-04-02 10:00") // before Good Friday and Easter Monday, so T+2 is 8 April
	v.given(quote(x, "10@99", "10@101.25"), quote(y, "10@99", "10@101"),
		submit(x, "A", 1, buy, "3@102"), submit(x, "A", 2, buy, "1@102"), submit(y, "A", 1, sell, "2@99"),
		submit(x, "B", 1, buy, "4@100"), submit(x, "B", 2, sell, "4@100"), market.FilterSelfTrades{Member: "B", On: true},
		market.Mistrade{ISIN: x, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{2}}})
	v.restart(market.Rules{})
	v.given(submit(x, "B", 1, buy, "5@100"), submit(x, "B", 2, sell, "6@100"), submit(x, "A", 3, buy, "1@100"))
	list := func(segment trading.Segment, day string) (lines []string) {
		for _, i := range must(v.Instructions(segment, date(day))) {
			lines = append(lines, fmt.Sprint(i.Trade.Number, " ", i.Amount, " ", i.Currency))
		}
		return lines
	}
	v.skipTo("2026-04-07 10:00")
	same(t, nil, list(trading.Domestic, "2026-04-07"))
	v.skipTo("2026-04-08 23:59")
	v.restart(market.Rules{})
	same(t, []string{"1 303.75 EUR", "3 400.00 EUR", "5 100.00 EUR"}, list(trading.Domestic, "2026-04-08"))
	same(t, []string{"1 198.00 USD"}, list(trading.ICSD, "2026-04-08"))
	same(t, 5, len(must(v.Trades(x))))

	v.skipTo("2026-04-09 00:00")
	same(t, 0, len(must(v.Trades(x))))
	if _, err := v.Instructions(trading.Domestic, date("2026-04-08")); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("a past date: got %v", err)
	}
	v.refuses(market.Mistrade{ISIN: x, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{5}}}, mistrade.ErrLate)
	v.refuses(market.Mistrade{ISIN: x, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{6}}}, trading.ErrUnknown)
}

func TestStateDoesNotGrowFromDayToDay(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	var sizes []int
	for day := date("2026-06-02"); day.Before(date("2026-08-01")); day = day.AddDays(7) {
		v.skipTo(day.String() + " 10:00")
		v.given(quote(x, "1000@99", "1000@101"))
		for n := range 200 {
			v.given(submit(x, trading.Member(fmt.Sprint(day, 100+n)), 1, buy, "1@101"))
		}
		sizes = append(sizes, len(must(v.Snapshot())))
	}
	if first, last := sizes[0], sizes[len(sizes)-1]; last > first+100 {
		t.Errorf("the state grows: %v bytes", sizes)
	}
}

func TestReviewChangesNothing(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.given(quote(x, "10@99", "10@104"), submit(x, "A", 1, buy, "1@104"))
	c := market.Mistrade{ISIN: x, Request: mistrade.Request{
		Procedure: mistrade.Unilateral, Trades: []trading.TradeNumber{1}, Theoretical: p("100"), ManifestError: true,
	}}
	same(t, true, must(v.Review(c)).Findings[0].Busted) // 4% off, against 3.5%
	v.gives(c, "x busted trade 1 1@104.00 buy=A/1 sell=quote mistrade")
}

func TestConsiderations(t *testing.T) {
	offer := market.Offer{ISIN: x, Organiser: "SPEC", Side: buy, From: at("10:00"), Until: at("11:00"), Fees: map[trading.Member]market.Fee{
		"A": {OfTurnover: price.MustParsePercent("0.5")}, "B": {PerPiece: p("0.0025"), PerTrade: p("1")}, "C": {PerTrade: p("9")},
	}}
	trade := func(isin trading.ISIN, when string, buyer, seller trading.Member, s string) trading.Trade {
		return trading.Trade{
			ISIN: isin, Time: at(when), Quantity: size(s).Quantity, Price: size(s).Price,
			Buyer: trading.Party{Member: buyer}, Seller: trading.Party{Member: seller},
		}
	}
	trades := []trading.Trade{
		trade(x, "10:00", "A", "SPEC", "1@101"), trade(x, "10:59", "A", "SPEC", "4@101"), trade(x, "10:30", "B", "SPEC", "6@100"),
		trade(x, "09:59", "A", "SPEC", "9@100"), trade(x, "11:00", "A", "SPEC", "9@100"), trade(y, "10:30", "A", "SPEC", "9@100"),
		trade(x, "10:30", "A", "B", "9@100"), trade(x, "10:30", "D", "SPEC", "9@100"), trade(x, "10:30", "SPEC", "C", "2@100"),
	}
	same(t, []market.Consideration{
		{Distributor: "A", Trades: 2, Quantity: 5, Turnover: p("505"), Amount: p("2.52")}, // 2.525, to even
		{Distributor: "B", Trades: 1, Quantity: 6, Turnover: p("600"), Amount: p("1.02")}, // 1.015, to even
		{Distributor: "C"},
	}, must(offer.Considerations(trades)))
	offer.Side = sell
	same(t, p("9"), must(offer.Considerations(trades))[2].Amount)

	_, zero := market.Offer{}.Considerations(nil)
	_, negative := offer.Considerations([]trading.Trade{trade(x, "10:30", "SPEC", "C", "-1@100")})
	if !errors.Is(zero, trading.ErrInvalid) || !errors.Is(negative, trading.ErrInvalid) {
		t.Errorf("got %v and %v", zero, negative)
	}
}

func TestATradeEarnsOnce(t *testing.T) {
	offer := market.Offer{ISIN: x, Organiser: "SPEC", Side: buy, From: at("09:00"), Until: at("17:00"), Fees: map[trading.Member]market.Fee{"A": {PerTrade: p("1")}}}
	trade := trading.Trade{ISIN: x, Number: 1, Time: at("10:00"), Quantity: 1, Price: p("1"), Buyer: trading.Party{Member: "A"}, Seller: trading.Party{Member: "SPEC"}}
	same(t, p("1"), must(offer.Considerations([]trading.Trade{trade}))[0].Amount)
	for _, trades := range [][]trading.Trade{{trade, trade}, {{Number: 2}}} {
		if _, err := offer.Considerations(trades); !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("%v: got %v", trades, err)
		}
	}
}
