package live

import (
	"context"
	"io"
	"sync"

	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/internal/logfile"
)

// Backup fixes the market as of the call, and returns at once. The result writes it out without stopping
// trading, as a journal with no record: a snapshot, and the events that are kept for [Market.Resume].
// [journal.Open] and [journal.Replay] take that.
//
// It must be written before ctx ends or the market stops. Until then the market keeps a copy of each
// instrument that changes, so end ctx to give a backup up.
func (m *Market) Backup(ctx context.Context) (io.WriterTo, error) {
	b := new(backup)
	walk, err := startWalk(ctx, m, func() (inside.Walk[[]byte], error) {
		walk, err := m.controls.WalkSnapshot()
		made := m.readers.source.made
		kept, _ := made.After(made.Oldest())
		b.history = kept.Parts()
		return walk, err
	})
	if err != nil {
		return nil, err
	}
	unwatch := context.AfterFunc(ctx, func() { m.cancel(walk) })
	b.snapshot = sync.OnceValues(func() ([]byte, error) {
		watching := unwatch()
		if !watching {
			return nil, context.Cause(ctx)
		}
		return finishWalk(ctx, m, walk)
	})
	return b, nil
}

type backup struct {
	snapshot func() ([]byte, error)
	history  [][]byte
}

func (b *backup) WriteTo(w io.Writer) (int64, error) {
	snapshot, err := b.snapshot()
	if err != nil {
		return 0, err
	}
	out := logfile.Writer{To: w}
	err = out.Head(snapshot, b.history)
	return out.Size, err
}
