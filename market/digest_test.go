package market_test

import (
	"testing"

	"github.com/hicert-go/hicert/market"
)

func TestADigestFollowsTheEventsAndNotTheRestore(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.Digest()
	v.given(flagged(x, "5000@99", "5000@101"))
	if v.Digest() == 0 || v.Digest() != 0 {
		t.Error("a digest must cover the events since the last call, and no others")
	}
	snapshot := must(v.Snapshot())
	restored := func(order string) uint32 {
		m := must(market.Restore(snapshot, v.clock))
		m.Digest()
		same(t, nil, m.Apply(submit(x, "A", 1, buy, order)))
		return m.Digest()
	}
	same(t, false, v.AnyRFE())
	v.given(submit(x, "A", 1, buy, "1@101"))
	same(t, true, v.AnyRFE())
	want := v.Digest()
	same(t, want, restored("1@101"))
	if restored("2@101") == want {
		t.Error("another quantity gave the same digest")
	}
}
