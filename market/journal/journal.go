// Package journal makes a market durable: it records each command with its time, and replays
// them to the same events.
//
// [Open] creates a journal file or recovers one. [Journal.Apply] returns only once the command is
// on disk, and [Journal.Events] gives only events that a replay will give too, so nothing
// acknowledged is lost when the process dies. [New] and [Replay] do the same on any writer and
// reader.
//
// A replay gives what was acknowledged, or stops and says so. Each record has a digest of its events,
// and one that comes out otherwise is [ErrDiverged]. A last write that is torn is taken for one that
// a crash cut short before it was acknowledged: it is reported, and the rest recovered. A file that
// has lost its end in some other way looks the same. Any other damage is [market.ErrDamaged], a
// newer format [market.ErrVersion], and other rules [market.ErrRules].
package journal

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/history"
	"github.com/hicert-go/hicert/internal/host"
	"github.com/hicert-go/hicert/internal/logfile"
	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// ErrStopped is the error of a journal that has failed to write, or has been closed. Its market
// may be ahead of what is stored: recover from the journal, and send again what is missing.
var ErrStopped = errors.New("the journal has stopped")

// Journal is a market that records what it does. It is not safe for concurrent use.
type Journal struct {
	market.View

	market   *market.Market
	controls host.Market
	history  *history.Log
	err      error

	// A record is first staged here, then submitted to the store, and at last durable. This staging has
	// nothing to do with that of orders in an RFE.
	staged   []byte
	recorded uint64 // the last event that the records so far give
	keys     uint64 // how many keyed commands the market had remembered by then
	store    *store
	shared   bool   // a live market runs it, so other goroutines may be using the store
	batch    uint64 // the number of the store's batch that has the last record submitted

	file         *file // if it came from Open
	compaction   *compaction
	compactAfter int64
	head, grown  int64 // the size of the journal's head, and of its records since the last compaction began
}

// New starts a journal on w, with a snapshot of m. From then on, use m through the journal alone.
// If w has a Sync method, as a file does, it is called after each write.
func New(w io.Writer, m *market.Market) (*Journal, error) {
	if nils.Is(w) || m == nil {
		return nil, faults.Invalid("journal", "it needs a writer and a market")
	}
	j := new(Journal)
	j.use(m)
	if err := j.start(w); err != nil {
		return nil, err
	}
	return j, nil
}

// start writes the head of a journal that goes on from now.
func (j *Journal) start(w io.Writer) error {
	snapshot, err := j.market.Snapshot()
	if err != nil {
		return err
	}
	kept, _ := j.history.After(j.history.Oldest())
	out := &logfile.Writer{To: w}
	if err := out.Head(snapshot, kept.Parts()); err != nil {
		return fmt.Errorf("journal: %w", err)
	}
	j.writeTo(out, out.Size)
	return nil
}

// writeTo goes on in a journal that holds all that has happened so far.
func (j *Journal) writeTo(out *logfile.Writer, head int64) {
	j.store, j.recorded, j.keys = newStore(out), j.history.Last(), j.controls.Keys()
	j.head, j.grown = head, out.Size-head
	j.history.Digest()
}

// Apply carries out a command, and records it if it is accepted, or refused under a key. After
// [ErrStopped] the command may or may not be in the journal: a [market.Keyed] one is safe to resend.
func (j *Journal) Apply(command market.Command) error {
	answer := j.stage(command)
	if err := j.commit(); err != nil {
		return err
	}
	return answer
}

// ApplyBatch is [market.Market.ApplyBatch], with one write and one sync for all. If that fails,
// every answer is [ErrStopped].
func (j *Journal) ApplyBatch(commands []market.Command) []error {
	answers := j.stageBatch(commands)
	if err := j.commit(); err != nil {
		return slices.Repeat([]error{err}, len(commands))
	}
	return answers
}

func (j *Journal) stage(command market.Command) error {
	if err := j.Err(); err != nil {
		return err
	}
	answer := j.market.Apply(command)
	j.stageAnswered(command, answer)
	return cmp.Or(j.err, answer)
}

func (j *Journal) stageBatch(commands []market.Command) []error {
	answers := make([]error, len(commands))
	if j.Err() == nil {
		j.controls.ApplyEach(commands, answers, func(i int) { j.stageAnswered(commands[i], answers[i]) })
	}
	if err := j.Err(); err != nil {
		return slices.Repeat([]error{err}, len(commands))
	}
	return answers
}

// stageAnswered stages the record of a command that has had its answer. A refused command needs none,
// unless the market has remembered the refusal under a key.
func (j *Journal) stageAnswered(command market.Command, answer error) {
	keys := j.controls.Keys()
	if answer != nil && keys == j.keys {
		return
	}
	staged, err := logfile.AppendRecord(j.staged, market.Record{Time: j.controls.Now(), Command: command}, digest(j.history, answer))
	if err != nil {
		_ = j.stop(err) // kept in j.err
	}
	j.staged, j.recorded, j.keys = staged, j.history.Last(), keys
}

// stageTime stages a [market.Wait] if timers have given events since the last record, so that a replay
// gets as far in time and gives those events too.
func (j *Journal) stageTime() {
	if j.history.Last() != j.recorded {
		j.stageAnswered(market.Wait{}, nil)
	}
}

// push gives what is staged to the store.
func (j *Journal) push() {
	if len(j.staged) == 0 || j.Err() != nil {
		return
	}
	j.batch = j.store.submit(j.staged)
	j.forgetStaged()
}

func (j *Journal) forgetStaged() {
	j.staged, j.grown = j.staged[:0], j.grown+int64(len(j.staged))
	if cap(j.staged) > keptRoom {
		j.staged = nil
	}
}

// submit returns the number of the batch that will make all so far durable.
func (j *Journal) submit() uint64 {
	j.push()
	if j.err == nil {
		j.tend()
	}
	return j.batch
}

// commit makes all so far durable.
func (j *Journal) commit() error {
	if err := j.Err(); err != nil {
		return err
	}
	if j.shared || j.compaction != nil || j.store.durable.Load() < j.batch {
		return j.store.await(j.submit())
	}
	// No other goroutine uses the store, so its queue and its lock can be spared.
	j.store.write(j.staged)
	j.forgetStaged()
	j.err = j.store.err()
	j.tend()
	return j.err
}

// Events is [market.Market.Events]. It records the time before it gives the events of a timer,
// and gives nothing once the journal has stopped: see [Journal.Err].
func (j *Journal) Events() iter.Seq[book.Event] {
	return func(yield func(book.Event) bool) {
		for e := j.firstEvent(); e != nil && yield(*e); {
			e = j.nextEvent()
		}
	}
}

// EventsInPlace is [market.Market.EventsInPlace], for the events that [Journal.Events] would give.
func (j *Journal) EventsInPlace() iter.Seq[*book.Event] {
	return func(yield func(*book.Event) bool) {
		for e := j.firstEvent(); e != nil && yield(e); {
			e = j.nextEvent()
		}
	}
}

func (j *Journal) firstEvent() *book.Event {
	if j.Err() != nil {
		return nil
	}
	j.controls.ReadClock()
	return j.nextEvent()
}

func (j *Journal) nextEvent() *book.Event {
	for stepped := false; ; stepped = true {
		if j.history.Last() != j.recorded {
			j.stageTime()
			j.push()
		}
		if j.err != nil || j.store.await(j.batch) != nil {
			return nil
		}
		e := j.controls.Next()
		if e != nil || stepped {
			return e
		}
		j.controls.Step()
	}
}

// Err returns [ErrStopped] with its cause, or nil.
func (j *Journal) Err() error {
	switch {
	case j.err != nil:
	case j.store == nil:
		return fmt.Errorf("%w: it was not made by Open or New", ErrStopped)
	case j.market.Err() != nil:
		return j.stop(j.market.Err())
	default:
		j.err = j.store.err()
	}
	return j.err
}

// digest sums up what a record acknowledged: the events since the record before, and its answer.
func digest(events *history.Log, answer error) uint32 {
	if answer == nil {
		return events.Digest()
	}
	reason := trading.Reason("refused")
	errors.As(answer, &reason)
	return wire.Extend(events.Digest(), []byte(reason))
}

func (j *Journal) stop(cause error) error {
	if j.err == nil {
		j.err = fmt.Errorf("%w: %w", ErrStopped, cause)
	}
	return j.err
}
