// Package journal makes a market durable: it records each command with its time, and replays
// them to the same events.
//
// [Open] creates a journal file or recovers one. [Journal.Apply] returns only once the command is
// on disk, and [Journal.Events] gives only events that a replay will give too, so nothing
// acknowledged is lost when the process dies. [New] and [Replay] do the same on any writer and
// reader.
//
// A replay gives what was acknowledged, or stops and says so. Each record has a digest of its events,
// and one that comes out otherwise is [ErrDiverged]. A last write that is torn was never
// acknowledged: it is reported, and the rest recovered. Any other damage is [market.ErrDamaged], a
// newer format [market.ErrVersion], and other rules [market.ErrRules].
package journal

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"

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

var errPanicked = fmt.Errorf("%w: its writer has panicked", ErrStopped)

// Journal is a market that records what it does. It is not safe for concurrent use.
type Journal struct {
	market.View

	market   *market.Market
	controls host.Market
	history  *history.Log
	recorded uint64 // the last event that a replay will give

	out     *logfile.Writer
	file    *file // if it came from Open
	records []byte
	err     error
}

// New starts a journal on w, with a snapshot of m. From then on, use m through the journal alone.
// If w has a Sync method, as a file does, it is called after each write.
func New(w io.Writer, m *market.Market) (*Journal, error) {
	if nils.Is(w) || m == nil {
		return nil, faults.Invalid("journal", "it needs a writer and a market")
	}
	j := new(Journal)
	j.use(m)
	out, err := j.start(w)
	if err != nil {
		return nil, err
	}
	j.writeTo(out)
	return j, nil
}

// start writes the head of a journal that goes on from now.
func (j *Journal) start(w io.Writer) (*logfile.Writer, error) {
	snapshot, err := j.market.Snapshot()
	if err != nil {
		return nil, err
	}
	kept, _ := j.history.After(j.history.Oldest())
	out := &logfile.Writer{To: w}
	if err := out.Head(snapshot, kept.Parts()); err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	return out, nil
}

// writeTo goes on in a journal that holds all that has happened so far.
func (j *Journal) writeTo(out *logfile.Writer) {
	j.out, j.recorded = out, j.history.Last()
	j.history.Digest()
}

// Apply carries out a command, and records it if it is accepted, or refused under a key. After
// [ErrStopped] the command may or may not be in the journal: a [market.Keyed] one is safe to resend.
func (j *Journal) Apply(command market.Command) error {
	if err := j.Err(); err != nil {
		return err
	}
	keys := j.controls.Keys()
	answer := j.market.Apply(command)
	if answer != nil && j.controls.Keys() == keys {
		return answer
	}
	return cmp.Or(j.record(command, answer), answer)
}

// Events is [market.Market.Events]. It records the time before it gives the events of a timer,
// and gives nothing once the journal has stopped: see [Journal.Err].
func (j *Journal) Events() iter.Seq[book.Event] {
	return func(yield func(book.Event) bool) {
		if j.Err() != nil {
			return
		}
		j.controls.ReadClock()
		for e := j.nextEvent(); e != nil && yield(*e); {
			e = j.nextEvent()
		}
	}
}

func (j *Journal) nextEvent() *book.Event {
	for stepped := false; ; stepped = true {
		if j.history.Last() != j.recorded {
			_ = j.record(market.Wait{}, nil) // kept in j.err
		}
		if j.Err() != nil {
			return nil
		}
		if e := j.controls.Next(); e != nil || stepped {
			return e
		}
		j.controls.Step()
	}
}

// Err returns [ErrStopped] with its cause, or nil.
func (j *Journal) Err() error {
	if j.market == nil {
		return fmt.Errorf("%w: it was not made by Open or New", ErrStopped)
	}
	if err := j.market.Err(); err != nil {
		return j.stop(err)
	}
	return j.err
}

func (j *Journal) record(command market.Command, answer error) error {
	if err := j.Err(); err != nil {
		return err
	}
	records, err := logfile.AppendRecord(j.records[:0], market.Record{Time: j.controls.Now(), Command: command}, digest(j.history, answer))
	if err == nil {
		j.err = errPanicked // which stays if the writer never returns
		err = j.out.Records(records)
		j.err = nil
	}
	if err != nil {
		return j.stop(err)
	}
	j.records, j.recorded = records, j.history.Last()
	return nil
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
