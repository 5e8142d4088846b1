// Package journal makes a market durable: it records each command with its time, and replays
// them to the same events.
//
// [Open] creates a journal file or recovers one. [Journal.Apply] returns only once the command is
// on disk, and [Journal.Events] gives only events that a replay will give too, so nothing
// acknowledged is lost when the process dies. [New] and [Replay] do the same on any writer and
// reader.
//
// A last record that is torn was never acknowledged: it is reported, and the rest recovered. Any
// other damage is [market.ErrDamaged], a newer format [market.ErrVersion], and other rules
// [market.ErrRules].
package journal

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/market"
)

// ErrStopped is the error of a journal that has failed to write, or has been closed. Its market
// may be ahead of what is stored: recover from the journal, and send again what is missing.
var ErrStopped = errors.New("the journal has stopped")

// Journal is a market that records what it does. It is not safe for concurrent use.
type Journal struct {
	market.View
	market *market.Market
	w      io.Writer
	file   *file // if it came from Open
	chain  chain
	frame  []byte
	err    error

	// A replay gets as far as recorded. The first timer after that is due.
	recorded, due time.Time
}

// New starts a journal on w, with a snapshot of m. From then on, use m through the journal alone.
// If w has a Sync method, as a file does, it is called after each record.
func New(w io.Writer, m *market.Market) (*Journal, error) {
	if w == nil || m == nil {
		return nil, faults.Invalid("journal", "it needs a writer and a market")
	}
	j := &Journal{w: w}
	j.use(m)
	snapshot, err := m.Snapshot()
	if err != nil {
		return nil, err
	}
	if err := j.write(append([]byte(magic), version), snapshot); err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	return j, nil
}

// Apply carries out a command, and records it if it is accepted. After [ErrStopped] the command
// may or may not be in the journal.
func (j *Journal) Apply(command market.Command) error {
	if err := j.Err(); err != nil {
		return err
	}
	if err := j.market.Apply(command); err != nil {
		return err
	}
	return j.record(command)
}

// Events is [market.Market.Events]. It records the time before it gives the events of a timer,
// and gives nothing once the journal has stopped: see [Journal.Err].
func (j *Journal) Events() iter.Seq[book.Event] {
	return func(yield func(book.Event) bool) {
		if j.Err() != nil {
			return
		}
		for e := range j.market.Events() {
			if now := j.market.Now(); !j.due.IsZero() && !now.Before(j.due) && now.After(j.recorded) {
				_ = j.record(market.Wait{}) // kept in j.err
			}
			if j.err != nil || !yield(e) || j.err != nil {
				return
			}
		}
		if j.market.Now().Equal(j.recorded) {
			j.mark()
		}
	}
}

// Err returns [ErrStopped] with its cause, or nil.
func (j *Journal) Err() error {
	if j.market == nil {
		return fmt.Errorf("%w: it was not made by Open or New", ErrStopped)
	}
	return j.err
}

func (j *Journal) record(command market.Command) error {
	payload, err := market.Record{Time: j.market.Now(), Command: command}.MarshalJSON()
	if err == nil {
		err = j.write(j.frame[:0], payload)
	}
	if err != nil {
		return j.stop(err)
	}
	return nil
}

func (j *Journal) write(prefix, payload []byte) error {
	frame := j.chain.appendFrame(prefix, payload)
	if len(frame) < 4096 {
		j.frame = frame
	}
	n, err := j.w.Write(frame)
	if err == nil && n < len(frame) {
		err = io.ErrShortWrite
	}
	if s, ok := j.w.(interface{ Sync() error }); ok && err == nil {
		err = s.Sync()
	}
	if err == nil {
		j.mark()
	}
	return err
}

func (j *Journal) mark() {
	j.recorded = j.market.Now()
	j.due, _ = j.market.NextDeadline()
}

func (j *Journal) stop(cause error) error {
	if j.err == nil {
		j.err = fmt.Errorf("%w: %w", ErrStopped, cause)
	}
	return j.err
}
