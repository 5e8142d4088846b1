package market_test

import (
	"bytes"
	"encoding/json"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/internal/host"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/market"
)

// walking returns a function that takes a step, and at the end holds the result against want.
func walking[T any](t *rapid.T, walk inside.Walk[T], want T) func(int) bool {
	return func(n int) bool {
		if !walk.Step(n) {
			return false
		}
		if got := must(walk.Result()); !bytes.Equal(must(json.Marshal(want)), must(json.Marshal(got))) {
			t.Fatalf("the %T differs", got)
		}
		return true
	}
}

func TestAQueryInStepsGivesTheMarketAsOfItsStart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var walks []func(int) bool
		step := func(n int) {
			if walks[0](n) {
				walks = walks[1:]
			}
		}
		sameRun(t, stories().Draw(t, "story"), func(v *venue, _ time.Time, _ func()) {
			switch controls := host.Of(v.Market); rapid.IntRange(0, 29).Draw(t, "what") {
			case 1:
				walks = append(walks, walking(t, must(controls.WalkSnapshot()), must(v.Snapshot())))
			case 2:
				walks = append(walks, walking(t, must(controls.WalkReport()), must(v.Report())))
			case 3:
				walks = append(walks, walking(t, must(controls.WalkPicture("SPECIALIST")), must(v.PictureFor("SPECIALIST"))))
			case 4, 5, 6:
				if len(walks) > 0 {
					step(1)
				}
			}
		})
		for len(walks) > 0 {
			step(2)
		}
	})
}

func TestASnapshotInStepsOutlastsTheFreeingOfItsInstruments(t *testing.T) {
	v := open(t, market.Rules{FreeDelisted: true}, certificate(x), certificate(y), certificate(z))
	v.given(market.Delist{ISIN: y}, keyed("k", market.Wait{}))
	want, walk := must(v.Snapshot()), must(host.Of(v.Market).WalkSnapshot())
	same(t, false, walk.Step(1))
	v.skipTo("2026-05-04 10:00")
	v.given(quote(z, "10@99", "10@101"), market.List{Instrument: certificate(isin(4))})
	same(t, true, walk.Step(9))
	same(t, want, must(walk.Result()))
}
