package spread_test

import (
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// sessionOn is the tests' session, so many days later.
func sessionOn(day int) calendar.Session {
	on := func(t time.Time) time.Time { return t.AddDate(0, 0, day) }
	return calendar.Session{PreTrading: on(session.PreTrading), Open: on(session.Open), Close: on(session.Close)}
}

// addDay adds a hundred each of quotes, fills, suspensions of a second, and changes of conditions.
func addDay(l *spread.Log, s calendar.Session) {
	for i := range 100 {
		now := s.Open.Add(time.Duration(i) * time.Minute)
		l.Quote(now, good)
		l.Fill(now, trading.Sell, 1)
		l.Suspend(now, now.Add(time.Second))
		l.SetConditions(now, trading.Conditions{Stress: i%2 == 0})
	}
}

// BenchmarkLogYear adds and judges 252 days, and a quarter as many. The ratio of their times is 4 if
// the work is linear, and 16 if it is quadratic.
func BenchmarkLogYear(b *testing.B) {
	owed := terms(trading.BidOffer, trading.Voluntary)
	for name, play := range map[string]func(l *spread.Log, days int){
		"at the end": func(l *spread.Log, days int) {
			for day := range days {
				addDay(l, sessionOn(day))
			}
			for day := range days {
				must(l.Day(owed, sessionOn(day)))
			}
		},
		"day by day": func(l *spread.Log, days int) {
			for day := range days {
				addDay(l, sessionOn(day))
				must(l.Day(owed, sessionOn(day)))
			}
		},
		"newest first": func(l *spread.Log, days int) {
			for day := range days {
				addDay(l, sessionOn(days-day))
				must(l.Day(owed, sessionOn(days-day)))
			}
		},
	} {
		b.Run(name, func(b *testing.B) {
			timed := func(days int) time.Duration {
				start := time.Now()
				play(new(spread.Log), days)
				return time.Since(start)
			}
			var quarter, year time.Duration
			for b.Loop() {
				quarter += timed(63)
				year += timed(252)
			}
			b.ReportMetric(float64(year)/float64(quarter), "year/quarter")
		})
	}
}
