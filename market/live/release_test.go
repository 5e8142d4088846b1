package live

import (
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestNoEventLeavesBeforeItIsReleased(t *testing.T) {
	engine, err := market.New(calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome())))
	if err != nil {
		t.Fatal(err)
	}
	var r readers
	r.start(engine)
	batch := uint64(0)
	list := func(isin string) uint64 {
		warrant := trading.Instrument{ISIN: trading.MustParseISIN(isin), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"}
		if err := engine.Apply(market.List{Instrument: warrant}); err != nil {
			t.Fatal(err)
		}
		batch++
		r.take(func() (uint64, bool) { return batch, true })
		return batch
	}
	join := func(after uint64) *reader {
		rd := r.join(t.Context(), after, 10)
		r.open(rd)
		return rd
	}
	first := list("IT0005000002")
	resumed, joined := join(0), join(1)
	second := list("IT0005000010")
	late := join(0)
	list("IT0005000028") // which is never released

	wait := func(want ...int) {
		t.Helper()
		if got := []int{len(resumed.events), len(joined.events), len(late.events)}; !slices.Equal(got, want) {
			t.Errorf("%v events wait, want %v", got, want)
		}
	}
	wait(0, 0, 0)
	r.release(first)
	wait(1, 0, 0)
	r.release(second)
	r.end(ErrClosed)
	wait(2, 1, 2)
}

func TestBurstsCannotPutAReaderBehindForEver(t *testing.T) {
	a, waiting := allowance{buffer: 10}, 0
	for waiting < 5_000_000 && a.admits(100_001, waiting, false) {
		waiting += 100_000 // it reads one event of each
	}
	if waiting != 1_100_000 {
		t.Errorf("it was ended %d events behind", waiting)
	}
}
