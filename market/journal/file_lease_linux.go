package journal

import (
	"errors"
	"os"
	"syscall"

	"github.com/hicert-go/hicert/internal/logfile"
)

// refuseOldWriter returns an error if a journal of version 1 is open for writing. The first release does
// not lock the journal itself, but Linux grants a lease for reading only on a file that nobody writes.
// Where there are no leases, such a writer is noticed only once it writes.
func refuseOldWriter(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return nil // there is no journal yet, or opening it to write will name the cause
	}
	defer f.Close() //nolint:errcheck // it is only read, and closing it ends the lease
	if !logfile.IsVersion1(f) || onNetwork(f) {
		return nil
	}
	_, _, errno := syscall.Syscall(syscall.SYS_FCNTL, f.Fd(), syscall.F_SETLEASE, syscall.F_RDLCK)
	if errors.Is(errno, syscall.EAGAIN) {
		return inUse(path, errno)
	}
	return nil
}

// onNetwork reports whether f is on a file system that refuses leases for reasons of its own.
func onNetwork(f *os.File) bool {
	const nfs, cifs, smb2 = 0x6969, 0xFF534D42, 0xFE534D42
	var system syscall.Statfs_t
	err := syscall.Fstatfs(int(f.Fd()), &system)
	kind := uint32(system.Type)
	return err == nil && (kind == nfs || kind == cifs || kind == smb2)
}
