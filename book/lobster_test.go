package book_test

import (
	"compress/gzip"
	"encoding/csv"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/floor"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

type message struct {
	at    time.Time
	order book.Order
	kind  int64
}

// lobster reads an hour of Nasdaq order flow in LOBSTER's format, if it is beside the checkout.
// Messages about hidden orders, or orders from before the file starts, are left out.
func lobster(b *testing.B) (messages []message) {
	file, err := os.Open("../../shared/data/lobster-aapl-2012-06-21.csv.gz")
	if err != nil {
		b.Skip(err)
	}
	defer func() { _ = file.Close() }()
	text, err := gzip.NewReader(file)
	if err != nil {
		b.Fatal(err)
	}
	rows, err := csv.NewReader(text).ReadAll()
	if err != nil {
		b.Fatal(err)
	}
	total := map[trading.OrderID]trading.Quantity{}
	for _, row := range rows {
		field := func(i int) int64 { n, _ := strconv.ParseInt(row[i], 10, 64); return n }
		since, _ := time.ParseDuration(row[0] + "s")
		m := message{at("00:30").Add(since), book.Order{
			Member: "A", ID: trading.OrderID(field(2)), Quantity: trading.Quantity(field(3)), Price: price.FromUnits(field(4) * 10_000), Side: sell,
		}, field(1)}
		if field(5) == 1 {
			m.order.Side = buy
		}
		switch o := &m.order; {
		case m.kind == 1:
			total[o.ID] = o.Quantity
		case m.kind > 4 || total[o.ID] == 0:
			continue
		case m.kind == 2: // a partial cancellation is a modification
			total[o.ID] -= o.Quantity
			o.Quantity = total[o.ID]
		case m.kind == 4: // an execution is an IOC order from the other side
			o.Member, o.Side, o.Validity = "B", o.Side.Opposite(), book.IOC
		}
		messages = append(messages, m)
	}
	return messages
}

// BenchmarkRealFlow plays it on an investment certificate. A few messages are refused, since here
// a smaller size loses priority, and some orders are beyond Limit 1.
func BenchmarkRealFlow(b *testing.B) {
	messages, instrument, refused := lobster(b), certificate, 0
	instrument.Reference = p("585")
	for b.Loop() {
		v := open(b, instrument)
		v.given(v.Quote(firm("100@500", "100@670")))
		for i := range messages {
			var err error
			m, o := &messages[i], &messages[i].order
			switch v.clock.Set(m.at); m.kind {
			case 2:
				err = v.Modify(book.Change{Member: o.Member, ID: o.ID, Quantity: o.Quantity, Price: o.Price})
			case 3:
				err = v.Cancel(o.Member, o.ID)
			default:
				err = v.Submit(*o)
			}
			if err != nil {
				refused++
			}
			for range v.Events() {
			}
		}
	}
	each := float64(b.Elapsed()) / float64(b.N*len(messages))
	b.ReportMetric(each, "ns/command")
	b.ReportMetric(each/floor.Unit(), "x-floor")
	b.ReportMetric(float64(len(messages)), "commands")
	b.ReportMetric(float64(refused/b.N), "refused")
}
