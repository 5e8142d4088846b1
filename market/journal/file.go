package journal

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/logfile"
	"github.com/hicert-go/hicert/market"
)

// file is a journal on disk. Its lock is on a second file, which outlasts a compaction.
type file struct {
	path       string
	data, lock *os.File
}

// Open recovers the journal at path as [Replay] does, cuts off a torn last record, and goes on
// recording. If there is none, it starts one with a new market. It changes nothing in a journal
// that it cannot open. On Unix, a lock on path+".lock" keeps a second writer out.
func Open(path string, clock calendar.Clock, each func(book.Event), options ...market.Option) (*Journal, Recovery, error) {
	path, err := resolve(path)
	if err != nil {
		return nil, Recovery{}, err
	}
	lock, err := os.OpenFile(path+".lock", os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, Recovery{}, err
	}
	j, recovery := &Journal{file: &file{path: path, lock: lock}}, Recovery{}
	if err = lockFile(lock); err != nil {
		err = fmt.Errorf("journal %s is in use: %w", path, err)
	} else if info, statErr := os.Stat(path); errors.Is(statErr, fs.ErrNotExist) || statErr == nil && info.Size() == 0 {
		recovery.Created, err = true, j.create(clock, options)
	} else {
		recovery, err = j.recover(clock, each, options)
	}
	if err != nil {
		return nil, Recovery{}, errors.Join(err, j.Close())
	}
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
		if path, err = filepath.EvalSymlinks(path); err != nil {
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
	return j.Compact()
}

func (j *Journal) recover(clock calendar.Clock, each func(book.Event), options []market.Option) (Recovery, error) {
	if err := j.file.reopen(); err != nil {
		return Recovery{}, err
	}
	data := j.file.data
	p, err := replay(io.NewSectionReader(data, 0, math.MaxInt64), clock, each, options)
	if err != nil {
		return Recovery{}, fmt.Errorf("%s: %w", j.file.path, err)
	}
	j.use(p.market)
	// What a killed process wrote may be in memory only, and from now on it counts as stored.
	_, err = data.Seek(p.file.Sound(), io.SeekStart)
	if err = errors.Join(err, data.Truncate(p.file.Sound()), data.Sync()); err != nil {
		return Recovery{}, err
	}
	out, err := p.file.Continue(data)
	if err == nil && p.file.Version == 1 {
		err = logfile.MarkCurrent(data)
	}
	if err != nil {
		return Recovery{}, err
	}
	j.writeTo(out)
	return p.recovery, p.goOn(j.Apply, clock)
}

func (f *file) reopen() (err error) {
	f.data, err = os.OpenFile(f.path, os.O_RDWR, 0)
	if err == nil {
		_, err = f.data.Seek(0, io.SeekEnd)
	}
	return err
}

// Compact replaces a journal from [Open] with one that starts from a snapshot of now, so that it
// is small and recovers quickly. The earlier records are gone: copy the file first to keep them.
// At every moment, path holds the whole of the old journal or of the new.
func (j *Journal) Compact() error {
	if err := j.Err(); err != nil {
		return err
	}
	if j.file == nil {
		return faults.Invalid("compaction", "the journal is not from Open")
	}
	temporary, err := os.OpenFile(j.file.path+".new", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	if old, err := os.Stat(j.file.path); err == nil {
		_ = temporary.Chmod(old.Mode().Perm()) // not every file system has permissions
	}
	fresh, err := j.start(temporary)
	if err = errors.Join(err, temporary.Close()); err != nil {
		// The old journal is untouched and goes on, so this is not ErrStopped.
		return errors.Join(fmt.Errorf("compaction: %w", err), os.Remove(temporary.Name()))
	}
	// Windows renames no file that is open.
	if err := errors.Join(j.file.closeData(), os.Rename(temporary.Name(), j.file.path), syncDirectory(j.file.path), j.file.reopen()); err != nil {
		return j.stop(err)
	}
	fresh.To = j.file.data
	j.writeTo(fresh)
	return nil
}

func (f *file) closeData() error {
	data := f.data
	if f.data = nil; data == nil {
		return nil
	}
	return data.Close()
}

// Close stops the journal, and closes the file of one from [Open].
func (j *Journal) Close() error {
	f := j.file
	j.file, _ = nil, j.stop(fs.ErrClosed)
	if f == nil {
		return nil
	}
	return errors.Join(f.closeData(), f.lock.Close())
}
