// Package sheet streams a table of text as spreadsheets save it, in Italy and elsewhere.
//
// [Open] finds the compression, the encoding, the delimiter and the header. [Reader.Next] then moves from row to
// row, and a cell is asked for by its column's place in the list given to Open. A cell that cannot be read gives
// the zero value and marks its row, so a caller reads what it needs and then asks [Reader.Fault] once.
//
// A value such as 1.000 or 01/02/2026 has two readings. The file's other numbers or dates choose between them,
// those already read and those within [Lookahead]. Where they say nothing the delimiter may, and otherwise the
// cell is an [ErrAmbiguous] fault. So is a later cell that contradicts the choice.
package sheet

import (
	"bytes"
	"fmt"
	"io"
)

// The limits, which also bound a Reader's memory.
const (
	MaxLine   = 64 << 10 // the bytes of a row, as UTF-8
	MaxTitle  = 100      // the lines above the header
	Lookahead = 1 << 20  // the bytes searched for what settles an ambiguous value; at least half are ahead of it
)

// Source is a reader with what its caller knows about it. [Open] recognises a Source or a pointer to one, so it
// can pass through a function that takes only an [io.Reader].
type Source struct {
	io.Reader
	// Name is the file's name, for errors. If it is empty, a reader with a Name method is asked.
	Name string
	// Rename maps the file's column names to ours, or to "" to ignore a column. An entry for a column that the
	// table does not have is left out, so that one map can serve several tables.
	Rename map[string]string
}

// Kind says what a column holds, so that looking ahead takes no order's name for a number.
type Kind uint8

// The kinds.
const (
	Text   Kind = iota
	Number      // for [Reader.Price] and [Reader.Whole]
	Dated       // for [Reader.Date] and [Reader.Time]
)

// Column is a column that the caller wants. Only the letters and digits of its name count, in any case.
type Column struct {
	Name     string
	Kind     Kind
	Required bool // the header must have it, and every row must fill it
}

// Reader reads the rows of one file. It is not safe for concurrent use.
type Reader struct {
	in  input
	row row

	name     string
	columns  []Column
	places   []int    // each column's place in a row, or absent
	required []int    // the columns that a row must fill
	titles   []string // the header's cells
	header   []byte   // the header's row, to know it again
	ragged   bool     // a row has had fewer cells than the header

	line, nextLine int
	fault          *Error // of this row
	err            error  // what stopped the reading

	marks, orders habit // the decimal mark, and the order of day and month
	statedOrder   way   // of day and month, for a file that does not show it
	scouted       int64 // how far the file has been searched for them
	day           day   // of the last time read
}

// Open reads src up to the end of its header, which is the first row that has every required column. Its error
// is an [*Error].
func Open(src io.Reader, columns []Column) (*Reader, error) {
	source := sourceOf(src)
	r := &Reader{name: source.Name, columns: columns, nextLine: 1, statedOrder: statedOrder(source.Reader)}
	if err := r.in.open(source.Reader); err != nil {
		return nil, &Error{File: r.name, Err: err}
	}
	if err := r.readHeader(source.Rename); err != nil {
		return nil, err
	}
	if noter, ok := source.Reader.(headerNoter); ok {
		noter.NoteHeader(r.unexpected(source.Rename), r.lacking())
	}
	return r, nil
}

// headerNoter is a reader that wants to know which names in its header are not read, and which columns it lacks.
type headerNoter interface{ NoteHeader(extra, lacking []string) }

func sourceOf(src io.Reader) (source Source) {
	switch s := src.(type) {
	case Source:
		source = s
	case *Source:
		source = *s
	default:
		source.Reader = src
	}
	if file, ok := source.Reader.(interface{ Name() string }); ok && source.Name == "" {
		source.Name = file.Name()
	}
	return source
}

// Next moves to the next row, past empty ones and repeats of the header. It reports false at the end of the
// file, or when [Reader.Err] has a reason to stop.
func (r *Reader) Next() bool {
	r.fault = nil
	for r.err == nil {
		text := r.in.window()
		if len(text) == 0 && r.in.failure() == nil {
			break
		}
		r.line = r.nextLine
		size, err := r.row.split(text)
		if !r.row.ended && len(text) <= MaxLine && r.in.failure() != nil {
			err = r.in.failure()
		}
		if err != nil {
			r.err = r.Error(-1, err)
			break
		}
		r.in.pos += size
		r.nextLine += 1 + r.row.breaks
		if !r.row.isBlank() && !r.isHeader() {
			r.checkRow()
			return true
		}
	}
	r.row.cuts = r.row.cuts[:0]
	return false
}

// isHeader finds the header of a second file that was joined to the first.
func (r *Reader) isHeader() bool {
	return bytes.Equal(bytes.TrimPrefix(r.row.data, utf8BOM), r.header)
}

func (r *Reader) checkRow() {
	if r.row.flaw != nil {
		r.Fail(r.columnAt(r.row.flawAt), r.row.flaw)
	}
	if r.row.len() != len(r.titles) {
		r.checkWidth()
	}
	for _, col := range r.required {
		if r.Empty(col) {
			r.Fail(col, ErrEmpty)
		}
	}
}

// checkWidth lets a row leave out empty cells at its end, or add some, unless that looks like damage.
func (r *Reader) checkWidth() {
	have, want := r.row.len(), len(r.titles)
	if have < want {
		if !r.row.ended && !r.ragged {
			r.Fail(-1, fmt.Errorf("the file ends after %d of the row's %d cells: it may be cut short", have, want))
		}
		r.ragged = true
		return
	}
	shifted := r.row.delimiter == ',' && r.hasSplitNumber()
	for i := want; i < have; i++ {
		shifted = shifted || len(r.row.cell(i)) > 0
	}
	if shifted {
		r.Fail(-1, fmt.Errorf("the row has %d cells and the header %d: put quotes round a value that holds %q",
			have, want, r.row.delimiter))
	}
}

// hasSplitNumber reports whether two cells could be the halves of a number such as 2,05.
func (r *Reader) hasSplitNumber() bool {
	for col, place := range r.places {
		left, right := r.row.cell(place), r.row.cell(place+1)
		if r.columns[col].Kind == Number && len(left) > 0 && len(right) > 0 &&
			isDigit(left[len(left)-1]) && isDigit(right[0]) {
			return true
		}
	}
	return false
}

// Err returns the [*Error] that stopped [Reader.Next] before the end of the file, or nil.
func (r *Reader) Err() error { return r.err }

// Name returns the file's name, which is empty if it is not known.
func (r *Reader) Name() string { return r.name }

// Line returns the line on which the row starts, from 1.
func (r *Reader) Line() int { return r.line }

// Fault returns the first thing found wrong with the row, or nil. The rows after it can still be read.
func (r *Reader) Fault() *Error { return r.fault }

// Fail marks the row as bad, unless it is so already. A col of -1 blames the whole row.
func (r *Reader) Fail(col int, cause error) {
	if r.fault == nil {
		r.fault = r.Error(col, cause)
	}
}

// Error places cause at a column of the row, or at the whole row if col is -1. It does not mark the row.
func (r *Reader) Error(col int, cause error) *Error {
	e := &Error{File: r.name, Line: r.line, Err: cause}
	switch {
	case col < 0:
	case r.Has(col):
		e.Column = r.titles[r.places[col]]
	default:
		e.Column = r.columns[col].Name
	}
	return e
}

// refuse marks the row with a cause that is worded to follow the cell's text.
func (r *Reader) refuse(col int, cause error) {
	if r.fault == nil {
		r.Fail(col, fmt.Errorf("%.40q %w", r.Bytes(col), cause))
	}
}
