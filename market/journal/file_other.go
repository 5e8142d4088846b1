//go:build (!unix && !windows) || aix || solaris

package journal

import "os"

// Here the standard library has no file lock, and a directory cannot be synced.

func openLocked(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
}

func syncDirectory(string) error { return nil }
