package journal

import (
	"os"
	"testing"
)

// WatchDisk calls fault before each "write" and "sync" of a file or directory, until the test ends. If
// that returns an error the call fails, and a write stores only half of its bytes.
func WatchDisk(t *testing.T, fault func(call, name string) error) {
	sound := disk
	t.Cleanup(func() { disk = sound })
	disk.writeAt = func(f *os.File, b []byte, at int64) (int, error) {
		if err := fault("write", f.Name()); err != nil {
			n, _ := f.WriteAt(b[:len(b)/2], at)
			return n, &os.PathError{Op: "write", Path: f.Name(), Err: err}
		}
		return f.WriteAt(b, at)
	}
	disk.sync = func(f *os.File) error {
		if err := fault("sync", f.Name()); err != nil {
			return &os.PathError{Op: "sync", Path: f.Name(), Err: err}
		}
		return f.Sync()
	}
}
