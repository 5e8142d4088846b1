package market_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

func TestReport(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.skipTo("11:00")
	v.given(flagged(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"))
	v.skipTo("11:00:00.200")
	v.given(market.Validate{ISIN: x, Member: "SPEC", RFE: 1})
	v.skipTo("12:00")
	v.given(market.Stress{Group: market.Only(x), On: true}, submit(x, "A", 2, buy, "1@101"), market.Unquote{ISIN: x, Member: "SPEC"})
	v.skipTo("13:00")

	r := v.report(x)
	reply := 200 * time.Millisecond
	same(t, rfe.Figures{Opened: 2, Validated: 1, Unquoted: 1, MissedStress: 1, FastestReply: reply, SlowestReply: reply, TotalReply: reply}, r.RFE)
	// Of 7.5 hours from the listing to the close, half may be lost, and 2 are.
	same(t, spread.Day{
		Times: spread.Presence{Owed: 3 * time.Hour, Compliant: time.Hour, Lost: spread.Lost{Absent: 2 * time.Hour}},
		Share: price.MustParsePercent("33.33333333"), Required: price.MustParsePercent("50"), Slack: 105 * time.Minute,
	}, r.Presence)
	same(t, otr.Counts{Orders: 4, Volume: 39, Trades: 1, Traded: 1}, r.OTR[1].Verdict.Counts)
	same(t, []int64{100_000, 500_000}, []int64{r.OTR[0].Verdict.MinOrders, r.OTR[1].Verdict.MinOrders})

	var back market.Report
	if err := json.Unmarshal(must(json.Marshal(must(v.Report()))), &back); err != nil {
		t.Fatal(err)
	}
	same(t, market.Report{Time: at("13:00"), Instruments: []market.InstrumentReport{r}}, back)

	v.skipTo("2026-03-03 09:00")
	same(t, (8*time.Hour+25*time.Minute)/2, v.report(x).Presence.Slack)
	same(t, rfe.Figures{}, v.report(x).RFE)
}

func TestNoticeChangesTheObligations(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.given(quote(x, "10@95", "10@100")) // 5% wide
	v.skipTo("11:00")
	v.given(market.Notify{ISIN: x, MaxSpread: price.MustParsePercent("5")})
	v.skipTo("13:00")
	v.given(market.Notify{ISIN: x, MinQuantity: 11})
	v.restart(market.Rules{})
	v.skipTo("13:30")
	v.given(market.Notify{ISIN: x, Notice: book.Notice{Reset: true}}, market.SetPrice{ISIN: x, Reference: p("90")}) // 6% there
	v.skipTo("14:00")
	same(t, spread.Presence{
		Owed: 4 * time.Hour, Compliant: 150 * time.Minute, Firm: 150 * time.Minute, Lost: spread.Lost{TooWide: time.Hour, TooSmall: 30 * time.Minute},
	}, v.report(x).Presence.Times)
	v.given(market.Stress{Group: market.Only(x), On: true})
	same(t, price.MustParsePercent("12"), must(v.Obligations(x)).MaxSpread)
}

func TestAgreementChangesFromTheNextSession(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.gives(market.SetAgreement{ISIN: x, Member: "SPEC", Method: trading.BidOnly})
	v.given(quote(x, "10@99", "10@101"))
	v.skipTo("18:00")
	v.restart(market.Rules{})
	same(t, price.MustParsePercent("50"), v.report(x).Presence.Required)
	v.skipTo("2026-03-03 10:00")
	same(t, price.MustParsePercent("70"), v.report(x).Presence.Required)
	v.refuses(quote(x, "10@99", "10@101"), trading.ErrSides)
}

// March 2026 has 22 trading days, so 11 with firm quotes bind the Specialist in April.
func TestMoveToTheMiFIDAgreement(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x), certificate(y))
	day := date("2026-03-02")
	for n := range 11 {
		v.skipTo(day.String() + " 10:00")
		if v.given(quote(x, "10@99", "10@101")); n > 0 {
			v.given(quote(y, "10@99", "10@101"))
		}
		day = calendar.Milan().Add(day, 1)
	}
	agreements := func() []trading.Agreement {
		return []trading.Agreement{must(v.Obligations(x)).Agreement, must(v.Obligations(y)).Agreement}
	}
	v.skipTo("2026-03-31 17:00")
	same(t, []trading.Agreement{trading.Voluntary, trading.Voluntary}, agreements())
	same(t, [2]int{21, 11}, [2]int{v.report(x).Month.Days, v.report(x).Month.FirmDays})
	v.skipTo("2026-04-01 10:00")
	v.restart(market.Rules{})
	same(t, []trading.Agreement{trading.MiFID, trading.Voluntary}, agreements())
	same(t, spread.Month{}, v.report(x).Month)
	v.refuses(market.SetAgreement{ISIN: x, Member: "SPEC"}, market.ErrAgreement)
	v.skipTo("2026-05-02 10:00")
	v.gives(market.SetAgreement{ISIN: x, Member: "SPEC"}, "x terms")
}

// One investment certificate earns 10 a second, and one covered warrant 25 more.
func TestCapacityAndThrottle(t *testing.T) {
	rules := market.Rules{Throttle: true}
	v := open(t, rules, certificate(x))
	v.refuses(quote(x, "10@101", "10@99"), trading.ErrCrossed)
	for range 10 {
		v.given(quote(x, "10@99", "10@101"))
	}
	v.skipTo("10:00:00.999")
	v.restart(rules)
	v.refuses(quote(x, "10@99", "10@101"), otr.ErrThrottled)
	v.refuses(submit(x, "SPEC", 1, buy, "1@100"), otr.ErrThrottled)
	v.given(submit(x, "A", 1, buy, "1@100"), market.Unquote{ISIN: x, Member: "SPEC"})
	v.skipTo("10:00:01")
	v.given(quote(x, "10@99", "10@101"))

	call := certificate(y)
	call.Type = trading.Call
	v.given(market.List{Instrument: call})
	same(t, 35, must(v.Capacity("SPEC")))
	v.skipTo("2026-04-01 00:00")
	v.given(market.Delist{ISIN: y})
	v.restart(rules)
	v.skipTo("2026-06-30 23:59")
	same(t, 35, must(v.Capacity("SPEC")))
	v.skipTo("2026-07-01 00:00")
	same(t, [2]int{10, 0}, [2]int{must(v.Capacity("SPEC")), must(v.Capacity("A"))})
}
