package market_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

func TestBadInput(t *testing.T) {
	ten := calendar.NewManualClock(at("10:00"))
	for _, c := range []struct {
		clock calendar.Clock
		rules market.Rules
		want  error
	}{
		{nil, market.Rules{}, trading.ErrInvalid},
		{new(calendar.ManualClock), market.Rules{}, calendar.ErrRange},
		{ten, market.Rules{SettlementDays: 31}, trading.ErrInvalid},
		{ten, market.Rules{MaxInstruments: -1}, trading.ErrInvalid},
		{ten, market.Rules{Book: book.Rules{MaxOrders: -1}}, trading.ErrInvalid},
	} {
		if _, err := market.New(c.clock, market.WithRules(c.rules)); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
	if err := new(market.Market).Apply(market.Wait{}); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("a zero market: got %v", err)
	}

	v := open(t, market.Rules{MaxInstruments: 2}, certificate(x))
	for _, c := range []market.Command{
		nil, &market.Wait{}, market.List{}, market.CancelAll{}, market.FilterSelfTrades{}, market.Halt{}, market.Stress{},
		market.Exempt{Group: market.Group{All: true, Specialist: "SPEC"}}, market.Resume{Group: market.Group{Class: 9}},
		market.KnockOut{ISIN: x}, market.KnockOut{ISIN: x, At: at("10:00:01")}, market.Redeem{ISIN: x}, market.Redeem{ISIN: x, Date: date("2026-03-01")},
		market.Postpone{ISIN: x},
		market.Notify{ISIN: x, MinQuantity: -1}, market.Mistrade{ISIN: x}, market.SetAgreement{ISIN: x, Member: "SPEC", Method: 9},
	} {
		v.refuses(c, trading.ErrInvalid)
	}
	for _, c := range []market.Command{
		market.Submit{}, market.Cancel{ISIN: y}, market.CancelAll{ISIN: y, Member: "A"}, market.Delist{ISIN: y},
		market.Halt{Group: market.Only(x, y)}, market.Halt{Group: market.Group{Specialist: "NOBODY"}},
	} {
		v.refuses(c, trading.ErrUnknown)
	}
	v.refuses(market.SetPrice{ISIN: x}, trading.ErrTick)
	v.refuses(market.SetPrice{ISIN: x, Static: p("90"), Dynamic: p("-1")}, trading.ErrTick)
	v.refuses(market.List{Instrument: certificate(x)}, trading.ErrDuplicate)
	v.gives(market.List{Instrument: certificate(y)}, "y listed continuous")
	v.refuses(market.List{Instrument: certificate(z)}, trading.ErrFull)
	same(t, []trading.ISIN{x, y}, v.ISINs())
}

func TestOnlyTheSpecialistQuotes(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.given(flagged(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"))
	for _, c := range []market.Command{
		market.Quote{ISIN: x, Member: "A"}, market.Validate{ISIN: x, Member: "A", RFE: 1}, market.ValidateWith{ISIN: x, Member: "A", RFE: 1},
		market.Unquote{ISIN: x, Member: "A"}, market.SetAgreement{ISIN: x, Member: "A"},
	} {
		v.refuses(c, market.ErrNotSpecialist)
	}
}

func TestTimersFireInOrderOfTimeThenListing(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x), certificate(y))
	v.given(flagged(x, "10@99", "10@101"), flagged(y, "10@99", "10@101"), submit(y, "A", 1, buy, "1@101"))
	v.clock.Advance(time.Millisecond)
	v.given(submit(x, "A", 1, buy, "1@101"))
	next, _ := v.NextDeadline()
	same(t, at("10:00:00.600000001"), next)
	v.clock.Set(at("14:30"))
	v.gives(market.Wait{}, "y rfe 1 closed timeout", "y unquoted timeout", "x rfe 1 closed timeout", "x unquoted timeout",
		"x dynamic 100.00", "y dynamic 100.00")
	v.given(market.Delist{ISIN: x}, market.Delist{ISIN: y})
	if next, ok := v.NextDeadline(); ok {
		t.Errorf("with all delisted, a timer is due at %v", next)
	}
}

func TestFarJumpIsRefusedUntilDrained(t *testing.T) {
	v := open(t, market.Rules{})
	for n := range 100 {
		i := certificate(isin(n))
		i.Maturity.Date = date("2026-04-01")
		v.given(market.List{Instrument: i})
	}
	v.clock.Advance(2501 * 24 * time.Hour)
	if err := v.Apply(market.Wait{}); !errors.Is(err, market.ErrBehind) {
		t.Fatalf("got %v", err)
	}
	v.given()
	v.gives(market.Wait{})
}

func TestGroups(t *testing.T) {
	call, others := certificate(y), certificate(z)
	call.Type, others.Specialist = trading.Call, "OTHER"
	v := open(t, market.Rules{}, certificate(x), call, others)
	v.gives(market.Stress{Group: market.Group{Class: trading.Investment}, On: true}, "x stress on", "z stress on")
	v.gives(market.Exempt{Group: market.Group{Specialist: "SPEC"}, On: true}, "x exempt on", "y exempt on")
	same(t, trading.Conditions{Stress: true, Exempt: true}, v.report(x).Conditions)
	v.gives(market.Halt{Group: market.Only(z, x, z)}, "x phase suspended halt", "z phase suspended halt")
	v.given(market.Delist{ISIN: z})
	v.gives(market.Resume{Group: market.Group{All: true}}, "x phase continuous")
}

func TestKillSwitchAcrossInstruments(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x), certificate(y), certificate(z))
	v.given(quote(z, "10@99", "10@101"), quote(x, "10@99", "10@101"),
		submit(z, "A", 1, buy, "1@100"), submit(x, "A", 1, buy, "2@100"), submit(x, "B", 1, buy, "3@100"))
	v.restart(market.Rules{})
	v.gives(market.CancelAll{Member: "A"}, "x cancelled A/1 2 kill-switch", "z cancelled A/1 1 kill-switch")
	v.gives(market.CancelAll{Member: "SPEC", ISIN: z}, "z unquoted kill-switch")
	v.gives(market.CancelAll{Member: "SPEC"}, "x unquoted kill-switch")
	v.gives(market.CancelAll{Member: "NOBODY"})
	same(t, "orders=1 volume=2 trades=0 traded=0", v.report(x).OTR[0].Verdict.Counts.String())
	same(t, "orders=2 volume=20 trades=0 traded=0", v.report(x).OTR[2].Verdict.Counts.String())
}

func TestKnockOutReachesBackToEarlierDays(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.given(quote(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"))
	v.skipTo("17:00:00.100")
	v.given(submit(x, "A", 2, buy, "2@101"), submit(x, "A", 3, buy, "3@101"),
		market.Mistrade{ISIN: x, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{3}}})
	v.skipTo("2026-03-03 09:00")
	v.gives(market.KnockOut{ISIN: x, At: at("17:00:00.900")}, "x busted trade 2 2@101.00 buy=A/2 sell=quote knock-out", "x phase delisted")
	same(t, 0, len(v.report(x).OTR))
	v.gives(market.KnockOut{ISIN: x, At: at("10:00")}, "x busted trade 1 1@101.00 buy=A/1 sell=quote knock-out")
}

func TestRedemptionAndPostponement(t *testing.T) {
	fixed := certificate(y)
	fixed.Maturity = calendar.Maturity{Date: date("2026-03-10"), Fixing: date("2026-03-03")}
	v := open(t, market.Rules{}, certificate(x), fixed, certificate(z))
	v.refuses(market.Redeem{ISIN: y, Date: date("2026-03-10")}, trading.ErrInvalid)
	v.refuses(market.Postpone{ISIN: y, Date: date("2026-03-03")}, trading.ErrInvalid)
	v.refuses(market.Postpone{ISIN: x, Date: date("2026-03-05")}, trading.ErrInvalid)
	v.gives(market.Redeem{ISIN: z, Date: date("2026-03-04")}, "z terms", "z phase delisted") // two days before is today
	v.given(market.Redeem{ISIN: x, Date: date("2026-03-09")}, market.Postpone{ISIN: y, Date: date("2026-03-04")})
	v.clock.Set(at("2026-03-20 10:00"))
	delisted := map[trading.ISIN]time.Time{}
	for e := range v.Events() {
		if e.Phase == calendar.Delisted {
			delisted[e.ISIN] = e.Time
		}
	}
	same(t, map[trading.ISIN]time.Time{x: at("2026-03-05 08:50"), y: at("2026-03-04 08:50")}, delisted)
}

func TestAnEmptyValueDoesNothingByAccident(t *testing.T) {
	v := open(t, market.Rules{})
	v.given(market.List{Instrument: certificate(x)}, flagged(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"))
	if err := v.Apply(market.ValidateWith{ISIN: x, Member: "SPEC", RFE: 1}); !errors.Is(err, trading.ErrSides) {
		t.Errorf("a validation with no quote: got %v", err)
	}
	if err := v.Apply(market.Halt{Group: market.Group{ISINs: []trading.ISIN{}, Specialist: "SPEC"}}); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("a halt of no instrument: got %v", err)
	}
}

func TestAClosedRFETellsTheConditions(t *testing.T) {
	v := open(t, market.Rules{})
	v.given(market.List{Instrument: certificate(x)}, flagged(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"), market.Exempt{Group: market.Only(x), On: true})
	v.clock.Advance(time.Second)
	e := slices.Collect(v.Events())[0]
	same(t, book.RFEClosed, e.Kind)
	same(t, trading.Conditions{Exempt: true}, e.Conditions)
}
