package book_test

import (
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
)

// An order's event may be written over an earlier one, and must keep nothing of it.
func TestEventsKeepNothingOfEarlierOnes(t *testing.T) {
	var outbox []book.Event
	v := open(t, certificate, book.WithOutbox(&outbox))
	timed, plain := until(order("A", 1, buy, "5@100"), at("12:00")), order("B", 1, buy, "5@100")
	changed := order("B", 1, buy, "4@100")
	for _, step := range []struct {
		command func() error
		want    book.Event
	}{
		{func() error { return v.Quote(firm("1@99", "1@101")) }, book.Event{Kind: book.Quoted, Member: "SPEC", Quote: firm("1@99", "1@101")}},
		{func() error { return v.Submit(timed) }, book.Event{Kind: book.Accepted, Member: "A", Order: timed, Open: 5}},
		{func() error { return v.Submit(plain) }, book.Event{Kind: book.Accepted, Member: "B", Order: plain, Open: 5}},
		{func() error { return v.Modify(book.Change{Member: "B", ID: 1, Quantity: 4, Price: p("100")}) }, book.Event{Kind: book.Modified, Member: "B", Order: changed, Open: 4, Replaced: 5}},
		{func() error { return v.Cancel("B", 1) }, book.Event{Kind: book.Cancelled, Member: "B", Order: changed, Open: 4, Cause: book.CauseRequested}},
		{func() error { return v.Submit(plain) }, book.Event{Kind: book.Accepted, Member: "B", Order: plain, Open: 5}},
	} {
		outbox = outbox[:0]
		v.clock.Advance(time.Second)
		v.given(step.command())
		step.want.Time, step.want.ISIN = v.clock.Now(), certificate.ISIN
		same(t, []book.Event{step.want}, outbox)
	}
}
