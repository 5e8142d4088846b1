//go:build !unix || aix || solaris

package journal

import "os"

// Here the standard library has no file lock, and a directory cannot be synced.

func lockFile(*os.File) error { return nil }

func syncDirectory(string) error { return nil }
