package spread_test

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

var session = calendar.Session{PreTrading: at("08:50"), Open: at("09:05"), Close: at("17:30")}

func TestLog(t *testing.T) {
	const day = 24 * time.Hour
	good := quote(200, "1.99", 200, "2.01") // the minimum is 101
	var l spread.Log
	l.Unquote(at("15:00"))
	l.Quote(at("17:00"), good)
	l.Quote(at("17:00").Add(-day), good) // gone at that day's close
	l.Quote(at("10:05"), good)
	l.Fill(at("11:05"), trading.Sell, 99)
	l.Fill(at("12:05"), trading.Sell, 1) // 100 are left
	l.Quote(at("12:35"), good)
	l.Fill(at("17:30"), trading.Buy, 5000) // not of this session
	l.Suspend(at("17:00").Add(-day), at("09:35"))
	l.Suspend(at("13:00"), at("13:20"))
	l.Suspend(at("13:10"), at("13:30"))
	l.SetConditions(at("16:00"), trading.Conditions{Exempt: true})
	l.SetConditions(at("17:00"), trading.Conditions{})
	got, err := l.Day(terms(trading.BidOffer, trading.Voluntary), session)
	if err != nil {
		t.Fatal(err)
	}
	// 8h25m, less 2 × 30m suspended and 1h exempt. It is absent from 09:35 to 10:05 and 15:00 to 16:00.
	compliant := 4*time.Hour + 25*time.Minute
	equal(t, "times", got.Times, spread.Presence{
		Owed: 6*time.Hour + 25*time.Minute, Compliant: compliant, Firm: compliant, Lost: spread.Lost{Absent: 90 * time.Minute, TooSmall: 30 * time.Minute},
	})

	got, err = new(spread.Log).Day(terms(trading.BidOffer, trading.Voluntary), session)
	if err != nil || got.Met || got.Times.Owed != 8*time.Hour+25*time.Minute {
		t.Errorf("an empty log gives %+v, %v", got, err)
	}
}

func TestLogRefusesWhatCannotBe(t *testing.T) {
	for want, spoil := range map[string]func(*spread.Log, *spread.Terms, *calendar.Session){
		"10:00:00, quote 1@2.00 1@2.00 is crossed": func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Quote(at("10:00"), quote(1, "2", 1, "2")) },
		"has no bid":                  func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Quote(at("10:00"), trading.Quote{}) },
		"buy 201 does not fit":        func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Fill(at("10:00"), trading.Buy, 201) },
		"sell 0 does not fit":         func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Fill(at("10:00"), trading.Sell, 0) },
		"ends before it starts":       func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Suspend(at("11:00"), at("10:00")) },
		"18:00:00, a suspension ends": func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Suspend(at("18:00"), at("10:00")) },
		"after the delisting":         func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Delist(at("08:55")) },
		"new terms have no":           func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.SetTerms(at("10:00"), spread.Terms{}) },
		"out of range":                func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Delist(time.Time{}) },
		"sell 301 does not fit":       func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Fill(at("09:00"), trading.Sell, 301) },
		"no time":                     func(l *spread.Log, _ *spread.Terms, _ *calendar.Session) { l.Unquote(time.Time{}) },
		"no MaxSpread":                func(_ *spread.Log, t *spread.Terms, _ *calendar.Session) { *t = spread.Terms{} },
		"in order":                    func(_ *spread.Log, _ *spread.Terms, s *calendar.Session) { s.Close = s.Open },
	} {
		var l spread.Log
		owed, s := terms(trading.BidOffer, trading.Voluntary), session
		l.Quote(at("09:00"), quote(200, "1.99", 300, "2.01"))
		spoil(&l, &owed, &s)
		if _, err := l.Day(owed, s); !errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for _, err := range []error{
		second(spread.Rules{}.Terms(trading.Instrument{})),
		second(spread.Rules{}.Terms(trading.Instrument{Reference: p("2"), Method: 9})),
		second(spread.Rules{Comparable: percent("101")}.Terms(trading.Instrument{Reference: p("2")})),
	} {
		if !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("got %v", err)
		}
	}
}

func TestLogFollowsTermsAndDelisting(t *testing.T) {
	owed := terms(trading.BidOffer, trading.Voluntary)
	larger := owed
	larger.MinQuantity = 201
	var l spread.Log
	for day := range 4 {
		l.Quote(sessionOn(day).Open, good)
	}
	l.SetTerms(at("10:05"), larger)
	l.SetTerms(at("07:00").AddDate(0, 0, 1), larger)
	l.Delist(at("15:00").AddDate(0, 0, 3))
	l.Delist(at("11:05").AddDate(0, 0, 3)) // the earlier one holds
	l.Unquote(at("12:00").AddDate(0, 0, 3))
	for day, want := range [][2]time.Duration{{60, 505}, {0, 505}, {505, 505}, {120, 120}, {0, 0}} {
		got := must(l.Day(owed, sessionOn(day))).Times
		equal(t, "compliant and owed minutes", [2]time.Duration{got.Compliant / minute, got.Owed / minute}, want)
	}
}

func TestLogJudgesDaysAtOnce(t *testing.T) {
	const days = 23
	var l spread.Log
	for day := range days {
		addDay(&l, sessionOn(day*7%days)) // every day once, out of order
	}
	var group sync.WaitGroup
	for day := range days {
		group.Go(func() {
			got, err := l.Day(terms(trading.BidOffer, trading.Voluntary), sessionOn(day))
			if want := 505*minute - 100*time.Second; err != nil || got.Times.Owed != want || got.Times.Compliant != want {
				t.Errorf("day %d gives %+v, %v", day, got, err)
			}
		})
	}
	group.Wait()
}

func second[T any](_ T, err error) error { return err }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
