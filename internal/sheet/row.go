package sheet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"unicode"
	"unicode/utf8"
)

// row splits text into cells, and holds the last row split.
type row struct {
	delimiter byte
	charset   charset

	data   []byte // the cells, with one byte between each and the next
	cuts   []int  // cell i is data[cuts[i]+1 : cuts[i+1]]
	breaks int    // the line ends within quotes
	ended  bool   // a line end follows the row
	flaw   error  // what is wrong with the cell at flawAt, if anything
	flawAt int

	unquoted, recoded []byte // room for data when it is not the file's own bytes
}

var (
	errOpenQuote  = errors.New("a quote opens and is not closed")
	errAfterQuote = errors.New(`there is text after the closing quote: within quotes, write " as ""`)
)

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
	lowBits  = 0x7f * eachByte
)

// zeroBytes sets the high bit of each byte of x that is zero, and no other bit.
func zeroBytes(x uint64) uint64 { return ^((x&lowBits + lowBits) | x | lowBits) }

// split reads the row at the start of text, and returns its size with its line end. It takes eight bytes at a
// time, and leaves a row with quotes, or the last few bytes of the file, to splitQuoted.
func (w *row) split(text []byte) (int, error) {
	w.breaks, w.ended, w.flaw = 0, false, nil
	w.cuts = append(w.cuts[:0], -1)
	cuts := w.cuts
	delimiters := uint64(w.delimiter) * eachByte
	var all uint64
	for i, limit := 0, min(len(text), MaxLine)-8; i <= limit; i += 8 {
		word := binary.LittleEndian.Uint64(text[i:])
		all |= word
		stops := zeroBytes(word^'\n'*eachByte) | zeroBytes(word^'\r'*eachByte) | zeroBytes(word^'"'*eachByte)
		beforeStop := (stops - 1) &^ stops
		for found := zeroBytes(word^delimiters) & beforeStop; found != 0; found &= found - 1 {
			cuts = append(cuts, i+bits.TrailingZeros64(found)/8)
		}
		if stops == 0 {
			continue
		}
		end := i + bits.TrailingZeros64(stops)/8
		if text[end] == '"' {
			break
		}
		cuts = append(cuts, end)
		w.data, w.cuts, w.ended = text[:end], cuts, true
		if all&highBits != 0 {
			w.recode()
		}
		return end + lineEnd(text[end:]), nil
	}
	return w.splitQuoted(text[:min(len(text), wholeRow)])
}

// splitQuoted reads any row. A quote is special only at the start of a cell, or after spaces there.
func (w *row) splitQuoted(text []byte) (int, error) {
	out, i := w.unquoted[:0], 0
	for {
		for i < len(text) && text[i] == ' ' {
			i++
		}
		quoted := i < len(text) && text[i] == '"'
		if quoted {
			out, i = w.unquote(out, text, i+1)
			if i < 0 && len(text) > MaxLine {
				return 0, fmt.Errorf("%w: %w", ErrTooLong, errOpenQuote)
			}
			if i < 0 {
				return 0, errOpenQuote
			}
		}
		for ; i < len(text) && text[i] != w.delimiter && text[i] != '\n' && text[i] != '\r'; i++ {
			if quoted && text[i] > ' ' {
				w.blame(w.len(), errAfterQuote)
			}
			out = append(out, text[i])
		}
		w.cuts = append(w.cuts, len(out))
		if i == len(text) || text[i] != w.delimiter {
			break
		}
		out = append(out, w.delimiter)
		i++
	}
	if i > MaxLine {
		return 0, ErrTooLong
	}
	w.data, w.unquoted, w.ended = out, out, i < len(text)
	w.recode()
	return i + lineEnd(text[i:]), nil
}

// unquote appends the text from i up to the closing quote. It returns the place after that, or -1.
func (w *row) unquote(out, text []byte, i int) ([]byte, int) {
	for ; i < len(text); i++ {
		c := text[i]
		switch {
		case c > '"':
		case c == '"' && i+1 < len(text) && text[i+1] == '"':
			i++
		case c == '"':
			return out, i + 1
		case lineEnd(text[i:]) == 1: // which counts a CRLF once, at its LF
			w.breaks++
		}
		out = append(out, c)
	}
	return out, -1
}

// lineEnd returns the size of the CRLF, CR or LF that text starts with, or 0.
func lineEnd(text []byte) int {
	switch {
	case len(text) > 1 && text[0] == '\r' && text[1] == '\n':
		return 2
	case len(text) > 0 && (text[0] == '\n' || text[0] == '\r'):
		return 1
	}
	return 0
}

func (w *row) blame(place int, flaw error) {
	if w.flaw == nil {
		w.flaw, w.flawAt = flaw, place
	}
}

func (w *row) len() int { return len(w.cuts) - 1 }

// cell returns the text at a place without the spaces round it. Beyond the row's end it is empty.
func (w *row) cell(place int) []byte {
	if place >= w.len() {
		return nil
	}
	start, end := w.cuts[place]+1, w.cuts[place+1]
	text := w.data[start:end:end]
	if len(text) == 0 || isVisibleASCII(text[0]) && isVisibleASCII(text[len(text)-1]) {
		return text
	}
	return bytes.TrimFunc(text, isPadding)
}

func isVisibleASCII(c byte) bool { return c > ' ' && c < utf8.RuneSelf }

func isPadding(c rune) bool { return unicode.IsSpace(c) || c == '\ufeff' || c == '\u200b' }

func (w *row) isBlank() bool {
	for i := range w.len() {
		if len(w.cell(i)) > 0 {
			return false
		}
	}
	return true
}
