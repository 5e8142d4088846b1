package journal_test

import (
	"bytes"
	"os"
	"syscall"
	"testing"
)

// A writer of the first release whose lock file is gone holds nothing but the open journal.
func TestAWriterOfTheFirstReleaseIsFoundWithoutItsLock(t *testing.T) {
	path, link := tempFile(t, readFile(v1Journal)), tempPath(t)
	check(t, os.Link(path, link))
	reader := must(os.Open(path))
	defer func() { check(t, reader.Close()) }()
	for _, lease := range []uintptr{syscall.F_RDLCK, syscall.F_UNLCK} {
		if _, _, errno := syscall.Syscall(syscall.SYS_FCNTL, reader.Fd(), syscall.F_SETLEASE, lease); errno != 0 {
			t.Skip("there are no leases here:", errno)
		}
	}
	writer := must(os.OpenFile(path, os.O_RDWR|os.O_APPEND, 0))
	wantInUse(t, path)
	wantInUse(t, link)
	if !bytes.Equal(readFile(path), readFile(v1Journal)) {
		t.Error("the journal was changed under its writer")
	}
	check(t, writer.Close())
	check(t, tryOpen(path)) // a reader is no obstacle
}
