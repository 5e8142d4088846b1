package market_test

import (
	"errors"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

func TestAMembersPictureHasItsOwnOrdersAndRFEsAlone(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x), certificate(y))
	staged, resting, others := submit(x, "A", 1, buy, "3@101"), submit(y, "A", 2, sell, "5@103"), submit(y, "B", 2, buy, "2@103")
	v.given(flagged(x, "10@99", "10@101"), staged, quote(y, "10@99", "10@104"), resting, others)
	if err := v.Apply(submit(y, "B", 3, buy, "1@100")); err != nil {
		t.Fatal(err)
	}
	var last uint64
	for e := range v.Events() {
		last = e.Seq
	}
	type orders = map[trading.ISIN][]book.Status
	for member, want := range map[trading.Member]market.MemberPicture{
		"A":    {Orders: orders{x: {{Order: staged.Order, Open: 3, Staged: true}}, y: {{Order: resting.Order, Open: 3, Filled: 2}}}},
		"B":    {Orders: orders{y: {{Order: submit(y, "B", 3, buy, "1@100").Order, Open: 1}}}},
		"SPEC": {Orders: orders{}, RFEs: []rfe.Request{{ISIN: x, Number: 1, Deadline: at("10:00").Add(600 * time.Millisecond)}}},
		"":     {Orders: orders{}},
	} {
		want.Seq, want.Public = last, must(v.Picture())
		same(t, want, must(v.PictureFor(member)))
	}
	if _, err := v.PictureFor("\x00"); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}
