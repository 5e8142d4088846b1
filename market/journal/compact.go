package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"math"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/internal/logfile"
)

// compaction is one that is under way. Its snapshot is taken in steps between commands. A goroutine
// then writes the new file, and the records that have come since.
type compaction struct {
	snapshot inside.Walk[[]byte] // nil once it is taken
	history  [][]byte
	awaited  bool // a caller waits for the result, so a failure need not be logged

	done chan struct{}
	head int64 // the size of the new journal's head
	err  error
}

// stepSize is how many instruments each command adds to a compaction's snapshot. Many senders may
// be waiting in line, and the last waits for the steps of all.
const stepSize = 8

// Compact replaces a journal from [Open] with one that starts from a snapshot of now, so that it
// is small and recovers quickly. The earlier records are gone: copy the file first to keep them.
// At every moment, path holds the whole of the old journal or of the new. Unless the error is
// [ErrStopped], the old one goes on.
//
// It returns when all is done. To trade meanwhile, use [Journal.CompactAfter], or the Compact of a
// live market.
func (j *Journal) Compact() error {
	if j.compaction != nil {
		j.stepCompaction(math.MaxInt)
		j.endCompaction()
	}
	if err := j.beginCompaction(); err != nil {
		return err
	}
	c := j.compaction
	c.awaited = true
	j.stepCompaction(math.MaxInt)
	j.endCompaction()
	return c.err
}

// CompactAfter makes a journal from [Open] compact itself whenever its records take more than size
// bytes, and more than its snapshot, which keeps a recovery short. Zero turns that off. Commands go on
// meanwhile, and each does a little of the work. A compaction that fails is logged with [slog], and
// tried again after as many more records.
func (j *Journal) CompactAfter(size int64) error {
	if size < 0 {
		return faults.Invalid("compaction", "its size is negative")
	}
	if err := j.compactable(); err != nil {
		return err
	}
	j.compactAfter = size
	return nil
}

func (j *Journal) compactable() error {
	if err := j.Err(); err != nil {
		return err
	}
	if j.file == nil {
		return faults.Invalid("compaction", "the journal is not from Open")
	}
	return nil
}

// tend runs after records have been submitted. It starts a compaction that is due, or takes the next
// step of one, so that the work is spread over many commands.
func (j *Journal) tend() {
	switch {
	case j.compaction != nil:
		j.stepCompaction(stepSize)
		select {
		case <-j.compaction.done:
			j.endCompaction()
		default:
		}
	case j.compactAfter > 0 && j.grown > max(j.compactAfter, j.head):
		_ = j.beginCompaction() // only a market that has stopped or is behind refuses, and its next command says so
	}
}

func (j *Journal) beginCompaction() error {
	if err := j.compactable(); err != nil {
		return err
	}
	snapshot, err := j.controls.WalkSnapshot()
	if err != nil {
		return err
	}
	// The old journal must stay whole, and the first digest of the new must cover only what follows.
	j.stageTime()
	j.push()
	j.store.setTailing(true)
	kept, _ := j.history.After(j.history.Oldest())
	j.compaction, j.grown = &compaction{snapshot: snapshot, history: kept.Parts(), done: make(chan struct{})}, 0
	return nil
}

// stepCompaction adds up to n instruments to the snapshot, and reports whether that is whole.
func (j *Journal) stepCompaction(n int) bool {
	c := j.compaction
	if c == nil || c.snapshot == nil {
		return true
	}
	whole := c.snapshot.Step(n)
	if !whole {
		return false
	}
	snapshot, f, s := c.snapshot, j.file, j.store
	c.snapshot = nil
	go func() {
		defer close(c.done)
		if err := c.write(snapshot, f, s); err != nil {
			s.setTailing(false)
			c.err = fmt.Errorf("compaction: %w", err)
		}
	}()
	return true
}

func (c *compaction) write(walk inside.Walk[[]byte], f *file, s *store) error {
	snapshot, err := walk.Result()
	if err != nil {
		return err
	}
	next, err := f.draft()
	if err != nil {
		return err
	}
	out, old := &logfile.Writer{To: next}, f.data
	err = out.Head(snapshot, c.history)
	c.head = out.Size
	if err == nil {
		err = out.Records(s.takeTail()) // most of it, while the old journal still takes commands
	}
	swapped := false
	if err == nil {
		err = s.moveTo(out, func() error {
			swapped = true
			return f.replace(next)
		})
	}
	switch {
	case !swapped:
		return errors.Join(err, next.remove())
	case f.data != old:
		return errors.Join(err, old.close()) // which frees its room on the disk, and may take a while
	}
	return err
}

// endCompaction waits for the new file, or gives up a snapshot that is not yet whole.
func (j *Journal) endCompaction() {
	c := j.compaction
	if c.snapshot != nil {
		c.snapshot.Cancel()
		j.store.setTailing(false)
		c.err, c.awaited = fmt.Errorf("compaction: %w", fs.ErrClosed), true
		close(c.done)
	}
	<-c.done
	j.compaction = nil
	switch {
	case c.err == nil:
		j.head = c.head
	case !c.awaited:
		slog.Error("hicert: the journal could not compact itself", "error", c.err)
	}
}
