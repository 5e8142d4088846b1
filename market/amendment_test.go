package market_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

func ptr[T any](v T) *T { return &v }

func (v venue) phase(isin trading.ISIN) calendar.Phase { return must(v.Book(isin)).Phase() }

func (v venue) settling(on string) (numbers []trading.TradeNumber) {
	for _, i := range must(v.Instructions(trading.Domestic, date(on))) {
		numbers = append(numbers, i.Trade.Number)
	}
	return numbers
}

// tradeOn makes one trade in x at ten on that day.
func (v venue) tradeOn(day string) {
	v.skipTo(day + " 10:00")
	v.given(quote(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"))
}

func TestTheMoveToNextDaySettlement(t *testing.T) {
	maturing := certificate(y)
	maturing.Maturity.Date = date("2027-10-14")
	v := open(t, market.Rules{}, certificate(x), maturing)
	v.given(market.Amend{From: date("2027-10-11"), SettlementDays: 1, DelistingDays: 1})
	v.tradeOn("2027-10-07")
	v.tradeOn("2027-10-08")
	v.restart(market.Rules{})
	v.tradeOn("2027-10-11")
	v.restart(market.Rules{})
	same(t, []trading.TradeNumber{1}, v.settling("2027-10-11"))
	same(t, []trading.TradeNumber{2, 3}, v.settling("2027-10-12"))
	v.skipTo("2027-10-12 10:00")
	same(t, calendar.Continuous, v.phase(y))
	v.skipTo("2027-10-13 10:00")
	same(t, calendar.Delisted, v.phase(y))
}

func TestALaterTradeMaySettleFirst(t *testing.T) {
	v := open(t, market.Rules{SettlementDays: 4}, certificate(x))
	v.given(market.Amend{From: date("2026-03-03"), SettlementDays: 1})
	v.tradeOn("2026-03-02")
	v.tradeOn("2026-03-03")
	same(t, []trading.TradeNumber{2}, v.settling("2026-03-04"))
	v.skipTo("2026-03-05 10:00")
	v.restart(market.Rules{SettlementDays: 4})
	same(t, []trading.TradeNumber{1}, v.settling("2026-03-06"))
	v.gives(market.KnockOut{ISIN: x, At: at("09:30")}, "x too-late trade 2 1@101.00 buy=A/1 sell=quote knock-out",
		"x busted trade 1 1@101.00 buy=A/1 sell=quote knock-out", "x phase delisted")
}

func TestASessionIsJudgedByTheOTRTableOfItsDay(t *testing.T) {
	row := otr.Row{Number: 1, MinOrders: 1, Volume: 1}
	v := open(t, market.Rules{}, certificate(x))
	v.given(market.Amend{From: date("2026-03-03"), OTR: ptr(must(otr.NewTable(otr.Figures{OrderFlowProvider: row, Specialist: row})))})
	violates := func() bool { return v.report(x).OTR[0].Verdict.Violation }
	orders := []market.Command{submit(x, "A", 1, buy, "9@98"), submit(x, "A", 2, buy, "9@98"), submit(x, "A", 3, buy, "9@98")}
	v.given(quote(x, "10@99", "10@101"))
	v.given(orders...)
	v.skipTo("2026-03-03 01:00")
	v.restart(market.Rules{})
	same(t, false, violates())
	v.skipTo("2026-03-03 10:00")
	v.given(quote(x, "10@99", "10@101"))
	v.given(orders...)
	same(t, true, violates())
	same(t, 1, must(v.Totals(date("2026-03-03")))[0].Violations)
}

func TestAClosure(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.tradeOn("2026-03-02")
	v.skipTo("23:00")
	v.given(market.Amend{From: date("2026-03-03"), Closures: []calendar.Date{date("2026-03-03")}, SettlementClosures: []calendar.Date{date("2026-03-03")}})
	v.clock.Set(at("2026-03-03 12:00"))
	v.gives(market.Wait{}, "x terms")
	v.restart(market.Rules{})
	same(t, calendar.Closed, v.phase(x))
	same(t, []trading.TradeNumber{1}, v.settling("2026-03-05"))
	v.skipTo("2026-03-04 10:00")
	same(t, calendar.Continuous, v.phase(x))
}

func TestAClosureOfTheLastDayEndsTheMonth(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	for d := date("2026-03-02"); d.Before(date("2026-03-31")); d = calendar.Milan().Add(d, 1) {
		v.skipTo(d.String() + " 10:00")
		v.given(quote(x, "5000@99", "5000@101"))
	}
	v.given(market.Amend{From: date("2026-03-31"), Closures: []calendar.Date{date("2026-03-31")}})
	v.skipTo("2026-04-01 10:00")
	same(t, trading.MiFID, must(v.Obligations(x)).Agreement)
}

func TestAmendedTablesAndDurations(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x), certificate(y))
	table := must(ticks.NewTable([]ticks.Row{{Tick: p("1")}}))
	v.given(market.Notify{ISIN: y, Notice: book.Notice{Hours: must(calendar.ParseHours("00:30-20:00"))}},
		market.Amend{From: date("2026-03-03"), Ticks: &table, Timing: book.Timing{RFEWindow: time.Second, PreTrading: time.Hour}},
		market.Amend{From: date("2026-03-03"), Timing: book.Timing{RFEWindow: 2 * time.Second}},
		quote(x, "10@99.50", "10@100.50"))
	table = ticks.Guide() // the market has its own copy
	v.skipTo("2026-03-03 00:00")
	same(t, []calendar.Phase{calendar.Closed, calendar.PreTrading}, []calendar.Phase{v.phase(x), v.phase(y)})
	v.restart(market.Rules{})
	v.skipTo("2026-03-03 08:05")
	same(t, calendar.PreTrading, v.phase(x))
	v.refuses(quote(x, "10@99.50", "10@100.50"), trading.ErrTick)
	v.skipTo("2026-03-03 10:00")
	v.given(flagged(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"))
	v.skipTo("2026-03-03 10:00:02")
	v.given(market.Validate{ISIN: x, Member: "SPEC", RFE: 1})
}

// An amendment with every field set changes every line of the rules' text, and so misses no rule.
func TestEveryRuleCanBeAmended(t *testing.T) {
	rows := limits.Guide().Figures()
	rows.MaxQuantity = 7
	one := []otr.CapacityRow{{TPS: 7}}
	a := market.Amend{
		From: date("2026-03-03"), Ticks: ptr(must(ticks.NewTable([]ticks.Row{{Tick: p("1")}}))), Limits: ptr(must(limits.NewTable(rows))),
		Averaging: &limits.Averaging{Samples: 3}, Timing: book.Timing{Suspension: time.Second},
		Spread: &spread.Rules{BidOfferPresence: price.MustParsePercent("80%")}, OTR: ptr(otr.ItalianAlternative()), Mistrade: &mistrade.Rules{MaxTrades: 1},
		Capacity: ptr(must(otr.NewCapacityTable(trading.ByClass[[]otr.CapacityRow]{Leverage: one, Investment: one}))), Throttle: ptr(true), MiFIDTest: ptr(true),
		Closures: []calendar.Date{date("2026-06-02")}, SettlementClosures: []calendar.Date{date("2026-06-03")}, SettlementDays: 1, DelistingDays: 1,
		MaxInstruments: 2_000_000, FreeDelisted: ptr(true), KeyWindow: time.Hour, MaxKeys: 5,
	}
	for i := range reflect.TypeOf(a).NumField() {
		same(t, false, reflect.ValueOf(a).Field(i).IsZero())
	}
	v := open(t, market.Rules{}, certificate(x))
	v.given(a)
	before := must(v.Rules()).String()
	same(t, market.Rules{}.String(), before)
	v.skipTo("2026-03-03 10:00")
	v.restart(market.Rules{})
	for i, line := range strings.Split(must(v.Rules()).String(), "\n") {
		if line == strings.Split(before, "\n")[i] && !strings.HasPrefix(line, "orders:") {
			t.Errorf("not amended: %s", line)
		}
	}
	same(t, 7, must(v.Capacity("SPEC")))
	same(t, "80%", must(v.Obligations(x)).Presence.String())
}

func TestRefusedAmendments(t *testing.T) {
	v, tomorrow := open(t, market.Rules{}, certificate(x)), date("2026-03-03")
	for _, a := range []market.Amend{
		{From: date("2026-03-02"), SettlementDays: 1},
		{SettlementDays: 1},
		{From: tomorrow, SettlementDays: 31},
		{From: tomorrow, Closures: []calendar.Date{date("2026-03-02")}},
		{From: tomorrow, Timing: book.Timing{PreTrading: 9 * time.Hour}},
		{From: tomorrow, Timing: book.Timing{RFEWindow: -1}},
		{MaxInstruments: 5},
	} {
		v.refuses(a, trading.ErrInvalid)
	}
}

func TestTheCapCanRiseAtOnce(t *testing.T) {
	v := open(t, market.Rules{MaxInstruments: 1}, certificate(x))
	v.refuses(market.List{Instrument: certificate(y)}, trading.ErrFull)
	v.given(market.Amend{MaxInstruments: 2}, market.List{Instrument: certificate(y)})
	v.restart(market.Rules{MaxInstruments: 1})
	v.refuses(market.List{Instrument: certificate(z)}, trading.ErrFull)
}

func TestDelistedInstrumentsAreFreed(t *testing.T) {
	rules := market.Rules{FreeDelisted: true, MaxInstruments: 3}
	v := open(t, rules, certificate(y), certificate(x), certificate(z))
	v.given(flagged(y, "10@99", "10@101"), submit(y, "A", 1, buy, "1@101"), market.Delist{ISIN: y})
	v.tradeOn("2026-03-31") // it settles on 2 April
	v.given(market.Delist{ISIN: x})
	totals := must(v.Totals(date("2026-03-01")))
	v.skipTo("2026-04-01 23:59")
	same(t, []trading.ISIN{y, x, z}, v.ISINs())
	next, _ := v.NextDeadline()
	same(t, at("2026-04-02 00:00"), next)
	v.clock.Set(next)
	v.restart(rules) // with the event not yet drained
	v.gives(market.Wait{}, "y freed")
	v.refuses(market.Delist{ISIN: y}, trading.ErrUnknown)
	v.given(market.List{Instrument: certificate(isin(4))})
	v.skipTo("2026-04-02 10:00")
	same(t, calendar.Continuous, v.phase(z))
	v.skipTo("2026-04-03 00:00")
	same(t, []trading.ISIN{z, isin(4)}, v.ISINs())
	same(t, int64(1), totals[0].RFE.Opened)
	same(t, totals, must(v.Totals(date("2026-03-01"))))
}
