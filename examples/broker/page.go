package main

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"strings"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

//go:embed page.html
var pageTemplate string

// Every plot is drawn in this box, with its labels outside.
const width, height = 500, 170

// mark is a point in the box, with a label or a size if it needs one.
type mark struct {
	X, Y, Size float64
	Label      string
}

type plot struct {
	Title, Note        string
	Bid, Ask, Limit2   string // points of SVG lines
	Times, Prices      []mark
	Limit1             []mark
	Trades, FastTrades []mark
	Suspensions        []mark
	KnockOut           *mark
}

type histogram struct {
	Bars, Times, Counts []mark
	Late, Deadline      mark
}

func writePage(w io.Writer, c config, rows []row, v *venue) error {
	page, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	var plots []plot
	for _, ch := range v.charts {
		plots = append(plots, ch.plot())
	}
	return page.Execute(w, struct {
		Config  config
		Rows    []row
		Plots   []plot
		Replies histogram
	}{c, rows, plots, replies(v.tally)})
}

func round(f float64) float64 { return math.Round(10*f) / 10 }

// steps returns a few round numbers from low to high.
func steps(low, high float64) (values []float64) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/3)))
	for _, factor := range [...]float64{2, 2.5, 2} {
		if (high-low)/step > 6 {
			step *= factor
		}
	}
	for n := math.Ceil(low / step); n*step <= high; n++ {
		values = append(values, n*step)
	}
	return values
}

// span returns the prices to show: the quotes and trades, and Limit 2 where it is narrow, as for
// the investment class.
func (ch *chart) span() (low, high float64) {
	low, high = ch.Reference.Float64()*0.995, ch.Reference.Float64()*1.005
	include := func(prices ...price.Price) {
		for _, p := range prices {
			if p.IsPositive() {
				low, high = min(low, p.Float64()), max(high, p.Float64())
			}
		}
	}
	for _, s := range ch.samples {
		include(s.quote.Bid.Price, s.quote.Ask.Price)
		if ch.Type.Class() == trading.Investment {
			include(s.limit2.Low, s.limit2.High)
		}
	}
	for _, t := range ch.trades {
		include(t.Price)
	}
	return low - (high-low)/12, high + (high-low)/12
}

func (ch *chart) plot() plot {
	low, high := ch.span()
	opens, closes := ch.session.Open, ch.session.Close
	x := func(t time.Time) float64 { return round(width * t.Sub(opens).Seconds() / closes.Sub(opens).Seconds()) }
	y := func(p price.Price) float64 { return round(height * min(max((high-p.Float64())/(high-low), 0), 1)) }

	p := plot{Title: fmt.Sprintf("%s %s, %s", ch.ISIN, ch.Type, ch.Method), Note: "Limit 1 is " + ch.limit1.String()}
	var bid, ask, top, bottom strings.Builder
	for i, s := range ch.samples {
		back := ch.samples[len(ch.samples)-1-i]
		fmt.Fprint(&bid, x(s.at), ",", y(s.quote.Bid.Price), " ")
		fmt.Fprint(&top, x(s.at), ",", y(s.limit2.High), " ")
		fmt.Fprint(&bottom, x(back.at), ",", y(back.limit2.Low), " ")
		if !s.quote.Ask.IsZero() {
			fmt.Fprint(&ask, x(s.at), ",", y(s.quote.Ask.Price), " ")
		}
	}
	p.Bid, p.Ask, p.Limit2 = bid.String(), ask.String(), top.String()+bottom.String()
	for _, edge := range [...]price.Price{ch.limit1.Low, ch.limit1.High} {
		if at := y(edge); at > 0 && at < height {
			p.Limit1 = append(p.Limit1, mark{Y: at})
		}
	}
	for _, t := range ch.trades {
		dot := mark{X: x(t.Time), Y: y(t.Price), Label: t.String()}
		if t.Buyer.Member == fastName || t.Seller.Member == fastName {
			p.FastTrades = append(p.FastTrades, dot)
		} else {
			p.Trades = append(p.Trades, dot)
		}
	}
	for _, at := range ch.suspensions {
		p.Suspensions = append(p.Suspensions, mark{X: x(at), Label: "suspended at " + calendar.TimeOfDayOf(at.Truncate(time.Second)).String()})
	}
	if !ch.delisted.IsZero() {
		p.KnockOut = &mark{X: x(ch.delisted)}
	}
	for t := opens.Truncate(time.Hour).Add(time.Hour); t.Before(closes); t = t.Add(time.Hour) {
		p.Times = append(p.Times, mark{X: x(t), Label: t.Format("15:04")})
	}
	for _, value := range steps(low, high) {
		p.Prices = append(p.Prices, mark{Y: y(toPrice(value)), Label: toPrice(value).String()})
	}
	return p
}

// replies counts the reply times. The venue never learns how late a late one was, so those share
// a bar.
func replies(t *tally) (h histogram) {
	const bin, axis = 20 * time.Millisecond, 700 * time.Millisecond
	var counts [rfe.Window / bin]int64
	most := max(t.rfes.Timeout, 3)
	for _, reply := range t.replies {
		i := min(int(reply/bin), len(counts)-1)
		counts[i]++
		most = max(most, counts[i])
	}
	x := func(d time.Duration) float64 { return round(width * d.Seconds() / axis.Seconds()) }
	bar := func(d time.Duration, n float64) mark {
		size := round(0.88 * height * n / float64(most))
		return mark{x(d), height - size, size, fmt.Sprint(n)}
	}
	for i, n := range counts {
		h.Bars = append(h.Bars, bar(time.Duration(i)*bin, float64(n)))
	}
	for d := time.Duration(0); d <= rfe.Window; d += 100 * time.Millisecond {
		h.Times = append(h.Times, mark{X: x(d), Label: fmt.Sprint(d.Milliseconds(), " ms")})
	}
	for _, n := range steps(0, float64(most)) {
		h.Counts = append(h.Counts, bar(0, n))
	}
	h.Late, h.Deadline = bar(rfe.Window+2*bin, float64(t.rfes.Timeout)), mark{X: x(rfe.Window)}
	return h
}
