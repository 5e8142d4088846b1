package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"log/slog"
	"runtime/debug"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/host"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

// ErrClosed is the error of a market that has been closed.
var ErrClosed = errors.New("the live market is closed")

// Engine is a [*market.Market] or a [*journal.Journal]. Its clock should run at the speed of real
// time, as [calendar.SystemClock] does: [Config] says what happens when it does not. If the engine
// has an Err method, an error from that stops the market.
type Engine interface {
	market.View
	Apply(market.Command) error
	Events() iter.Seq[book.Event]
}

// maxSleep is the longest time between two readings of the clock.
const maxSleep = time.Second

// Market is a market that is safe for concurrent use. Make one with [Start] or [StartWith].
type Market struct {
	turn chan struct{} // a lock that a context can give up on; it guards the rest

	engine   Engine
	controls host.Market
	journal  host.Journal // nil unless the engine is one
	batch    uint64       // the number of the journal's batch that makes all so far durable
	config   Config
	clock    clock
	timer    *time.Timer
	setAt    time.Time     // the market's time when the timer was last set
	minSleep time.Duration // grows while the market's time stands still
	readers  readers
	err      error // why it has stopped
	closed   bool  // err is the host's wish, and no failure
}

// Start is [StartWith] with the zero [Config].
func Start(engine Engine) (*Market, error) { return StartWith(engine, Config{}) }

// StartWith runs an engine until [Market.Close]. From then on, use the engine through the result
// alone.
//
// Give it a recovered journal before anything else reads the clock, as a command, a query and
// Events all do. It can then compare the clock with the journal's time. If they are too far apart,
// the market starts, but refuses commands with [ErrClock].
func StartWith(engine Engine, config Config) (*Market, error) {
	if engine == nil || engine == (*market.Market)(nil) || engine == (*journal.Journal)(nil) || engine.Now().IsZero() {
		return nil, faults.Invalid("live market", "it needs an engine, and not a zero one")
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	m := &Market{turn: make(chan struct{}, 1), engine: engine, controls: host.Of(engine), config: config.withDefaults()}
	m.journal = host.JournalOf(engine)
	m.turn <- struct{}{}
	m.readers.start(engine)
	m.timer = time.AfterFunc(maxSleep, m.wake)
	m.guard(m.startClock)
	if err := m.endTurn(); err != nil {
		return nil, err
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

// Apply waits for its turn, and carries out a command. When it returns, the command is durable if the
// engine is a journal, and its events are in the subscriptions. Senders that wait together share one
// sync. If the error is the context's or [ErrClock], the command was not carried out. A [market.Outage]
// with no Since starts at the market's time.
func (m *Market) Apply(ctx context.Context, command market.Command) error {
	var answer error
	err := m.command(ctx, func() { answer = m.apply(command) })
	return cmp.Or(err, answer)
}

// ApplyBatch is [Market.Apply] for commands that take one turn together, and returns the answer to each.
// Others wait meanwhile, so keep a batch to a few thousand.
func (m *Market) ApplyBatch(ctx context.Context, commands []market.Command) []error {
	var answers []error
	err := m.command(ctx, func() {
		engine, plain := m.engine.(*market.Market)
		switch {
		case m.journal == nil && !plain || slices.ContainsFunc(commands, lacksSince):
			for _, c := range commands {
				answers = append(answers, m.apply(c))
			}
		case plain:
			answers = engine.ApplyBatch(commands)
		default:
			answers = m.journal.StageBatch(commands)
		}
	})
	if err != nil {
		return slices.Repeat([]error{err}, len(commands))
	}
	return answers
}

// command takes a turn for f, which changes the market.
func (m *Market) command(ctx context.Context, f func()) error {
	return m.inTurn(ctx, func() error {
		if err := m.clock.refusal(); err != nil {
			return err
		}
		m.guard(f)
		return nil
	})
}

func lacksSince(c market.Command) bool {
	outage, ok := c.(market.Outage)
	return ok && outage.Since.IsZero()
}

func (m *Market) apply(command market.Command) error {
	if lacksSince(command) {
		command = market.Outage{Since: m.engine.Now(), DropQuotes: command.(market.Outage).DropQuotes}
	}
	if m.journal != nil {
		return m.journal.Stage(command)
	}
	return m.engine.Apply(command)
}

// Do waits for its turn, and calls f to look at the market. Trading waits meanwhile, so for a large
// market use [Market.Picture], [Market.Report], [Market.Snapshot] and [Market.Compact]. f must not call m,
// nor keep the view or a book's. What it sees is durable once Do has returned nil, so pass it on only then.
//
// A panic in f goes on to the caller, and the market goes on too, unless the engine says that its state
// is in doubt.
//
// A replica of a [*market.Market] takes its time from a log. Start it with [Config.Believe] on a manual
// clock, and inside f set that clock and give commands to the market itself.
func (m *Market) Do(ctx context.Context, f func(market.View) error) error {
	if f == nil {
		return m.inTurn(ctx, nil)
	}
	return m.inTurn(ctx, func() error { return f(struct{ market.View }{m.engine}) })
}

// inTurn waits for the market's turn, and calls f unless that is nil. It returns f's error, unless the
// market stops before all that f has done or seen is durable.
func (m *Market) inTurn(ctx context.Context, f func() error) (err error) {
	if err := m.lock(ctx); err != nil {
		return err
	}
	defer func() { err = cmp.Or(m.endTurn(), err) }()
	m.minSleep = 0 // f may bring a deadline nearer
	if f == nil || m.err != nil {
		return nil
	}
	returned := m.guard(m.readClock)
	if !returned || m.err != nil {
		return nil
	}
	return f()
}

// guard calls f, which calls the engine or its clock, and reports whether f returned. A panic there
// comes from the host's own code and may leave a command half applied, so it stops the market.
func (m *Market) guard(f func()) (returned bool) {
	defer func() {
		if returned {
			return
		}
		cause := recover()
		slog.Error("hicert: a panic has stopped the live market", "panic", cause, "stack", string(debug.Stack()))
		m.stop(fmt.Errorf("the live market has stopped after a panic: %v", cause))
	}()
	f()
	return true
}

// running stops the market if its engine has failed, and reports whether it goes on.
func (m *Market) running() bool {
	if engine, ok := m.engine.(interface{ Err() error }); ok && m.err == nil {
		m.stop(engine.Err())
	}
	return m.err == nil
}

// publish fires the timers that are due, hands out the events, and sets the timer.
func (m *Market) publish() {
	m.guard(func() {
		if !m.running() {
			return
		}
		m.readClock()
		running := m.handOut()
		if running {
			m.setTimer()
		}
	})
}

// handOut takes the events of a market that is running, and reports whether it still is. Those of a
// journal wait until they are durable.
func (m *Market) handOut() bool {
	if !m.running() {
		return false
	}
	m.readers.take(m.drain)
	if m.journal == nil {
		m.readers.release(0)
	}
	return m.running()
}

// drain fires the timers that are due. It returns the batch that the events so far must wait for, and
// false if they never will be recorded.
func (m *Market) drain() (batch uint64, ok bool) {
	if m.journal == nil {
		m.readers.source.drain(m.engine)
		return 0, true
	}
	m.batch = m.journal.Submit()
	return m.batch, m.engine.(*journal.Journal).Err() == nil
}

// endTurn publishes, and lets the next command in. Only then does it wait for the disk, so that matching
// goes on, and all who come meanwhile share the next sync. It returns why the market has stopped, if it has.
func (m *Market) endTurn() error {
	m.publish()
	batch, stopped := m.batch, m.err
	m.unlock()
	failure := m.await(batch)
	if failure == nil {
		return stopped
	}
	m.turn <- struct{}{}
	defer m.unlock()
	m.stop(failure)
	return failure
}

// await waits for a batch of the journal, and hands out the events that are durable. It needs no turn.
func (m *Market) await(batch uint64) error {
	if m.journal == nil {
		return nil
	}
	durable, err := m.journal.Await(batch)
	m.readers.release(durable)
	return err
}

// setTimer sleeps until the next deadline. If the market's time stands still just before it,
// waking for it again and again would spin, so each sleep is longer than the last.
func (m *Market) setTimer() {
	now, sleep := m.engine.Now(), maxSleep
	if due, ok := m.engine.NextDeadline(); ok {
		sleep = due.Sub(now)
	}
	if now.After(m.setAt) {
		m.setAt, m.minSleep = now, 0
	}
	m.timer.Reset(min(max(sleep, m.minSleep), maxSleep))
}

// wake runs when the timer goes off. It takes a turn with no command, whose end fires what is due.
func (m *Market) wake() {
	m.turn <- struct{}{}
	m.minSleep = min(max(2*m.minSleep, time.Millisecond), maxSleep)
	_ = m.endTurn() // subscribers hear of a failure
}

// stop ends the market and its subscriptions, if there is a cause.
func (m *Market) stop(cause error) {
	if cause == nil || m.err != nil {
		return
	}
	m.err = cause
	m.timer.Stop()
	m.giveClockBack()
	_ = m.await(m.batch) // what can still be stored is owed to the readers
	m.readers.end(cause)
}

// Close waits for the command under way, hands out the last events, and ends every subscription
// with [ErrClosed]. It leaves a journal open, and the engine on its own clock again. If a failure
// had stopped the market, it returns that error.
func (m *Market) Close() error { return m.CloseWith(ErrClosed) }

// CloseWith is [Market.Close] with a cause of the host's own, which subscriptions and later calls get in
// place of [ErrClosed].
func (m *Market) CloseWith(cause error) error {
	cause = cmp.Or(cause, ErrClosed)
	if err := m.lock(context.Background()); err != nil {
		return err
	}
	defer m.unlock()
	m.publish()
	m.closed = m.closed || m.err == nil
	m.stop(cause)
	if m.closed {
		return nil
	}
	return m.err
}
