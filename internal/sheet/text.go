package sheet

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"strings"
)

// Bytes returns a cell as UTF-8, without quotes or the spaces round it. A no-break space becomes a plain one.
// The cell is empty if the file lacks the column, and is good until the next call of [Reader.Next].
func (r *Reader) Bytes(col int) []byte { return r.row.cell(r.places[col]) }

// Empty reports whether a cell is empty. Such a cell reads as the zero value, with no fault.
func (r *Reader) Empty(col int) bool { return len(r.Bytes(col)) == 0 }

// Unmarshal reads a cell into v, which an empty cell leaves as it is.
func (r *Reader) Unmarshal(col int, v encoding.TextUnmarshaler) {
	if r.Empty(col) {
		return
	}
	if err := v.UnmarshalText(r.Bytes(col)); err != nil {
		r.Fail(col, err)
	}
}

// Word returns the place among words of a cell's text, in any case, or -1 if it is empty or none of them.
func (r *Reader) Word(col int, words []string) int {
	text := r.Bytes(col)
	if len(text) == 0 {
		return -1
	}
	i := indexFold(words, text)
	if i < 0 {
		r.refuse(col, fmt.Errorf("is not one of %s", strings.Join(words, ", ")))
	}
	return i
}

func indexFold(words []string, text []byte) int {
	for i, word := range words {
		if string(text) == word {
			return i
		}
	}
	for i, word := range words {
		if bytes.EqualFold(text, []byte(word)) {
			return i
		}
	}
	return -1
}

var (
	yes = strings.Fields("yes on true 1 y t sì si si\u0300 sí si' s vero ja wahr oui vrai verdadero 1.0 1,0")
	no  = strings.Fields("no off false 0 n f falso nein falsch non faux 0.0 0,0")

	errNotBool = errors.New("is neither yes nor no")
)

// Bool reads yes or no, on or off, true or false, 1 or 0, and Excel's words for them in other languages.
func (r *Reader) Bool(col int) bool {
	text := r.Bytes(col)
	if len(text) == 0 || indexFold(no, text) >= 0 {
		return false
	}
	if indexFold(yes, text) < 0 {
		r.refuse(col, errNotBool)
		return false
	}
	return true
}
