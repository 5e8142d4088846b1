package book_test

import (
	"errors"
	"runtime"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/trading"
)

// commonRefusal is a refusal that a busy venue gives all day, and a command that gets it.
type commonRefusal struct {
	name, text string
	command    func() error
}

func commonRefusals(t testing.TB) []commonRefusal {
	unquoted, halted, asked := open(t, certificate), open(t, certificate), open(t, certificate)
	quote, waiting := flagged("10@99", "10@101"), order("BROKER", 1234567, buy, "1@101")
	halted.given(halted.Halt())
	asked.given(asked.Quote(quote), asked.Submit(waiting))
	submit := func(v venue, o book.Order) func() error { return func() error { return v.Submit(o) } }
	return []commonRefusal{
		{"too-late", `member "BROKER" has no live order 7654321`, func() error { return asked.Cancel("BROKER", 7654321) }},
		{"no-quote", "the Specialist is not quoting (art. 15)", submit(unquoted, waiting)},
		{"rfe-open", "RFE 1 is open, so a quote must validate it (art. 15)", func() error { return asked.Quote(quote) }},
		{"no-rfe", "RFE 1 is open, not RFE 2 (art. 15)", func() error { return asked.Validate(2) }},
		{"phase", certificate.ISIN.String() + " is suspended (art. 12)", submit(halted, waiting)},
		{"duplicate", "order BROKER/1234567 is already live", submit(asked, waiting)},
		{"tick", "price 100.001 is off the 0.01 tick (Trading Guide §4)", submit(asked, order("BROKER", 1, buy, "1@100.001"))},
		{"limit1", "price 500.00 is beyond Limit 1, which allows 80.00 to 120.00 (art. 19 a)", submit(asked, order("BROKER", 1, buy, "1@500"))},
	}
}

func TestCommonRefusalsKeepTheirText(t *testing.T) {
	for _, c := range commonRefusals(t) {
		first := c.command()
		for range 100 {
			same(t, c.text, c.command().Error())
		}
		var refusal *trading.Refusal
		if !errors.As(first, &refusal) || refusal.Error() != c.text {
			t.Errorf("%s: the first has become %v", c.name, first)
		}
	}
}

// BenchmarkRefusal takes turns between a refused command and accepted cancellations in a book of up
// to 1,000 orders, whose events are drained. It reports the best turn of each, and their ratio. A
// turn is long enough for the refusals to pay for collecting their garbage.
func BenchmarkRefusal(b *testing.B) {
	const orders, rounds = 1000, 50
	for _, c := range commonRefusals(b) {
		b.Run(c.name, func(b *testing.B) {
			v, o := open(b, certificate), order("BROKER", 0, buy, "1@100")
			v.given(v.Quote(firm("1@99", "1@101")))
			timed := func(command func() error, wantRefusal bool) time.Duration {
				start := time.Now()
				for o.ID = 1; o.ID <= orders; o.ID++ {
					if err := command(); (err != nil) != wantRefusal {
						b.Fatal(err)
					}
					for range v.Events() {
					}
				}
				return time.Since(start)
			}
			bestAccepted, bestRefused := time.Hour, time.Hour
			for b.Loop() {
				var accepted, refused time.Duration
				for range rounds {
					refused += timed(c.command, true)
				}
				runtime.GC()
				for range rounds {
					timed(func() error { return v.Submit(o) }, false)
					accepted += timed(func() error { return v.Cancel("BROKER", o.ID) }, false)
				}
				bestAccepted, bestRefused = min(bestAccepted, accepted), min(bestRefused, refused)
			}
			b.ReportMetric(float64(bestRefused)/(orders*rounds), "ns/op")
			b.ReportMetric(float64(bestAccepted)/(orders*rounds), "accepted-ns/op")
			b.ReportMetric(float64(bestRefused)/float64(bestAccepted), "x-accepted")
		})
	}
}
