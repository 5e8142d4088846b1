package book_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

func TestDepthHasTheQuoteAndNoStagedOrder(t *testing.T) {
	v := open(t, certificate)
	if _, ok := v.Best(buy); ok {
		t.Error("an empty side has a best level")
	}
	v.given(v.Quote(flagged("10@99", "20@101")),
		v.Submit(order("A", 1, buy, "1@100")), v.Submit(order("B", 1, buy, "2@100")), v.Submit(order("A", 2, buy, "4@98")),
		v.Submit(order("A", 3, sell, "8@101")), v.Submit(order("A", 4, sell, "16@102")), v.Submit(order("C", 1, buy, "32@101")))
	same(t, "[buy 3@100.00 orders=2 buy 10@99.00 orders=0 buy 4@98.00 orders=1]", fmt.Sprint(v.Depth(buy, 0)))
	same(t, "[buy 3@100.00 orders=2 buy 10@99.00 orders=0]", fmt.Sprint(v.Depth(buy, 2)))
	same(t, "[20@101.00 quote 8@101.00 A/3 16@102.00 A/4]", fmt.Sprint(v.Entries(sell)))
	best, _ := v.Best(sell)
	same(t, book.Level{Side: sell, Price: p("101"), Quantity: 28, Orders: 1}, best)
	same(t, 0, len(v.Depth(0, 0))+len(v.Entries(7)))

	status, _ := v.Order("C", 1)
	same(t, book.Status{Order: order("C", 1, buy, "32@101"), Open: 32, Staged: true}, status)
	v.given(v.Validate(1))
	status, _ = v.Order("C", 1)
	same(t, book.Status{Order: order("C", 1, buy, "32@101"), Open: 4, Filled: 28}, status)
	if _, live := v.Order("A", 3); live {
		t.Error("a filled order is live")
	}
	if q, quoted := v.CurrentQuote(); quoted || q != (trading.Quote{Bid: size("10@99"), RFE: true}) {
		t.Errorf("after its ask is used up the quote is %v, quoted %v", q, quoted)
	}
}

func TestNextDeadline(t *testing.T) {
	v := open(t, certificate)
	next := func(want time.Time) {
		t.Helper()
		got, _ := v.NextDeadline()
		same(t, want, got)
	}
	next(at("14:30"))
	v.given(v.Quote(flagged("10@99", "10@101")), v.Submit(until(order("A", 1, buy, "1@100"), at("11:00"))))
	next(at("11:00"))
	v.given(v.Submit(order("A", 2, buy, "1@101")))
	next(at("10:00:00.600000001"))
	v.given(v.Cancel("A", 2), v.Cancel("A", 1))
	next(at("14:30"))
	v.clock.Set(at("17:30"))
	next(at("08:50").AddDate(0, 0, 1))
}

func TestNewStartsInThePhaseOfItsTime(t *testing.T) {
	for start, want := range map[string]string{
		"08:49:59": "closed 2026-03-02", "08:50": "pre-trading 2026-03-02", "09:05": "continuous 2026-03-02", "17:30": "closed 2026-03-03",
	} {
		b, err := book.New(certificate, calendar.NewManualClock(at(start)))
		if err != nil {
			t.Fatal(err)
		}
		same(t, want, fmt.Sprint(b.Phase(), b.Terms().Date))
	}
}

func TestEventsInFull(t *testing.T) {
	v := open(t, certificate)
	o := until(order("A", 7, buy, "4@0"), at("12:00"))
	o.MarketToLimit, o.Origin = true, trading.Origin{Account: trading.MatchedPrincipal, Algorithm: true, DirectAccess: true}
	v.given(v.Quote(flagged("10@99", "10@101")))
	submitted := v.Submit(o)
	v.clock.Advance(250 * time.Millisecond)
	if validated := v.Validate(1); submitted != nil || validated != nil {
		t.Fatal(submitted, validated)
	}
	o.MarketToLimit, o.Price = false, p("101")
	isin, later := certificate.ISIN, at("10:00:00.250")
	request := rfe.Request{ISIN: isin, Number: 1, Deadline: at("10:00:00.600")}
	want := []book.Event{
		{Time: at("10:00"), ISIN: isin, Kind: book.Accepted, Member: "A", Order: o, Open: 4},
		{Time: at("10:00"), ISIN: isin, Kind: book.RFEOpened, Member: "SPEC", RFE: request},
		{Time: later, ISIN: isin, Kind: book.RFEClosed, Member: "SPEC", RFE: request, Result: rfe.Result{Outcome: rfe.Validated, Elapsed: 250 * time.Millisecond}},
		{Time: later, ISIN: isin, Kind: book.Traded, Trade: trading.Trade{
			ISIN: isin, Number: 1, Time: later, Quantity: 4, Price: p("101"),
			Buyer:  trading.Party{Member: "A", Order: 7, Origin: o.Origin},
			Seller: trading.Party{Member: "SPEC", Open: 6, Quote: true, Origin: trading.Origin{Account: trading.Principal}},
		}},
	}
	same(t, want, slices.Collect(v.Events()))

	data, err := json.Marshal(want)
	var back []book.Event
	if err != nil || json.Unmarshal(data, &back) != nil {
		t.Fatal(err)
	}
	same(t, want, back)
}

func TestEventsLoopMayStopOrSendCommands(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(flagged("10@99", "10@101")))
	if err := v.Submit(order("A", 1, buy, "1@101")); err != nil {
		t.Fatal(err)
	}
	var got []book.Kind
	for e := range v.Events() {
		got = append(got, e.Kind)
		break
	}
	for e := range v.Events() {
		if got = append(got, e.Kind); e.Kind == book.RFEOpened && v.Validate(e.RFE.Number) != nil {
			t.Error("the validation is refused")
		}
	}
	same(t, []book.Kind{book.Accepted, book.RFEOpened, book.RFEClosed, book.Traded}, got)
}

func TestLevelEventsShowOnlyNetChanges(t *testing.T) {
	v := open(t, certificate, book.WithLevels())
	v.given(v.Quote(flagged("10@99", "10@101")))
	v.gives(v.Submit(order("A", 1, buy, "3@100")), "accepted A/1 buy 3@100.00", "level buy 3@100.00 orders=1")
	v.gives(v.Submit(order("B", 1, buy, "5@101")), "accepted B/1 buy 5@101.00", "rfe 1 opened")
	v.gives(v.Submit(order("C", 1, sell, "6@100")), "accepted C/1 sell 6@100.00")
	v.gives(v.Unquote(), "rfe 1 closed unquoted", "unquoted requested",
		"trade 1 5@101.00 buy=B/1 sell=C/1", "trade 2 1@100.00 buy=A/1 sell=C/1", "level buy 2@100.00 orders=1")
}

func TestEachMemberSeesOnlyItsOwn(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(flagged("10@99", "10@101")), v.Submit(order("A", 1, sell, "1@100")))
	if err := v.Submit(order("B", 2, buy, "2@101")); err != nil {
		t.Fatal(err)
	}
	v.clock.Advance(time.Second)
	events := slices.Collect(v.Events())
	for member, want := range map[trading.Member][]string{
		"":     {"trade 1 1@100.00 buy=? sell=?", "unquoted"},
		"A":    {"trade 1 1@100.00 buy=? sell=A/1", "unquoted"},
		"B":    {"accepted B/2 buy 2@101.00", "trade 1 1@100.00 buy=B/2 sell=?", "unquoted"},
		"SPEC": {"trade 1 1@100.00 buy=? sell=?", "rfe 1 opened", "rfe 1 closed timeout", "unquoted timeout"},
	} {
		var got []string
		for _, e := range events {
			if seen, ok := e.For(member); ok {
				got = append(got, seen.Summary())
			}
		}
		same(t, want, got)
	}
}

func TestDepthWithTheQuoteLast(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(firm("10@99", "20@101")), v.Submit(order("A", 1, buy, "3@100")))
	same(t, []book.Level{{Price: p("100"), Quantity: 3, Orders: 1, Side: buy}, {Price: p("99"), Quantity: 10, Side: buy}}, v.Depth(buy, 0))
	same(t, []book.Level{{Price: p("101"), Quantity: 20, Side: sell}}, v.Depth(sell, 0))
}
