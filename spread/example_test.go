package spread_test

import (
	"fmt"
	"log"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// A compliance team works out a Specialist's presence from its logs.
func ExampleLog() {
	day := calendar.MustParseDate("2026-03-02")
	at := func(clock string) time.Time { return day.At(calendar.MustParseTimeOfDay(clock)) }
	var l spread.Log
	l.Unquote(at("10:00"))
	l.Quote(at("09:05"), trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")},
	})

	terms, err := spread.Rules{}.Terms(trading.Instrument{Reference: price.MustParse("2")})
	if err != nil {
		log.Fatal(err)
	}
	session, _ := calendar.Schedule{}.Session(day)
	verdict, err := l.Day(terms, session)
	fmt.Println(verdict.Times.Compliant, "of", verdict.Times.Owed, "is", verdict.Share.Cut(1), "met:", verdict.Met, err)
	// Output: 55m0s of 8h25m0s is 10.8% met: false <nil>
}

// Quotes and fills come from separate files, so nothing says which came first at 10:00.
func ExampleLog_Ties() {
	day := calendar.MustParseDate("2026-03-02")
	at := func(clock string) time.Time { return day.At(calendar.MustParseTimeOfDay(clock)) }
	quote := trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")},
	}
	var l spread.Log
	l.Quote(at("09:05"), quote)
	l.Quote(at("10:00"), quote)
	l.Fill(at("10:00"), trading.Sell, 1000)

	terms, _ := spread.Rules{}.Terms(trading.Instrument{Reference: price.MustParse("2")})
	session, _ := calendar.Schedule{}.Session(day)
	verdict, _ := l.Day(terms, session)
	assumed, _, _ := l.Ties(session)
	fmt.Println(verdict.Share, "if the fill came first at", assumed[0].Format(time.TimeOnly))
	// Output: 100% if the fill came first at 10:00:00
}

// A Specialist follows its own presence during the day.
func ExampleMonitor() {
	at := func(hour, minute int) time.Time { return time.Date(2026, 3, 2, hour, minute, 0, 0, calendar.Rome()) }
	quote := func(bid, ask string) trading.Quote {
		return trading.Quote{
			Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(bid)},
			Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse(ask)},
		}
	}
	warrant := trading.Instrument{Reference: price.MustParse("2"), MinQuantity: 500}

	terms, _ := spread.Rules{}.Terms(warrant)

	var m spread.Monitor
	m.StartDay(at(8, 50), terms)
	m.SetQuote(at(9, 0), quote("1.99", "2.01"))
	m.SetPhase(at(9, 5), calendar.Continuous)
	// Say which party is the quote.
	m.Trade(trading.Trade{Time: at(11, 5), Quantity: 600, Seller: trading.Party{Quote: true}})
	m.SetQuote(at(11, 35), quote("1.50", "2.01"))

	now := at(13, 5)
	day := m.Day(now, at(17, 30).Sub(now))
	fmt.Println("so far", day.Share, "of", day.Times.Owed, "and", day.Slack, "more can be lost")

	m.SetQuote(now, quote("1.99", "2.01"))
	m.SetPhase(at(17, 30), calendar.Closed)
	day = m.Day(at(17, 30), 0)
	fmt.Println("the day:", day.Share.Cut(1), "against", day.Required, "met:", day.Met)
	fmt.Printf("%+v\n", day.Times.Lost)
	// Output:
	// so far 50% of 4h0m0s and 2h12m30s more can be lost
	// the day: 76.2% against 50% met: true
	// {Absent:0s TooWide:1h30m0s TooSmall:30m0s UnlikeSizes:30m0s Flagged:0s}
}

func ExampleTerms_Check() {
	terms, _ := spread.Rules{}.Terms(trading.Instrument{Reference: price.MustParse("2"), MinQuantity: 500})
	quote := trading.Quote{
		Bid: trading.QuoteSide{Quantity: 300, Price: price.MustParse("1.50")},
		Ask: trading.QuoteSide{Quantity: 300, Price: price.MustParse("2.00")},
	}
	fmt.Println(terms.Check(quote))
	fmt.Println(terms.Under(trading.Conditions{Stress: true}).Check(quote))
	// Output:
	// too-wide,too-small
	// compliant
}

func ExampleTerms_WidestAsk() {
	terms, _ := spread.Rules{}.Terms(trading.Instrument{Reference: price.MustParse("2")})
	ask, ok := terms.WidestAsk(price.MustParse("1.99"), ticks.Guide())
	fmt.Println(terms.MaxSpread, ask, ok)
	// Output: 20% 2.485 true
}

// Firm quotes for five hours in eight, on half of March's trading days, bring the MiFID agreement.
func ExampleMonth() {
	var rules spread.Rules
	var month spread.Month
	presence := spread.Presence{Owed: 8 * time.Hour, Compliant: 7 * time.Hour, Firm: 5 * time.Hour}
	for range 11 {
		month.Add(presence.Judge(rules.WithDefaults().BidOfferPresence, 0), rules)
	}
	days := calendar.Milan().Count(calendar.MustParseDate("2026-03-01"), calendar.MustParseDate("2026-03-31"))
	fmt.Println(month.FirmDays, "of", days, "days:", month.NextAgreement(trading.Voluntary, days, rules))
	// Output: 11 of 22 days: mifid
}
