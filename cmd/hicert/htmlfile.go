package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/audit"
)

// htmlFile is the name that follows --html.
type htmlFile string

// check refuses, before the logs are read, a name that cannot be written or must not be.
func (name htmlFile) check(files *inputs) error {
	if name == "" || name == "-" {
		return nil
	}
	path := string(name)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		_, err = os.Stat(filepath.Dir(path))
	case err != nil:
	case files.find(info) != nil:
		err = errors.New("that is an input, and is never written over")
	case info.IsDir():
		err = errors.New("that is a folder")
	case slices.Contains([]string{".csv", ".tsv", ".txt", ".gz"}, strings.ToLower(filepath.Ext(path))):
		// In "--html *.csv" the name is forgotten, and the first log would be lost.
		err = errors.New("that looks like a log, and is not written over: name the page, as in --html report.html")
	}
	if err != nil {
		return fmt.Errorf("--html %s: %w", name, err)
	}
	return nil
}

// write puts the page in place only when it is whole, so that a failure leaves an earlier one as it was.
func (name htmlFile) write(report *audit.Report) error {
	path, mode := string(name), fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() { // a pipe or a device must not be replaced
			return writePage(path, 0, 0, report)
		}
		mode = info.Mode().Perm()
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	draft := filepath.Join(filepath.Dir(path), ".hicert-"+rand.Text())
	err := writePage(draft, os.O_CREATE|os.O_EXCL, mode, report)
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft) // it may never have been made
		return fmt.Errorf("--html %s: %w", name, err)
	}
	return nil
}

func writePage(path string, flags int, mode fs.FileMode, report *audit.Report) error {
	file, err := os.OpenFile(path, os.O_WRONLY|flags, mode)
	if err != nil {
		return err
	}
	return errors.Join(report.WriteHTML(file), file.Close())
}
