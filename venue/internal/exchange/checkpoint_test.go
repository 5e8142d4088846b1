package exchange

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// The file was made from the story in fuzz_test.go, and is never made again.
func TestACheckpointOfVersion2Opens(t *testing.T) {
	data, err := os.ReadFile("testdata/v2.checkpoint")
	ok(t, err)
	s, err := decodeCheckpoint(data)
	ok(t, err)
	o := s.byID[requestKey{"ALFA", noteOrder, "a"}]
	got := fmt.Sprintln(o.ClOrdIDs, o.Account, o.Quantity, o.Open, o.Filled, o.average(), o.status(), s.byFill[fillKey{call.ISIN, 2, trading.Sell}].ClOrdIDs, s.nextOrder("ALFA"))
	if want := "[a b] client 400 300 100 2.05 1 [q] 3\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
	data[len(data)/2]++
	if _, err := decodeCheckpoint(data); !errors.Is(err, market.ErrDamaged) {
		t.Errorf("damage gives %v", err)
	}
	if _, err := decodeCheckpoint([]byte("hicert venue 3\n")); !errors.Is(err, market.ErrVersion) {
		t.Errorf("a later version gives %v", err)
	}
}

// Journals hold notes, so later releases must read this one.
func TestANoteOfVersion2Reads(t *testing.T) {
	want := note{noteReplace, "ALFA", call.ISIN, 7, "b", "a", true, "client"}
	if got, ours := parseNote(strings.ReplaceAll("fix2|G|ALFA|IT00HICERT04|7|b|a|Y|client", "|", "\x01")); !ours || got != want {
		t.Errorf("got %+v", got)
	}
}

func TestACheckpointBridgesEventsThatAreGone(t *testing.T) {
	for _, kept := range []bool{true, false} {
		m, g, dir := openMarket(t, market.WithRetention(1)), openGateway(t), t.TempDir()
		x := started(t, m, g, dir)
		play(t, x, story)
		filler := slices.Repeat([]market.Command{market.Note{Text: strings.Repeat("x", 100)}}, 1000)
		for range 20 {
			ok(t, errors.Join(append(m.ApplyBatch(t.Context(), filler), x.catchUp())...))
		}
		ok(t, x.stop())
		if !kept {
			dir = t.TempDir()
		}
		o := started(t, m, g, dir).state.liveOrders("ALFA", call.ISIN)[0]
		if o.Open != 300 || o.Filled != 100 || kept != (o.clOrdID() == "b") || !kept && o.clOrdID() != o.OrderID {
			t.Errorf("with a checkpoint (%t) the order is %+v", kept, o)
		}
	}
}
