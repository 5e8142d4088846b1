package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// words is what is left to read of a line. It keeps the first error, so that a command can read
// all its arguments and check once.
type words struct {
	list []string
	err  error

	prices []typedPrice // those read so far
}

// split cuts a line at spaces, but for those in quotation marks or next to @ and =.
func split(line string) *words {
	var (
		w       words
		word    []byte
		quoting bool
		gap     bool
	)
	for _, r := range line {
		switch {
		case r == '"' || r == '“' || r == '”':
			quoting = !quoting
		case unicode.IsSpace(r) && !quoting:
			gap = len(word) > 0
		case unicode.IsControl(r):
			w.fail(fmt.Errorf("the line holds the control character %U: is this a text file?", r))
		default:
			if gap && !joins(r) && !joins(rune(word[len(word)-1])) {
				w.list, word = append(w.list, string(word)), word[:0]
			}
			word, gap = append(word, string(r)...), false
		}
	}
	if quoting {
		w.fail(errors.New("a quotation mark is not closed"))
	}
	if len(word) > 0 {
		w.list = append(w.list, string(word))
	}
	return &w
}

func joins(r rune) bool { return r == '@' || r == '=' }

func (w *words) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// next reads the next word, which must be there.
func next[T any](w *words, what string, parse func(string) (T, error)) (v T) {
	if len(w.list) == 0 {
		w.fail(fmt.Errorf("%s is missing", what))
		return v
	}
	v, err := parse(w.list[0])
	w.list = w.list[1:]
	w.fail(err)
	return v
}

// option reads name=VALUE into *v, if it is there.
func option[T any](w *words, name string, v *T, parse func(string) (T, error)) bool {
	text, found := w.take(name, true)
	if found {
		var err error
		if *v, err = parse(text); err != nil {
			w.fail(fmt.Errorf("%s: %w", name, err))
		}
	}
	return found
}

// flag reads a keyword, and reports whether it is there.
func (w *words) flag(name string) bool {
	_, found := w.take(name, false)
	return found
}

func (w *words) take(name string, valued bool) (value string, found bool) {
	w.list = slices.DeleteFunc(w.list, func(word string) bool {
		key, text, hasValue := strings.Cut(word, "=")
		if hasValue != valued || !strings.EqualFold(key, name) {
			return false
		}
		if found {
			w.fail(fmt.Errorf("%s is given twice", name))
		}
		value, found = text, true
		return true
	})
	return value, found
}

// end returns the first error, or one for a word that nothing has read.
func (w *words) end() error {
	if len(w.list) > 0 {
		w.fail(fmt.Errorf("unexpected %.40q", w.list[0]))
	}
	return w.err
}
