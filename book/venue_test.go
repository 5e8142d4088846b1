package book_test

import (
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

func TestHaltAbortsTheRFEAndOutlastsTheDay(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(flagged("10@99", "10@101")),
		v.Submit(order("A", 1, buy, "5@101")), v.Submit(with(order("B", 1, sell, "5@100"), book.IOC)))
	v.gives(v.Halt(), "rfe 1 closed aborted", "phase suspended halt", "cancelled B/1 5 ioc")
	v.gives(v.Halt())
	v.refuses(v.Submit(order("A", 2, buy, "5@100")), trading.ErrPhase)
	v.gives(v.Resume(), "phase continuous", "rfe 2 opened")
	v.gives(v.Resume())

	v.given(v.Halt())
	v.moveTo(at("08:55").AddDate(0, 0, 1), "dynamic 100.00", "dynamic 100.00",
		"cancelled A/1 5 close", "unquoted close", "reference 100.00", "phase closed", "phase suspended halt")
	v.gives(v.Resume(), "phase pre-trading")
}

func TestKillSwitch(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(flagged("10@99", "10@101")), v.Submit(order("A", 2, sell, "1@105")), v.Submit(order("B", 2, buy, "2@98")),
		v.Submit(order("SPEC", 1, buy, "3@98")), v.Submit(order("A", 1, buy, "4@101")))
	v.gives(v.CancelAll("C"))
	v.gives(v.CancelAll("A"), "cancelled A/2 1 kill-switch", "cancelled A/1 4 kill-switch", "rfe 1 closed withdrawn")
	v.given(v.Submit(order("A", 1, buy, "4@101")))
	v.gives(v.CancelAll("SPEC"), "cancelled SPEC/1 3 kill-switch", "rfe 2 closed unquoted", "unquoted kill-switch")
	v.gives(v.CancelAll("SPEC"))
}

func TestStaticPriceMovesTheBandButNotItsWidth(t *testing.T) {
	v := open(t, certificate)
	v.gives(v.SetStatic(p("50")), "static 50.00")
	same(t, price.Band{Low: p("40"), High: p("60")}, v.Terms().Limit1)
	same(t, price.Band{Low: p("95"), High: p("105")}, v.Terms().Limit2)

	v.gives(v.SetReference(p("50")), "reference 50.00") // the row for 30 to 70: 60% and 10%
	same(t, price.Band{Low: p("20"), High: p("80")}, v.Terms().Limit1)
	same(t, price.Band{Low: p("45"), High: p("55")}, v.Terms().Limit2)
	same(t, p("50"), v.Instrument().Reference)
}

func TestNoticesAddUpAndLastUntilReset(t *testing.T) {
	v := open(t, certificate)
	v.gives(v.Notify(book.Notice{Limit1: limits.Of(price.MustParsePercent("50")), Ticks: []ticks.Row{{Tick: p("0.5")}}}), "terms")
	v.given(v.Notify(book.Notice{Limit2: limits.Off(), MaxQuantity: 10, MaxTurnover: p("1400")}))
	v.clock.Set(at("10:00").AddDate(0, 0, 1))
	v.given(v.Quote(firm("10@50", "10@140")))
	v.refuses(v.Submit(order("A", 1, buy, "1@100.01")), trading.ErrTick)
	v.refuses(v.Submit(order("A", 1, buy, "1@150.5")), trading.ErrLimit1)
	v.refuses(v.Submit(order("A", 1, buy, "11@100")), trading.ErrMaxQuantity)
	v.refuses(v.Submit(order("A", 1, buy, "10@140.5")), trading.ErrMaxTurnover)
	v.gives(v.Submit(order("A", 1, buy, "1@150")), "accepted A/1 buy 1@150.00", "trade 1 1@140.00 buy=A/1 sell=quote")

	v.given(v.Notify(book.Notice{Reset: true}))
	v.refuses(v.Submit(order("A", 1, buy, "1@120.01")), trading.ErrLimit1)
}

func TestBadNoticesChangeNothing(t *testing.T) {
	v := open(t, certificate)
	before := v.Terms()
	for _, n := range []book.Notice{
		{MaxQuantity: -1}, {MaxQuantity: trading.MaxQuantity + 1}, {MaxTurnover: p("-1")}, {Ticks: []ticks.Row{}},
		{Hours: calendar.Hours{Open: 5, Close: 5}}, {Timing: book.Timing{RFEWindow: -1}},
	} {
		n.Limit1 = limits.Off()
		v.refuses(v.Notify(n), trading.ErrInvalid)
	}
	same(t, before, v.Terms())
}

func TestNoticeChangesTheTimetable(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Notify(book.Notice{Timing: book.Timing{
		RFEWindow: time.Second, Suspension: time.Minute, Refreshes: []calendar.TimeOfDay{calendar.NewTimeOfDay(11, 0, 0)},
	}}), v.Quote(flagged("10@90", "10@92")), v.Submit(order("A", 1, buy, "1@92")))
	v.moveTo(at("10:00:01"))
	v.gives(v.Validate(1), "rfe 1 closed validated", "breached 92.00", "cancelled A/1 1 limit2", "phase suspended limit2")
	v.moveTo(at("10:01:01"), "phase continuous")
	v.moveTo(at("16:00"), "dynamic 91.00")

	early := calendar.Hours{Open: calendar.NewTimeOfDay(9, 0, 0), Close: calendar.NewTimeOfDay(12, 0, 0)}
	v.gives(v.Notify(book.Notice{Hours: early}), "terms", "unquoted close", "reference 91.00", "phase closed")
	v.gives(v.Notify(book.Notice{Reset: true}), "terms")
	same(t, monday.AddDays(1), v.Terms().Date)
}

func TestMaturity(t *testing.T) {
	instrument := certificate
	instrument.Maturity = calendar.Maturity{Date: monday.AddDays(10), Fixing: monday.AddDays(1)}
	v := open(t, instrument)
	v.refuses(v.SetMaturity(calendar.Maturity{Postponed: monday}), trading.ErrInvalid)
	instrument.Maturity.Postponed = monday.AddDays(2)
	v.gives(v.SetMaturity(instrument.Maturity), "terms")
	v.moveTo(at("10:00").AddDate(0, 0, 9), "reference 100.00", "phase closed",
		"phase pre-trading", "phase continuous", "reference 100.00", "phase closed", "phase delisted")
	if deadline, ok := v.NextDeadline(); ok {
		t.Errorf("a delisted book has the deadline %v", deadline)
	}
	for _, err := range []error{v.Halt(), v.Resume(), v.Delist(), v.Notify(book.Notice{}), v.SetAgreement(trading.BidOnly, 0)} {
		v.refuses(err, trading.ErrPhase)
	}
}

func TestDelistEmptiesTheBook(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(flagged("10@99", "10@101")), v.Submit(with(order("A", 1, buy, "5@101"), book.FOK)))
	v.gives(v.Delist(), "rfe 1 closed aborted", "cancelled A/1 5 delisted", "unquoted delisted", "phase delisted")
	v.moveTo(at("10:00").AddDate(0, 0, 3))
}

func TestAgreementChangesBetweenSessions(t *testing.T) {
	v := open(t, certificate)
	v.refuses(v.SetAgreement(trading.BidOnly, trading.Voluntary), trading.ErrPhase)
	v.clock.Set(at("18:00"))
	v.given()
	v.refuses(v.SetAgreement(trading.BidOnly, trading.MiFID), trading.ErrInvalid)
	v.gives(v.SetAgreement(trading.BidOnly, trading.Voluntary), "terms")
	v.clock.Set(at("10:00").AddDate(0, 0, 1))
	v.given(v.Quote(trading.Quote{Bid: size("1@99")}))
}

func TestBreachSaysWhetherStressMayBeDeclared(t *testing.T) {
	for ask, want := range map[string]bool{"10@110": false, "10@110.01": true} {
		v := open(t, certificate)
		v.given(v.Quote(firm("10@99", ask)))
		if err := v.Submit(order("A", 1, buy, "1@111")); err != nil {
			t.Fatal(err)
		}
		var got []bool
		for e := range v.Events() {
			if e.Kind == book.Breached {
				got = append(got, e.MayDeclareStress)
			}
		}
		same(t, []bool{want}, got)
	}
}

// The first fill would be within 5% of 100, and the second beyond 5% of the first.
func TestAFOKThatWouldBreachLimit2FillsNothing(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(firm("10@90", "10@119")), v.Submit(order("A", 1, sell, "1@101")), v.Submit(order("A", 2, sell, "1@107")), v.Submit(order("A", 3, sell, "1@115")))
	v.gives(v.Submit(with(order("B", 1, buy, "3@115"), book.FOK)),
		"accepted B/1 buy 3@115.00 fok", "breached 107.00", "cancelled B/1 3 limit2", "phase suspended limit2")
}
