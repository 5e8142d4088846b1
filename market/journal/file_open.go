package journal

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/logfile"
	"github.com/hicert-go/hicert/market"
)

// Open recovers the journal at path as [Replay] does, and goes on recording. If there is none, it starts
// one with a new market. It changes nothing in a journal that it cannot replay. A torn last write is
// moved to a new file, named path+".torn-" and the place of the cut.
//
// A second writer is refused, by a lock on the journal and one on path+".lock". The journal stops if its
// file is nevertheless written, moved or removed by another.
func Open(path string, clock calendar.Clock, each func(book.Event), options ...market.Option) (*Journal, Recovery, error) {
	path, err := resolve(path)
	if err != nil {
		return nil, Recovery{}, err
	}
	f, err := openFile(path)
	if err != nil {
		return nil, Recovery{}, err
	}
	opened := false
	defer func() {
		if !opened { // also when each, or a rule of the host's own, panics
			f.abandon()
		}
	}()
	j, recovery := &Journal{file: f}, Recovery{Created: true}
	if f.data.size == 0 {
		err = j.create(clock, options)
	} else {
		recovery, err = j.recover(clock, each, options)
	}
	if err != nil {
		return nil, Recovery{}, err
	}
	opened = true
	return j, recovery, nil
}

// resolve returns the file's own absolute path. The lock and a compaction go by name, and must
// find the same file through a link, or after a change of directory.
func resolve(path string) (string, error) {
	if path == "" {
		return "", faults.Invalid("journal", "it needs a path")
	}
	if _, err := os.Lstat(path); err == nil {
		// A link to nothing may be a disk that is missing, so it starts no new market.
		path, err = filepath.EvalSymlinks(path)
		if err != nil {
			return "", err
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return "", faults.Invalid("journal", path+" is not a regular file")
		}
	}
	return filepath.Abs(path)
}

func (j *Journal) create(clock calendar.Clock, options []market.Option) error {
	m, err := market.New(clock, options...)
	if err != nil {
		return err
	}
	j.use(m)
	next, err := j.file.draft()
	if err != nil {
		return err
	}
	if err := j.start(next); err != nil {
		return errors.Join(err, next.remove())
	}
	empty := j.file.data
	return errors.Join(j.file.replace(next), empty.close())
}

func (j *Journal) recover(clock calendar.Clock, each func(book.Event), options []market.Option) (Recovery, error) {
	data := j.file.data
	p, err := replay(io.NewSectionReader(data.file, 0, data.size), clock, each, options)
	if err != nil {
		return Recovery{}, fmt.Errorf("%s: %w", data.path, err)
	}
	j.use(p.market)
	_, err = j.file.cutOff(p.file.Torn())
	if err != nil {
		return Recovery{}, err
	}
	out, err := p.file.Continue(data)
	if err == nil && p.file.Version == 1 {
		err = logfile.MarkCurrent(data.file)
	}
	if err != nil {
		return Recovery{}, err
	}
	j.writeTo(out, p.head)
	return p.recovery, p.goOn(j.Apply, clock)
}

// Close stops the journal, and closes the file of one from [Open].
func (j *Journal) Close() error {
	if j.compaction != nil {
		j.endCompaction()
	}
	if j.store != nil {
		_ = j.store.await(j.batch) // whoever waits for it hears of a failure
	}
	f := j.file
	j.file, _ = nil, j.stop(fs.ErrClosed)
	if f == nil {
		return nil
	}
	return f.close()
}
