package live

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

// ErrClosed is the error of a market that has been closed.
var ErrClosed = errors.New("the live market is closed")

// Engine is a [*market.Market] or a [*journal.Journal]. Its clock must run at the speed of real
// time, as [calendar.SystemClock] does. If it has a journal's Err method, an error from that stops
// the market.
type Engine interface {
	market.View
	Apply(market.Command) error
	Events() iter.Seq[book.Event]
}

// maxSleep bounds how late a timer fires if the system's clock is set forward.
const maxSleep = time.Second

// Market is a market that is safe for concurrent use. Make one with [Start].
type Market struct {
	turn chan struct{} // a lock that a context can give up on; it guards the rest

	engine  Engine
	timer   *time.Timer
	readers readers
	err     error // why it has stopped
}

// Start runs an engine until [Market.Close]. From then on, use the engine through the result alone.
//
// An event goes to the subscriptions that there are at the time. So drain the engine first to see
// what it holds, and what came due while a recovered market was down.
func Start(engine Engine) (*Market, error) {
	if engine == nil || engine == (*market.Market)(nil) || engine == (*journal.Journal)(nil) || engine.Now().IsZero() {
		return nil, faults.Invalid("live market", "it needs an engine, and not a zero one")
	}
	m := &Market{turn: make(chan struct{}, 1), engine: engine}
	m.turn <- struct{}{}
	defer m.unlock()
	m.readers.start(engine)
	m.timer = time.AfterFunc(maxSleep, func() { _ = m.Do(context.Background(), nil) }) // subscribers hear of a failure
	if m.publish(); m.err != nil {
		return nil, m.err
	}
	return m, nil
}

func (m *Market) lock(ctx context.Context) error {
	if m.turn == nil {
		return faults.Invalid("live market", "it was not made by Start")
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	select {
	case m.turn <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (m *Market) unlock() { <-m.turn }

// Apply waits for its turn, and carries out a command. When it returns, the command's events are
// in the subscriptions. If the error is the context's, the command was not carried out.
func (m *Market) Apply(ctx context.Context, command market.Command) error {
	return m.Do(ctx, func(market.View) error { return m.engine.Apply(command) })
}

// Do waits for its turn, and calls f to look at the market, or to compact its journal. Trading
// waits meanwhile. f must not call m, nor keep the view or a book's.
func (m *Market) Do(ctx context.Context, f func(market.View) error) error {
	if err := m.lock(ctx); err != nil {
		return err
	}
	defer m.unlock()
	if m.err != nil {
		return m.err
	}
	defer m.publish()
	if f == nil {
		return nil
	}
	return f(struct{ market.View }{m.engine})
}

// publish hands out the events, and sets the timer.
func (m *Market) publish() {
	if j, ok := m.engine.(interface{ Err() error }); ok {
		defer func() { m.stop(j.Err()) }()
		if j.Err() != nil {
			return
		}
	}
	m.readers.handOut(m.engine)
	if due, ok := m.engine.NextDeadline(); ok {
		m.timer.Reset(min(due.Sub(m.engine.Now()), maxSleep))
	} else {
		m.timer.Stop()
	}
}

// stop ends the market and its subscriptions, if there is a cause.
func (m *Market) stop(cause error) {
	if cause == nil || m.err != nil {
		return
	}
	m.err = cause
	m.timer.Stop()
	m.readers.end(cause)
}

// Close waits for the command under way, hands out the last events, and ends every subscription
// with [ErrClosed]. It leaves a journal open. It returns the journal's error if that had stopped
// the market.
func (m *Market) Close() error {
	if err := m.lock(context.Background()); err != nil {
		return err
	}
	defer m.unlock()
	if m.err == nil {
		m.publish()
	}
	if m.stop(ErrClosed); !errors.Is(m.err, ErrClosed) {
		return m.err
	}
	return nil
}
