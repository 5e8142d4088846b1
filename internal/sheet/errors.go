package sheet

import (
	"errors"
	"fmt"
	"strings"
)

// Causes to test for with [errors.Is].
var (
	ErrAmbiguous = errors.New("is ambiguous")
	ErrEmpty     = errors.New("the cell is empty, and a value is required")
	ErrTooLong   = fmt.Errorf("the row is longer than %d bytes", MaxLine)
	ErrRead      = errors.New("cannot be read") // beside the reader's own error
)

// Error is something wrong with a file, and where.
type Error struct {
	File   string // empty if not known
	Line   int    // from 1, or 0 for the whole file
	Column string // as the file names it, or empty for the whole row
	Err    error
}

// Error reads like `log.csv, line 7, column "price": "abc" is not a number`.
func (e *Error) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Line > 0 {
		place = append(place, fmt.Sprintf("line %d", e.Line))
	}
	if e.Column != "" {
		place = append(place, fmt.Sprintf("column %.40q", e.Column))
	}
	if place == nil {
		return e.Err.Error()
	}
	return strings.Join(place, ", ") + ": " + e.Err.Error()
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// MaxListed is how many errors an [Errors] keeps.
const MaxListed = 100

// Errors collects bad rows. The zero value is empty.
type Errors struct {
	List []*Error // the first [MaxListed]
	More int      // how many came after them
	// Stopped says that the reading ends once the list overflows, so that More is not the full count.
	Stopped bool
}

// Add lists e, or counts it if the list is full.
func (l *Errors) Add(e *Error) {
	if len(l.List) == MaxListed {
		l.More++
		return
	}
	l.List = append(l.List, e)
}

// Err returns l, or nil if it is empty.
func (l *Errors) Err() error {
	if len(l.List) == 0 {
		return nil
	}
	return l
}

// Error gives a line to each error.
func (l *Errors) Error() string {
	text := errors.Join(l.Unwrap()...).Error()
	switch {
	case l.More > 0 && l.Stopped:
		text += "\nand more: the rest was not read"
	case l.More > 0:
		text += fmt.Sprintf("\nand %d more", l.More)
	}
	return text
}

// Unwrap returns the errors that are listed.
func (l *Errors) Unwrap() []error {
	all := make([]error, len(l.List))
	for i, e := range l.List {
		all[i] = e
	}
	return all
}

// Refusal makes err also match reason, with the same text, unless it is nil or it was the reader that failed.
// That tells a file that is wrong from one that could not be read.
func Refusal(err, reason error) error {
	if err == nil || errors.Is(err, ErrRead) {
		return err
	}
	return refusal{err, reason}
}

type refusal struct {
	error
	reason error
}

func (r refusal) Unwrap() []error { return []error{r.error, r.reason} }
