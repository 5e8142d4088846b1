package journal

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

const errSharingViolation = syscall.Errno(32)

// openLocked opens or creates a file that others may only read. Windows then refuses every other
// writer, under any name and of any release, and refuses this one if another has the file open.
func openLocked(path string) (*os.File, error) {
	name, err := syscall.UTF16PtrFromString(longPath(path))
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	handle, err := syscall.CreateFile(name, syscall.GENERIC_READ|syscall.GENERIC_WRITE, syscall.FILE_SHARE_READ,
		nil, syscall.OPEN_ALWAYS, syscall.FILE_ATTRIBUTE_NORMAL, 0)
	switch {
	case errors.Is(err, errSharingViolation):
		return nil, inUse(path, err)
	case err != nil:
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return os.NewFile(uintptr(handle), path), nil
}

// longPath lifts the limit on the length of an absolute path, as package os does for its own calls.
func longPath(path string) string {
	switch {
	case len(path) < 248 || strings.HasPrefix(path, `\\?\`) || strings.HasPrefix(path, `\\.\`):
		return path
	case len(filepath.VolumeName(path)) > len("C:"):
		return `\\?\UNC` + path[1:]
	}
	return `\\?\` + path
}

// syncDirectory does nothing, since Windows cannot sync a directory.
func syncDirectory(string) error { return nil }
