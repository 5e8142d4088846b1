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
			share = big.NewRat(normal*1e10/(want.Validated+want.Timeout+want.Unquoted), 1e8).FloatString(8)
		}
		if got.Missed() != normal || got.MissedShare() != price.MustParsePercent(share) || got.MeanReply() != mean {
			t.Fatalf("got %d, %v, %v; want %d, %s%%, %v", got.Missed(), got.MissedShare(), got.MeanReply(), normal, share, mean)
		}
	})
}
