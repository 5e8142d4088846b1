package sim_test

import (
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

// BenchmarkDay plays a day in which the robot requotes 1,000 instruments every second, and sends the
// same quotes to a bare market. The two take turns by the minute, so both meet the same noise.
func BenchmarkDay(b *testing.B) {
	const instruments = 1000
	session, _ := calendar.Schedule{}.Session(day)
	fairs := [2]price.Price{p("2.00"), p("2.05")}
	quotes := [2]trading.Quote{firm("1.99", "2.01").Quote, firm("2.035", "2.065").Quote}
	quotes[0].RFE, quotes[1].RFE = true, true
	var simulated, bare time.Duration
	var sent int64
	for b.Loop() {
		s, clock := start(b, session.Open), calendar.NewManualClock(session.Open)
		m, err := market.New(clock)
		ok(b, err)
		for i := range instruments {
			ok(b, s.Apply(market.List{Instrument: numbered(i)}))
			ok(b, m.Apply(market.List{Instrument: numbered(i)}))
		}
		robot := steady()
		robot.Fair = func(_ trading.ISIN, now time.Time) price.Price { return fairs[now.Unix()%2] }
		s.Join("SPEC", sim.Latency{ToVenue: ms, FromVenue: ms}, robot)
		isins := m.ISINs()
		for minute := session.Open; minute.Before(session.Close); minute = minute.Add(time.Minute) {
			began := time.Now()
			ok(b, s.RunUntil(minute.Add(59500*ms)))
			turn := time.Now()
			for second := range 60 {
				clock.Set(minute.Add(time.Duration(second) * time.Second))
				for _, isin := range isins {
					if err := m.Apply(market.Quote{ISIN: isin, Member: "SPEC", Quote: quotes[second%2]}); err != nil {
						b.Fatal(err)
					}
					for e := range m.Events() {
						if e.Kind == book.Quoted {
							sent++
						}
					}
				}
			}
			simulated, bare = simulated+turn.Sub(began), bare+time.Since(turn)
		}
		want, err := m.Report()
		ok(b, err)
		got, err := s.Market().Report()
		ok(b, err)
		same(b, want.Instruments[instruments-1].OTR, got.Instruments[instruments-1].OTR)
	}
	b.ReportMetric(float64(simulated)/float64(sent), "ns/quote")
	b.ReportMetric(float64(simulated)/float64(bare), "x-bare")
}
