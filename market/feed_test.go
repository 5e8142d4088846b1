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

// quotes returns a market that starts at a time, and its full events: a listing, and n quotes of
// which the one numbered odd is for another quantity.
func quotes(t *testing.T, start string, n, odd int) (venue, []book.Event) {
	v := open(t, market.Rules{})
	v.skipTo(start)
	err := v.Apply(market.List{Instrument: certificate(x)})
	for i := range n {
		c := quote(x, "10@99", "10@101")
		if i+2 == odd {
			c.Quote.Bid.Quantity++
		}
		err = errors.Join(err, v.Apply(c))
	}
	if err != nil {
		t.Fatal(err)
	}
	return v, slices.Collect(v.Events())
}

func receive(s *market.Subscriber, events []book.Event) error {
	for _, e := range events {
		if err := s.Receive(e); err != nil {
			return err
		}
	}
	return nil
}

func TestSubscriberTellsANewMarketFromRepeats(t *testing.T) {
	for name, c := range map[string]struct {
		start       string
		odd         int
		fromPicture bool
	}{
		"later":                  {start: "11:01"},
		"earlier":                {start: "10:59"},
		"unlike at first":        {start: "11:00", odd: 1024},
		"unlike at last":         {start: "11:00", odd: 3001 - 1023},
		"later than the picture": {start: "11:01", fromPicture: true},
	} {
		t.Run(name, func(t *testing.T) {
			old, had := quotes(t, "11:00", 3000, 0)
			s := new(market.Subscriber)
			if c.fromPicture {
				s = market.NewSubscriber(must(old.Picture()))
			}
			var stored []book.Event
			for _, e := range had {
				e, _ = e.Public()
				stored = append(stored, e)
			}
			err := json.Unmarshal(must(json.Marshal(stored)), &stored)
			if err = errors.Join(err, receive(s, had), receive(s, stored)); err != nil {
				t.Fatalf("true repeats: %v", err)
			}
			_, fresh := quotes(t, c.start, 3001, c.odd)
			for _, err := range []error{receive(s, fresh), s.Receive(fresh[3001]), s.Receive(had[0])} {
				if !errors.Is(err, market.ErrOtherMarket) {
					t.Errorf("got %v", err)
				}
			}
			if display, ok := s.Display(x); ok {
				t.Errorf("it still shows %v", display)
			}
		})
	}
}

func TestSubscriberTakesRepeatsAfterAPictureWithNoTime(t *testing.T) {
	v, had := quotes(t, "11:00", 3, 0)
	picture := must(v.Picture())
	if err := receive(market.NewSubscriber(market.Picture{PublicSeq: picture.PublicSeq, Displays: picture.Displays}), had); err != nil {
		t.Error(err)
	}
}

func TestSubscriberDropsAFreedInstrument(t *testing.T) {
	s := market.NewSubscriber(must(open(t, market.Rules{}, certificate(x), certificate(y)).Picture()))
	err := s.Receive(book.Event{PublicSeq: 3, Time: at("10:00"), ISIN: x, Kind: book.Freed})
	_, freed := s.Display(x)
	if _, other := s.Display(y); err != nil || freed || !other {
		t.Errorf("error %v; it shows the freed one: %v, and the other: %v", err, freed, other)
	}
}
