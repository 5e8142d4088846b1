package live

import (
	"context"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// stepSize is how many instruments a long query takes in one turn, which is a millisecond or two.
const stepSize = 256

// Picture is [market.Market.PictureFor], without stopping trading. Like [Market.Report] and
// [Market.Snapshot], it gives the market as of the call, and takes the instruments a few at a time
// between commands.
func (m *Market) Picture(ctx context.Context, member trading.Member) (market.MemberPicture, error) {
	return inSteps(ctx, m, func() (inside.Walk[market.MemberPicture], error) { return m.controls.WalkPicture(member) })
}

// Report is [market.Market.Report] for every instrument, without stopping trading. For a few, use
// [Market.Do].
func (m *Market) Report(ctx context.Context) (market.Report, error) {
	return inSteps(ctx, m, func() (inside.Walk[market.Report], error) { return m.controls.WalkReport() })
}

// Snapshot is [market.Market.Snapshot], without stopping trading.
func (m *Market) Snapshot(ctx context.Context) ([]byte, error) {
	return inSteps(ctx, m, func() (inside.Walk[[]byte], error) { return m.controls.WalkSnapshot() })
}

// Compact is [journal.Journal.Compact], without stopping trading. If the journal is compacting itself,
// it finishes that. If ctx ends first, the commands that follow finish the work.
func (m *Market) Compact(ctx context.Context) error {
	var (
		step   func(int) bool
		result func() error
	)
	err := m.Do(ctx, func(market.View) (err error) {
		if m.journal == nil {
			return faults.Invalid("compaction", "the engine is not a journal")
		}
		step, result, err = m.journal.Compact()
		return err
	})
	if err == nil {
		err = m.walk(ctx, step)
	}
	if err != nil {
		return err
	}
	return result()
}

func inSteps[T any](ctx context.Context, m *Market, start func() (inside.Walk[T], error)) (result T, err error) {
	w, err := startWalk(ctx, m, start)
	if err != nil {
		return result, err
	}
	return finishWalk(ctx, m, w)
}

func startWalk[T any](ctx context.Context, m *Market, start func() (inside.Walk[T], error)) (inside.Walk[T], error) {
	// The timers that are due go first, since a market that is far behind answers no query.
	if err := m.Do(ctx, nil); err != nil {
		return nil, err
	}
	var w inside.Walk[T]
	err := m.Do(ctx, func(market.View) error {
		started, err := start()
		if err == nil {
			w = started
		}
		return err
	})
	if err != nil && w != nil {
		m.cancel(w)
	}
	return w, err
}

func finishWalk[T any](ctx context.Context, m *Market, w inside.Walk[T]) (result T, err error) {
	if err := m.walk(ctx, w.Step); err != nil {
		m.cancel(w)
		return result, err
	}
	return w.Result()
}

func (m *Market) cancel(walk interface{ Cancel() }) {
	m.turn <- struct{}{}
	defer m.unlock()
	walk.Cancel()
}

// walk takes one turn for each step. A step changes nothing, so it need not wait for the disk.
func (m *Market) walk(ctx context.Context, step func(int) bool) error {
	for done := false; !done; {
		if err := m.lock(ctx); err != nil {
			return err
		}
		if m.err == nil {
			m.guard(func() { done = step(stepSize) })
		}
		err := m.err
		m.unlock()
		if err != nil {
			return err
		}
	}
	return nil
}
