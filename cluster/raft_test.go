package cluster

import (
	"maps"
	"testing"

	"github.com/hashicorp/raft"
)

func TestALogIsAlignedWithASnapshot(t *testing.T) {
	// The log has entries 1 to 4, of term 1. Each case gives the terms that it should have afterwards.
	for name, c := range map[string]struct {
		index, term uint64
		want        map[uint64]uint64
	}{
		"it has the entry":    {3, 1, map[uint64]uint64{1: 1, 2: 1, 3: 1, 4: 1}},
		"it has another":      {3, 2, map[uint64]uint64{3: 2, 4: 1}},
		"it ends before that": {9, 2, map[uint64]uint64{9: 2}},
	} {
		log := must(openStore(Config{ID: "a", Dir: t.TempDir()}))
		for index := range uint64(4) {
			wantErr(t, log.StoreLog(&raft.Log{Index: index + 1, Term: 1}), nil)
		}
		wantErr(t, align(log, c.index, c.term), nil)
		got := map[uint64]uint64{}
		for index := range uint64(12) {
			var entry raft.Log
			if log.GetLog(index, &entry) == nil {
				got[index] = entry.Term
			}
		}
		if !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
		wantErr(t, log.Close(), nil)
	}
}
