package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
)

// inputs is the files that one audit reads.
type inputs struct {
	cli      cli
	dates    string // as --dates gives it
	list     []*input
	progress progress
}

// input is one of them.
type input struct {
	of     *inputs
	name   string
	reader io.Reader
	info   fs.FileInfo // nil if it is not a file of the system's
	file   *os.File    // nil for standard input, which is not ours to close
}

// open refuses a file that is open already, under whatever name, since its rows would count twice.
func (all *inputs) open(name string) (*input, error) {
	in := &input{of: all, name: "stdin", reader: all.cli.stdin}
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		in.name, in.reader, in.file = name, file, file
	}
	in.info = infoOf(in.reader)
	twin := all.find(in.info)
	stdinTaken := slices.ContainsFunc(all.list, func(other *input) bool { return other.file == nil })
	all.list = append(all.list, in)
	switch {
	case name == "-" && stdinTaken:
		return nil, errors.New("standard input is given twice, and can be read only once")
	case twin != nil:
		return nil, fmt.Errorf("%s and %s are the same file: give each file once", twin.name, in.name)
	case in.info != nil && in.info.IsDir():
		return nil, fmt.Errorf("%s is a folder: name the files in it", name)
	}
	all.progress.expect(in.info, all.cli.stderr)
	return in, nil
}

// infoOf describes a reader or a writer that is a file, and otherwise returns nil.
func infoOf[Stream any](stream Stream) fs.FileInfo {
	if file, ok := any(stream).(*os.File); ok {
		if info, err := file.Stat(); err == nil {
			return info
		}
	}
	return nil
}

// find returns the input that is the same file, or nil.
func (all *inputs) find(info fs.FileInfo) *input {
	for _, in := range all.list {
		if os.SameFile(in.info, info) {
			return in
		}
	}
	return nil
}

func (all *inputs) close() {
	all.progress.erase()
	for _, in := range all.list {
		if in.file != nil {
			_ = in.file.Close() // it was only read
		}
	}
}

// Name is what errors call the file.
func (in *input) Name() string { return in.name }

func (in *input) Read(p []byte) (int, error) {
	n, err := in.reader.Read(p)
	in.of.progress.advance(n)
	return n, err
}

// DateOrder settles a date such as 02/03/2026 in a file that does not show which is the day.
func (in *input) DateOrder() (isDayFirst, known bool) {
	return in.of.dates == dayFirst, in.of.dates != ""
}

// NoteHeader warns of a column that is not read when a usual one is missing. It may be that column under
// another name, and a default would then stand in for it in silence.
func (in *input) NoteHeader(extra, lacking []string) {
	lacking = slices.DeleteFunc(lacking, func(name string) bool { return slices.Contains(rareColumns, name) })
	if len(extra) > 0 && len(lacking) > 0 {
		in.of.progress.erase()
		in.of.cli.warn(fmt.Sprintf("%s lacks %s, and has %.200q, which is not read: --column THEIRS=OURS maps a name",
			in.name, strings.Join(lacking, ", "), strings.Join(extra, ", ")))
	}
}
