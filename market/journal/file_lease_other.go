//go:build !linux

package journal

// refuseOldWriter finds nothing here. On Windows openLocked meets a writer of the first release.
// Elsewhere, one that the lock file misses is noticed only once it writes.
func refuseOldWriter(string) error { return nil }
