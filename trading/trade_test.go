package trading_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var (
	bid = trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")}
	ask = trading.QuoteSide{Quantity: 500, Price: price.MustParse("2.01")}
)

func TestQuoteAfter(t *testing.T) {
	order, part, whole := trading.Party{Member: "A", Order: 1}, trading.Party{Quote: true, Open: 7}, trading.Party{Quote: true}
	both := trading.Quote{Bid: bid, Ask: ask, RFE: true}
	for _, c := range []struct {
		quote         trading.Quote
		buyer, seller trading.Party
		want          string
	}{
		{both, order, order, "1000@1.99 500@2.01 rfe"},
		{both, part, order, "7@1.99 500@2.01 rfe"}, {both, order, part, "1000@1.99 7@2.01 rfe"},
		{both, whole, order, "- 500@2.01 rfe"}, {both, order, whole, "1000@1.99 rfe"},
		{trading.Quote{Bid: bid}, part, order, "7@1.99"}, {trading.Quote{Bid: bid, RFE: true}, whole, order, "-"},
	} {
		if got := c.quote.After(trading.Trade{Buyer: c.buyer, Seller: c.seller}).String(); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAHiddenPartyPrintsAsAQuestionMark(t *testing.T) {
	if got := fmt.Sprint(trading.Trade{}); got != "trade 0 0@0.00 buy=? sell=?" {
		t.Error(got)
	}
}

func TestJSONRoundTrip(t *testing.T) {
	type values struct {
		Instrument trading.Instrument
		Quote      trading.Quote
		Trade      trading.Trade
		Refusal    trading.Refusal
		Conditions trading.Conditions
	}
	origin := trading.Origin{Account: trading.Principal, Algorithm: true, DirectAccess: true}
	for _, want := range []values{{}, {
		unusual(),
		trading.Quote{Bid: bid, Ask: ask, RFE: true},
		trading.Trade{ISIN: warrant().ISIN, Number: 1, Time: time.Unix(1.8e9, 1), Quantity: 400, Price: ask.Price,
			Buyer: trading.Party{Member: "A", Order: 7, Origin: origin}, Seller: trading.Party{Quote: true, Open: 100}},
		trading.Refusal{Reason: trading.ErrLimit1, Detail: "far", Rule: "art. 19 a", Band: price.Band{High: ask.Price}},
		trading.Conditions{Stress: true, Exempt: true},
	}} {
		var got values
		data, err := json.Marshal(want)
		if err = errors.Join(err, json.Unmarshal(data, &got)); err != nil || !cmp.Equal(want, got) {
			t.Errorf("%s: %v\n%s", data, err, cmp.Diff(want, got))
		}
	}
}
