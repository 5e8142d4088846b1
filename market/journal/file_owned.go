package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// disk is the calls that a full or failing disk refuses. Tests replace them.
var disk = struct {
	writeAt func(*os.File, []byte, int64) (int, error)
	sync    func(*os.File) error
}{(*os.File).WriteAt, (*os.File).Sync}

// ownedFile is a locked file to append to. A lock binds only those who ask for it, so each write and
// sync also checks that the file is as this writer left it.
type ownedFile struct {
	path         string
	file         *os.File
	identity     fs.FileInfo
	size, synced int64
}

// own opens or creates the file at path, and locks it.
func own(path string) (*ownedFile, error) {
	file, err := openLocked(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	// A compaction may have replaced the file, and let go of it, between the opening and the locking.
	o := &ownedFile{path: path, file: file, identity: info, size: info.Size(), synced: info.Size()}
	if err := o.check(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return o, nil
}

// check returns an error unless the path still names this file, with the size that this writer gave it.
func (o *ownedFile) check() error {
	switch info, err := os.Stat(o.path); {
	case err != nil:
		return fmt.Errorf("the journal is no longer in its place: %w", err)
	case !os.SameFile(info, o.identity):
		return fmt.Errorf("another writer has replaced %s", o.path)
	case info.Size() != o.size:
		return fmt.Errorf("another writer has changed %s: it has %d bytes, and not %d", o.path, info.Size(), o.size)
	}
	return nil
}

// Write appends b.
func (o *ownedFile) Write(b []byte) (int, error) {
	if err := o.check(); err != nil {
		return 0, err
	}
	if _, err := disk.writeAt(o.file, b, o.size); err != nil {
		return 0, o.takeBack(err)
	}
	o.size += int64(len(b))
	return len(b), nil
}

// Sync makes what has been written durable.
func (o *ownedFile) Sync() error {
	if err := disk.sync(o.file); err != nil {
		return o.takeBack(err)
	}
	o.synced = o.size
	return o.check()
}

// takeBack removes what was written since the last sync, none of which was acknowledged. After a failed
// sync, the system may go on showing bytes that it will never store, and a recovery would build on them.
func (o *ownedFile) takeBack(cause error) error {
	if failed := new(fs.PathError); errors.As(cause, &failed) {
		failed.Path = o.path // and not the name that it had as a draft
	}
	return errors.Join(cause, o.truncate(o.synced))
}

func (o *ownedFile) truncate(size int64) error {
	o.size, o.synced = size, size
	return o.file.Truncate(size)
}

func (o *ownedFile) close() error {
	file := o.file
	if file == nil {
		return nil
	}
	o.file = nil
	return file.Close()
}

// remove deletes the file while it is still locked, or, where the system refuses that, afterwards.
func (o *ownedFile) remove() error {
	if os.Remove(o.path) == nil {
		return o.close()
	}
	return errors.Join(o.close(), os.Remove(o.path))
}
