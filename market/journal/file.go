package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
)

// file is a journal's place on disk, held against other writers by two locks. The lock on the data stops
// a writer that opens the journal by another name, or after the lock file has been removed. The lock
// file is there for the first release, which looks at no other lock.
type file struct {
	data *ownedFile
	lock *os.File
	made bool // there was no file before
}

// openFile takes the journal at path, which is empty if there was none.
func openFile(path string) (*file, error) {
	lock, err := openLocked(path + ".lock")
	if err != nil {
		return nil, err
	}
	_, missing := os.Lstat(path)
	f := &file{lock: lock, made: errors.Is(missing, fs.ErrNotExist)}
	err = refuseOldWriter(path)
	if err == nil {
		f.data, err = own(path)
	}
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	return f, nil
}

func inUse(path string, cause error) error {
	return fmt.Errorf("journal is in use by another writer: %s: %w", path, cause)
}

// draft returns an empty file beside the journal, for [file.replace]. It is locked already, so the
// journal's name never stands for a file that another writer could take.
func (f *file) draft() (*ownedFile, error) {
	next, err := own(f.data.path + ".new")
	if err != nil {
		return nil, err
	}
	f.sharePermissions(next.file)
	if err := next.truncate(0); err != nil {
		return nil, errors.Join(err, next.remove())
	}
	return next, nil
}

func (f *file) sharePermissions(with *os.File) {
	if info, err := f.data.file.Stat(); err == nil {
		_ = with.Chmod(info.Mode().Perm()) // not every file system has permissions
	}
}

// replace makes a synced draft the journal, and leaves the caller to close the old one. After an error,
// the journal must not be written again: it is not known which of the two files a power cut would leave
// under its name.
func (f *file) replace(next *ownedFile) error {
	old := f.data
	err := old.check()
	if err == nil && runtime.GOOS == "windows" {
		// Windows renames no file that is open. Nor does it remove one, so the lock file covers the gap.
		err = errors.Join(old.close(), next.close())
	}
	if err == nil {
		err = os.Rename(next.path, old.path)
	}
	if err != nil {
		return errors.Join(err, next.remove())
	}
	f.data, next.path = next, old.path
	if next.file == nil {
		next.file, err = openLocked(next.path)
	}
	return errors.Join(err, syncDirectory(next.path))
}

func (f *file) close() error { return errors.Join(f.data.close(), f.lock.Close()) }

// abandon lets go of a journal that could not be opened, and leaves no empty one behind.
func (f *file) abandon() {
	if f.made && f.data.size == 0 && f.data.check() == nil {
		_ = f.data.remove() // an empty file counts as no journal anyway
	}
	_ = f.close() // the caller has the error that matters
}
