package sim_test

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

func TestEachAnswerBringsItsOutcome(t *testing.T) {
	for _, c := range []struct {
		answer sim.Answer
		fair   string // from when the order is sent
		want   rfe.Result
		ticket string
	}{
		{sim.Follow, "2.00", rfe.Result{Outcome: rfe.Validated, Elapsed: 100 * ms}, "filled, 400 at 2.01"},
		{sim.Follow, "1.95", rfe.Result{Outcome: rfe.Validated, Elapsed: 100 * ms}, "filled, 400 at 1.96"},
		{sim.Follow, "2.05", rfe.Result{Outcome: rfe.Validated, Elapsed: 100 * ms}, "live"},
		{sim.Confirm, "2.05", rfe.Result{Outcome: rfe.Validated, Elapsed: 100 * ms}, "filled, 400 at 2.01"},
		{sim.Reprice, "2.00", rfe.Result{Outcome: rfe.Validated, Elapsed: 100 * ms}, "live"},
		{sim.PullOut, "2.00", rfe.Result{Outcome: rfe.Unquoted, Elapsed: 100 * ms}, "live"},
		{sim.Silent, "2.00", rfe.Result{Outcome: rfe.Timeout, Elapsed: 600 * ms}, "live"},
		{sim.Away, "2.00", rfe.Result{Outcome: rfe.Timeout, Elapsed: 600 * ms}, "live"},
	} {
		t.Run(string(c.answer)+" at "+c.fair, func(t *testing.T) {
			s, robot, blotter := start(t, ten, warrant), steady(), sim.NewBlotter("ALFA")
			robot.Fair = sim.Series(sim.Point{ISIN: isin, Time: ten.Add(ms), Price: p(c.fair)}, sim.Point{ISIN: isin, Time: ten, Price: p("2.00")})
			s.Join("SPEC", sim.Latency{}, robot)
			var results []rfe.Result
			s.OnEvent(func(e book.Event) {
				blotter.Receive(e)
				if e.Kind == book.RFEClosed {
					results = append(results, e.Result)
				}
			})
			ok(t, s.RunUntil(ten.Add(ms)))
			ok(t, robot.SetAnswer(isin, c.answer))
			ok(t, s.Apply(order("ALFA", 1, trading.Buy, 400, "2.01")))
			ok(t, s.RunUntil(ten.Add(999*ms)))
			same(t, []rfe.Result{c.want}, results)
			same(t, "ALFA/1 buy 400@2.01: "+c.ticket, blotter.Orders()[0].String())

			ok(t, s.RunUntil(ten.Add(time.Second)))
			b, err := s.Market().Book(isin)
			ok(t, err)
			_, quoted := b.CurrentQuote()
			same(t, c.answer != sim.Away, quoted)
		})
	}
}

func TestTheRobotMeetsItsObligationsWhateverTheInstrument(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		i := warrant
		i.Type = rapid.SampledFrom([]trading.Type{trading.Call, trading.CapitalProtected}).Draw(t, "type")
		i.Reference = p(rapid.SampledFrom([]string{"0.004", "0.005", "0.0712", "0.10", "0.99", "2.9987", "3", "100", "1012.34"}).Draw(t, "reference"))
		i.Lot = rapid.SampledFrom([]trading.Quantity{1, 7, 100}).Draw(t, "lot")
		i.MinQuantity = i.Lot * rapid.SampledFrom([]trading.Quantity{1, 5}).Draw(t, "lots owed")
		switch rapid.IntRange(0, 2).Draw(t, "agreement") {
		case 1:
			i.Method = trading.BidOnly
		case 2:
			i.Agreement = trading.MiFID
		}
		robot := &sim.Robot{
			Every:      time.Minute,
			Volatility: price.MustParsePercent(rapid.SampledFrom([]string{"0", "20", "400"}).Draw(t, "volatility")),
			Spread:     price.MustParsePercent(rapid.SampledFrom([]string{"0", "0.001", "99"}).Draw(t, "spread")),
			Size:       rapid.SampledFrom([]trading.Quantity{0, 1, math.MaxInt64}).Draw(t, "size"),
		}
		s := start(t, day.At(0), i)
		s.Join("SPEC", sim.Latency{}, robot).OnRefusal(func(c market.Command, err error) { t.Fatal(c, err) })
		s.OnEvent(func(e book.Event) {
			// At the foot of the tick table, even one tick may be too wide.
			if terms, _ := s.Market().Obligations(isin); e.Kind == book.Quoted && terms.Check(e.Quote) != 0 {
				next, _ := ticks.Guide().Step(e.Quote.Bid.Price, 1)
				same(t, spread.TooWide, terms.Check(e.Quote))
				same(t, next, e.Quote.Ask.Price)
			}
		})
		ok(t, s.RunUntil(day.AddDays(2).At(0)))
		report, err := s.Market().Report()
		ok(t, err)
		same(t, time.Duration(0), report.Instruments[0].Month.Presence.Lost.Absent)
	})
}

func TestTheRobotFollowsNoticesAndAmendments(t *testing.T) {
	s := start(t, ten, warrant)
	s.Join("SPEC", sim.Latency{}, steady())
	quote := func(at time.Time) string {
		ok(t, s.RunUntil(at))
		b, err := s.Market().Book(isin)
		ok(t, err)
		q, _ := b.CurrentQuote()
		return q.String()
	}
	coarse, err := ticks.NewTable([]ticks.Row{{Tick: p("0.02")}})
	ok(t, err)
	ok(t, s.Apply(market.Amend{From: day.AddDays(1), Ticks: &coarse}))
	same(t, "1000@1.99 1000@2.01 rfe", quote(ten))
	ok(t, s.Apply(market.Notify{ISIN: isin, MinQuantity: 3000, MaxSpread: price.MustParsePercent("0.5%")}))
	same(t, "3000@1.995 3000@2.005 rfe", quote(ten))
	ok(t, s.Apply(market.Notify{ISIN: isin, Notice: book.Notice{Reset: true}}))
	ok(t, s.Apply(market.SetAgreement{ISIN: isin, Member: "SPEC", Agreement: trading.MiFID}))
	same(t, "1000@1.98 1000@2.02", quote(ten.AddDate(0, 0, 1)))
}

func TestTheWalkHasItsVolatility(t *testing.T) {
	const n = 400
	s := start(t, day.At(calendar.NewTimeOfDay(9, 5, 0)))
	for i := range n {
		instrument := numbered(i)
		instrument.Reference = p("100")
		ok(t, s.Apply(market.List{Instrument: instrument}))
	}
	s.Join("SPEC", sim.Latency{}, &sim.Robot{Every: 5 * time.Minute})
	ok(t, s.RunUntil(day.At(calendar.NewTimeOfDay(17, 29, 0))))
	picture, err := s.Market().Picture()
	ok(t, err)
	var squares float64
	for _, d := range picture.Displays {
		squares += math.Pow(float64(d.Quote.Bid.Price.Units()+d.Quote.Ask.Price.Units())/2e8-100, 2)
	}
	if deviation := math.Sqrt(squares / n); deviation < 1.75 || deviation > 2.25 { // 2% of 100, give or take 3.5 standard errors
		t.Errorf("the standard deviation is %.2f", deviation)
	}
}

func TestSetFairMovesTheWalk(t *testing.T) {
	s, robot := start(t, ten, warrant), &sim.Robot{Volatility: price.MustParsePercent("0.00000001"), Spread: price.MustParsePercent("1%"), Size: 10}
	s.Join("SPEC", sim.Latency{}, robot)
	ok(t, robot.SetFair(isin, p("1.70")))
	lines := transcript(s, s.OnEvent)
	ok(t, s.RunUntil(ten))
	ok(t, robot.SetFair(isin, p("1.50")))
	ok(t, s.RunUntil(ten.Add(time.Minute)))
	same(t, []string{"00.000 quoted 10@1.69 10@1.71 rfe", "01.000 quoted 10@1.49 10@1.51 rfe"}, *lines)
	same(t, true, robot.SetFair(isin, p("0")) != nil && robot.SetAnswer(isin, "maybe") != nil)
}
