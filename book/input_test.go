package book_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestNewRefusesBadInput(t *testing.T) {
	ten := calendar.NewManualClock(at("10:00"))
	matured := certificate
	matured.Maturity.Date = monday.AddDays(2)
	for name, c := range map[string]struct {
		instrument trading.Instrument
		clock      calendar.Clock
		rules      book.Rules
		want       error
	}{
		"zero instrument": {trading.Instrument{}, ten, book.Rules{}, trading.ErrInvalid},
		"nil clock":       {certificate, nil, book.Rules{}, trading.ErrInvalid},
		"nil manual":      {certificate, (*calendar.ManualClock)(nil), book.Rules{}, calendar.ErrRange},
		"zero time":       {certificate, new(calendar.ManualClock), book.Rules{}, calendar.ErrRange},
		"matured":         {matured, ten, book.Rules{}, trading.ErrPhase},
		"negative window": {certificate, ten, book.Rules{Timing: book.Timing{RFEWindow: -1}}, trading.ErrInvalid},
		"long suspension": {certificate, ten, book.Rules{Timing: book.Timing{Suspension: 24*time.Hour + 1}}, trading.ErrInvalid},
		"long pre-open":   {certificate, ten, book.Rules{Timing: book.Timing{PreTrading: 10 * time.Hour}}, trading.ErrInvalid},
		"refresh twice":   {certificate, ten, book.Rules{Timing: book.Timing{Refreshes: []calendar.TimeOfDay{5, 5}}}, trading.ErrInvalid},
		"samples":         {certificate, ten, book.Rules{Averaging: limits.Averaging{Samples: -1}}, trading.ErrInvalid},
		"negative orders": {certificate, ten, book.Rules{MaxOrders: -1}, trading.ErrInvalid},
		"too many orders": {certificate, ten, book.Rules{MaxOrders: 100_000_001}, trading.ErrInvalid},
		"at the bounds":   {certificate, ten, book.Rules{MaxOrders: 100_000_000, Timing: book.Timing{Suspension: 24 * time.Hour}}, nil},
	} {
		if _, err := book.New(c.instrument, c.clock, book.WithRules(c.rules), nil); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestZeroBookRefuses(t *testing.T) {
	v := venue{Book: new(book.Book), t: t}
	v.refuses(v.Submit(order("A", 1, buy, "1@100")), trading.ErrInvalid)
	v.refuses(v.Unquote(), trading.ErrInvalid)
	v.refuses(v.Checker().Check(order("A", 1, buy, "1@100")), trading.ErrQuantity)
	same(t, book.Terms{}, v.Terms())
	if _, ok := v.NextDeadline(); ok {
		t.Error("a zero book has a deadline")
	}
}

func TestBadOrdersChangeNothing(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(firm("10@99", "10@101")))
	for _, c := range []struct {
		spoil func(*book.Order)
		want  error
	}{
		{func(o *book.Order) { *o = book.Order{} }, trading.ErrInvalid},
		{func(o *book.Order) { o.Member = "" }, trading.ErrInvalid},
		{func(o *book.Order) { o.Member = trading.Member(strings.Repeat("x", 65)) }, trading.ErrInvalid},
		{func(o *book.Order) { o.ID = 0 }, trading.ErrInvalid},
		{func(o *book.Order) { o.Side = 3 }, trading.ErrInvalid},
		{func(o *book.Order) { o.Validity = 4 }, trading.ErrInvalid},
		{func(o *book.Order) { o.Origin.Account = 3 }, trading.ErrInvalid},
		{func(o *book.Order) { o.MarketToLimit = true }, trading.ErrInvalid},
		{func(o *book.Order) { o.Validity = book.GoodTill }, trading.ErrInvalid},
		{func(o *book.Order) { o.Until = at("11:00") }, trading.ErrInvalid},
		{func(o *book.Order) { o.Quantity = math.MinInt64 }, trading.ErrQuantity},
		{func(o *book.Order) { o.Quantity = math.MaxInt64 }, trading.ErrMaxQuantity},
		{func(o *book.Order) { o.Quantity = 1<<32 + 1 }, trading.ErrMaxQuantity},
		{func(o *book.Order) { o.Price = price.FromUnits(math.MinInt64) }, trading.ErrTick},
		{func(o *book.Order) { o.Price = p("92233720368.54") }, trading.ErrLimit1},
		{func(o *book.Order) { *o = until(*o, at("11:00").AddDate(584, 0, 0)) }, trading.ErrExpiry},
	} {
		o := order("A", 1, buy, "1@101")
		c.spoil(&o)
		v.refuses(v.Submit(o), c.want)
	}
	v.refuses(v.Quote(trading.Quote{}), trading.ErrSides)
	v.refuses(v.Modify(book.Change{}), trading.ErrUnknown)
	v.refuses(v.CancelAll(""), trading.ErrInvalid)
	v.refuses(v.SetDynamic(price.Price{}), trading.ErrTick)
	v.refuses(v.Validate(0), trading.ErrNoRFE)
	q, _ := v.CurrentQuote()
	same(t, firm("10@99", "10@101"), q)
}

func TestTurnoverDoesNotOverflowWithLimitsOff(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Quote(firm("10@99", "10@101")),
		v.Notify(book.Notice{Limit1: limits.Off(), MaxQuantity: trading.MaxQuantity, MaxTurnover: price.Max()}))
	v.refuses(v.Submit(order("A", 1, sell, "1000000000@92233720368.54")), trading.ErrMaxTurnover)
	v.gives(v.Submit(order("A", 1, sell, "1@92233720368.54")), "accepted A/1 sell 1@92233720368.54")
}

func TestFullBook(t *testing.T) {
	v := open(t, certificate, book.WithRules(book.Rules{MaxOrders: 2}))
	v.given(v.Quote(firm("10@99", "10@101")), v.Submit(order("A", 1, buy, "1@100")), v.Submit(order("A", 2, buy, "1@100")))
	v.refuses(v.Submit(order("A", 3, buy, "1@100")), trading.ErrFull)
	v.given(v.Cancel("A", 1), v.Submit(order("A", 3, buy, "1@100")))
}

func TestClockThatStepsBackStandsStill(t *testing.T) {
	v := open(t, certificate)
	v.clock.Set(at("08:00"))
	if err := v.Quote(firm("10@99", "10@101")); err != nil {
		t.Fatal(err)
	}
	var times []time.Time
	for e := range v.Events() {
		times = append(times, e.Time)
	}
	same(t, []time.Time{at("10:00")}, times)

	for _, broken := range []time.Time{{}, at("10:00").AddDate(5000, 0, 0)} {
		v.clock.Set(broken)
		v.refuses(v.Unquote(), calendar.ErrRange)
	}
	v.clock.Set(at("10:01"))
	v.gives(v.Unquote(), "unquoted requested")
}

func TestClockThatJumpsYears(t *testing.T) {
	v := open(t, certificate)
	later := calendar.MustParseDate("2056-03-01") // a Wednesday
	v.clock.Set(later.At(calendar.NewTimeOfDay(10, 0, 0)))
	closes := 0
	for e := range v.Events() {
		if e.Phase == calendar.Closed {
			closes++
		}
	}
	same(t, calendar.Milan().Count(monday, later)-1, closes)
	v.gives(v.Quote(firm("10@99", "10@101")), "quoted 10@99.00 10@101.00")
}
