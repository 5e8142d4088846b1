package rfe_test

import (
	"encoding/json"
	"errors"
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Art. 23.
func TestFiguresAgreeWithALog(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var got rfe.Figures
		var replies []time.Duration
		count, missed := map[rfe.Outcome]int64{}, map[trading.Conditions]int64{}
		log := rapid.SliceOf(rapid.Uint8Range(0, 6)).Draw(t, "outcomes") // 0 and 6 are unknown, and count for nothing
		for _, n := range log {
			r := rfe.Result{Outcome: rfe.Outcome(n), Elapsed: time.Duration(rapid.Int64Range(0, 6e8).Draw(t, "elapsed"))}
			conditions := rapid.Make[trading.Conditions]().Draw(t, "conditions")
			got.Open()
			got.Close(r, conditions)
			switch count[r.Outcome]++; r.Outcome {
			case rfe.Validated:
				replies = append(replies, r.Elapsed)
			case rfe.Timeout, rfe.Unquoted:
				missed[conditions]++
			default:
			}
		}
		want := rfe.Figures{
			Opened: int64(len(log)), Validated: count[rfe.Validated], Timeout: count[rfe.Timeout], Unquoted: count[rfe.Unquoted],
			Withdrawn: count[rfe.Withdrawn], Aborted: count[rfe.Aborted], MissedStress: missed[trading.Conditions{Stress: true}],
			MissedExempt: missed[trading.Conditions{Exempt: true}] + missed[trading.Conditions{Exempt: true, Stress: true}],
		}
		var mean time.Duration
		for _, reply := range replies {
			want.FastestReply, want.SlowestReply, want.TotalReply = slices.Min(replies), slices.Max(replies), want.TotalReply+reply
			mean = want.TotalReply / time.Duration(len(replies))
		}
		var stored rfe.Figures
		data, err := json.Marshal(got)
		if err = errors.Join(err, json.Unmarshal(data, &stored)); err != nil || stored != want {
			t.Fatalf("%v\n%s", err, cmp.Diff(want, stored))
		}
		normal, share := missed[trading.Conditions{}], "0"
		if normal > 0 {
			share = big.NewRat(normal*1e10/(want.Validated+normal), 1e8).FloatString(8)
		}
		if got.Missed() != normal || got.MissedShare() != price.MustParsePercent(share) || got.MeanReply() != mean {
			t.Fatalf("got %d, %v, %v; want %d, %s%%, %v", got.Missed(), got.MissedShare(), got.MeanReply(), normal, share, mean)
		}
	})
}

func TestMissesUnderStressAreOnNeitherSideOfTheShare(t *testing.T) {
	if got := (rfe.Figures{Opened: 10, Timeout: 10, MissedStress: 9}).MissedShare(); got != price.MustParsePercent("100%") {
		t.Errorf("got %s", got)
	}
}

func TestAddingFiguresIsCountingBothLogs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var parts [2]rfe.Figures
		var all rfe.Figures
		for _, part := range rapid.SliceOf(rapid.IntRange(0, 1)).Draw(t, "parts") {
			r := rfe.Result{Outcome: rfe.Outcome(rapid.IntRange(1, 5).Draw(t, "outcome")), Elapsed: time.Duration(rapid.IntRange(0, 600).Draw(t, "elapsed"))}
			conditions := rapid.Make[trading.Conditions]().Draw(t, "conditions")
			for _, f := range []*rfe.Figures{&parts[part], &all} {
				f.Open()
				f.Close(r, conditions)
				f.MovedAway++
			}
		}
		if got := parts[0].Add(parts[1]); got != all {
			t.Fatal(cmp.Diff(all, got))
		}
	})
}
