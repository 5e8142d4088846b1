package sheet

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"unicode/utf16"
	"unicode/utf8"
)

var utf8BOM = []byte("\ufeff")

// utf16Order returns the byte order of a file that starts with head, or nil if it is not UTF-16. Without a BOM,
// UTF-16 shows in the zero half of each Latin letter and digit.
func utf16Order(head []byte) binary.ByteOrder {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return binary.LittleEndian
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0]-zeros[1] > len(head)/8:
		return binary.BigEndian
	case zeros[1]-zeros[0] > len(head)/8:
		return binary.LittleEndian
	}
	return nil
}

// utf16Reader turns UTF-16 into UTF-8.
type utf16Reader struct {
	src     *bufio.Reader
	order   binary.ByteOrder
	decoded []byte
	pos     int
	err     error
}

var errUTF16 = errors.New("the UTF-16 text has half a character")

func (u *utf16Reader) Read(p []byte) (int, error) {
	if u.pos == len(u.decoded) {
		if u.err != nil {
			return 0, u.err
		}
		u.decode()
	}
	n := copy(p, u.decoded[u.pos:])
	u.pos += n
	return n, nil
}

func (u *utf16Reader) decode() {
	raw, err := u.src.Peek(u.src.Size())
	out, i := u.decoded[:0], 0
	for ; i+2 <= len(raw); i += 2 {
		c := rune(u.order.Uint16(raw[i:]))
		if utf16.IsSurrogate(c) {
			if i+4 > len(raw) {
				break
			}
			c = utf16.DecodeRune(c, rune(u.order.Uint16(raw[i+2:])))
			if c == utf8.RuneError {
				err = errUTF16
				break
			}
			i += 2
		}
		out = utf8.AppendRune(out, c)
	}
	if isEnd(err) && i < len(raw) {
		err = errUTF16
	}
	_, _ = u.src.Discard(i) // it cannot fail within what Peek gave
	u.decoded, u.pos, u.err = out, 0, err
}

// charset is how a file writes what is not ASCII. The first row that has any shows which.
type charset uint8

const (
	undecided charset = iota
	isUTF8
	isWindows1252
)

// windows1252 holds the characters 0x80 to 0x9f. The others have their Unicode numbers.
var windows1252 = []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")

func (set charset) appendText(out, text []byte) []byte {
	for len(text) > 0 {
		c, size := rune(text[0]), 1
		switch {
		case set == isUTF8:
			c, size = utf8.DecodeRune(text)
		case c >= 0x80 && c <= 0x9f:
			c = windows1252[c-0x80]
		}
		if c == noBreakSpace {
			c = ' '
		}
		out, text = utf8.AppendRune(out, c), text[size:]
	}
	return out
}

var errMixedCharsets = errors.New("the file mixes UTF-8 with another encoding: save it again as UTF-8")

// noBreakSpace comes with text pasted from a page or a document, and looks like any other space.
const noBreakSpace = '\u00a0'

// recode makes the cells of a row UTF-8, with plain spaces.
func (w *row) recode() {
	if isASCII(w.data) {
		return
	}
	found := isWindows1252
	if utf8.Valid(w.data) {
		found = isUTF8
	}
	if w.charset == undecided {
		w.charset = found
	}
	if found == isUTF8 && w.charset == isUTF8 && !bytes.ContainsRune(w.data, noBreakSpace) {
		return
	}
	// Windows-1252 is valid UTF-8 only by rare chance, so either kind of change is taken for a mixed file.
	out, start := w.recoded[:0], 0
	for i := range w.len() {
		cell := w.data[start:w.cuts[i+1]]
		if found != w.charset && !isASCII(cell) && utf8.Valid(cell) == (found == isUTF8) {
			w.blame(i, errMixedCharsets)
		}
		start = w.cuts[i+1]
		out = found.appendText(out, cell)
		w.cuts[i+1] = len(out)
	}
	w.recoded, w.data = out, out
}

func isASCII(text []byte) bool {
	var all uint64
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64(text)
	}
	for _, c := range text {
		all |= uint64(c)
	}
	return all&highBits == 0
}
