package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// absent is the place of a column that the file lacks. It is beyond the end of every row.
const absent = 2 * MaxLine

// Key is what counts in a column's name, so that "Min Quantity" is min_quantity.
func Key(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, name)
}

// names maps the key of each name that the file may use to its column.
func names(columns []Column, rename map[string]string) (map[string]int, error) {
	ours := map[string]int{}
	for col, c := range columns {
		ours[Key(c.Name)] = col
	}
	known, renamed := maps.Clone(ours), map[string]string{}
	for _, theirs := range slices.Sorted(maps.Keys(rename)) {
		from, to := Key(theirs), Key(rename[theirs])
		col, ok := ours[to]
		if !ok && to != "" {
			continue
		}
		if earlier, twice := renamed[from]; twice && earlier != to {
			return nil, fmt.Errorf("the column %.40q is given two different names", theirs)
		}
		renamed[from], known[from] = to, col
		if !ok {
			delete(known, from)
		}
	}
	return known, nil
}

// candidate is a line read as the header, with one delimiter.
type candidate struct {
	row        row
	line, size int
	titles     []string
	places     []int
	found      int
	missing    []string
	duplicate  *Error
}

func (r *Reader) tryHeader(text []byte, delimiter byte, known map[string]int) (c candidate) {
	c.row, c.line = row{delimiter: delimiter, charset: r.row.charset}, r.nextLine
	size, err := c.row.split(text)
	if err != nil {
		return c
	}
	c.size, c.places = size, slices.Repeat([]int{absent}, len(r.columns))
	for place := range c.row.len() {
		title := string(c.row.cell(place))
		c.titles = append(c.titles, title)
		switch col, ok := known[Key(title)]; {
		case !ok:
		case c.places[col] == absent:
			c.places[col] = place
			c.found++
		case c.duplicate == nil:
			c.duplicate = &Error{r.name, c.line, title,
				fmt.Errorf("columns %d and %d are both %s", c.places[col]+1, place+1, r.columns[col].Name)}
		}
	}
	for col, column := range r.columns {
		if column.Required && c.places[col] == absent {
			c.missing = append(c.missing, column.Name)
		}
	}
	return c
}

// readHeader goes line by line and not row by row, as a title need not have its quotes in pairs.
func (r *Reader) readHeader(rename map[string]string) error {
	known, err := names(r.columns, rename)
	if err != nil {
		return &Error{File: r.name, Err: err}
	}
	if bytes.HasPrefix(r.in.window(), utf8BOM) {
		r.in.pos += len(utf8BOM)
		r.row.charset = isUTF8
	}
	delimiters := []byte(",;\t")
	var nearest candidate
	for ; r.nextLine <= MaxTitle+1 && len(r.in.window()) > 0; r.nextLine++ {
		text := r.in.window()
		end := bytes.IndexAny(text, "\r\n")
		if end < 0 {
			end = len(text)
		}
		if end > MaxLine {
			return &Error{File: r.name, Line: r.nextLine, Err: ErrTooLong}
		}
		if stated, ok := statedDelimiter(text[:end]); ok {
			delimiters = []byte{stated}
		}
		var best candidate
		for _, delimiter := range delimiters {
			if c := r.tryHeader(text, delimiter, known); c.found > best.found {
				best = c
			}
		}
		if best.found > 0 && best.missing == nil {
			return r.adopt(best)
		}
		if best.found > nearest.found {
			nearest = best
		}
		r.in.pos += end + lineEnd(text[end:])
	}
	return r.noHeader(nearest)
}

// statedDelimiter reads Excel's line "sep=;".
func statedDelimiter(line []byte) (byte, bool) {
	rest, ok := bytes.CutPrefix(bytes.ToLower(bytes.Trim(line, `" `)), []byte("sep="))
	if !ok || len(rest) == 0 || !bytes.ContainsAny(rest[:1], ",;\t|") {
		return 0, false
	}
	return rest[0], true
}

func (r *Reader) adopt(c candidate) error {
	if c.duplicate != nil {
		return c.duplicate
	}
	r.row, r.titles, r.places, r.header = c.row, c.titles, c.places, bytes.Clone(c.row.data)
	r.in.pos += c.size
	r.line, r.nextLine = c.line, c.line+1+c.row.breaks
	for col, column := range r.columns {
		if column.Required {
			r.required = append(r.required, col)
		}
	}
	return nil
}

func (r *Reader) noHeader(nearest candidate) error {
	e := &Error{File: r.name}
	switch {
	case r.in.failure() != nil:
		e.Err = r.in.failure()
	case nearest.found > 0:
		e.Line = nearest.line
		e.Err = fmt.Errorf("the header lacks %s: it has %.200q",
			strings.Join(nearest.missing, ", "), strings.Join(nearest.titles, ", "))
	case r.nextLine == 1:
		e.Err = errors.New("the file is empty")
	default:
		var wanted []string
		for _, column := range r.columns {
			if column.Required {
				wanted = append(wanted, column.Name)
			}
		}
		e.Err = fmt.Errorf("no header in the first %d lines: want the columns %s, between commas, semicolons or tabs",
			r.nextLine-1, strings.Join(wanted, ", "))
	}
	return e
}

// Has reports whether the header has the column.
func (r *Reader) Has(col int) bool { return r.places[col] != absent }

// Extra returns the names in the header that are none of the columns, so that a misspelt one can be reported.
func (r *Reader) Extra() (titles []string) {
	for place, title := range r.titles {
		if title != "" && r.columnAt(place) < 0 {
			titles = append(titles, title)
		}
	}
	return titles
}

// unexpected returns the extra names but those that the caller asked to leave out.
func (r *Reader) unexpected(rename map[string]string) []string {
	titles := r.Extra()
	for theirs := range rename {
		titles = slices.DeleteFunc(titles, func(title string) bool { return Key(title) == Key(theirs) })
	}
	return titles
}

func (r *Reader) lacking() (names []string) {
	for col, column := range r.columns {
		if !r.Has(col) {
			names = append(names, column.Name)
		}
	}
	return names
}

// columnAt returns the column at a place in the row, or -1.
func (r *Reader) columnAt(place int) int { return slices.Index(r.places, place) }
