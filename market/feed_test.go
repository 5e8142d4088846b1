package market_test

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
)

func public(v venue) (feed []book.Event) {
	for e := range v.Events() {
		if e, ok := e.Public(); ok {
			feed = append(feed, e)
		}
	}
	return feed
}

// The feed of a market in which orders are staged and cancelled is, to the byte, that of one in
// which they never were.
func TestFeedHidesMembersAndStagedOrders(t *testing.T) {
	feed := func(hidden ...market.Command) string {
		v := open(t, market.Rules{}, certificate(x))
		for _, c := range slices.Concat(
			[]market.Command{flagged(x, "10@99", "10@101"), submit(x, "SECRET", 7777, sell, "5@103")}, hidden,
			[]market.Command{submit(x, "SECRET", 7778, buy, "5@100"), submit(x, "SECRET", 7779, sell, "2@100")},
		) {
			if err := v.Apply(c); err != nil {
				t.Fatal(err)
			}
		}
		return string(must(json.Marshal(public(v))))
	}
	plain := feed()
	same(t, plain, feed(submit(x, "B", 1, buy, "3@101"), submit(x, "C", 1, sell, "4@102"),
		market.Modify{ISIN: x, Change: book.Change{Member: "C", ID: 1, Quantity: 9, Price: p("100")}},
		market.Cancel{ISIN: x, Member: "C", ID: 1}, market.Cancel{ISIN: x, Member: "B", ID: 1}))
	if strings.Contains(plain, "SECRET") || strings.Contains(plain, "777") || !strings.Contains(plain, `"traded"`) {
		t.Errorf("the feed is %s", plain)
	}
}

func TestSubscriberNoticesAGap(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	s := market.NewSubscriber(must(v.Picture()))
	if err := errors.Join(v.Apply(quote(x, "10@99", "10@101")), v.Apply(quote(x, "10@98", "10@101"))); err != nil {
		t.Fatal(err)
	}
	feed := public(v)
	if err := s.Receive(feed[1]); !errors.Is(err, market.ErrGap) {
		t.Errorf("got %v", err)
	}
	if err := errors.Join(s.Receive(feed[0]), s.Receive(feed[1]), s.Receive(feed[0])); err != nil {
		t.Fatal(err)
	}
	display, _ := s.Display(x)
	same(t, size("10@98"), display.Quote.Bid)
	if _, ok := s.Display(y); ok {
		t.Error("an instrument that was never listed has a display")
	}
}
