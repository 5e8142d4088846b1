package scenario

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// MaxLine is the longest line, in bytes.
const MaxLine = 65536

// newLines returns the lines of a file as editors save them: UTF-8 or UTF-16, with any line ending.
func newLines(r io.Reader) *bufio.Scanner {
	in := bufio.NewReader(r)
	var source io.Reader = in
	// A scenario starts with an ASCII character, so a zero byte gives UTF-16 away even with no mark.
	switch start, _ := in.Peek(2); {
	case len(start) < 2:
	case string(start) == "\xff\xfe" || start[1] == 0:
		source = &utf16Reader{in: in, order: binary.LittleEndian}
	case string(start) == "\xfe\xff" || start[0] == 0:
		source = &utf16Reader{in: in, order: binary.BigEndian}
	}
	lines := bufio.NewScanner(source)
	lines.Buffer(nil, MaxLine+len("\r\n"))
	lines.Split(splitLines)
	return lines
}

var colour = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// plain returns a line without a byte order mark, and without the colours of a terminal that it was saved from.
func plain(line string) string {
	if strings.Contains(line, "\x1b") {
		line = colour.ReplaceAllString(line, "")
	}
	return strings.TrimPrefix(line, "\uFEFF")
}

func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end > MaxLine || end < 0 && len(data) > MaxLine:
		return 0, nil, errLongLine
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

var errLongLine = errors.New("the line is longer than the limit of 65536 bytes")

type utf16Reader struct {
	in      *bufio.Reader
	order   binary.ByteOrder
	pending []byte
}

func (u *utf16Reader) Read(p []byte) (int, error) {
	for len(u.pending) == 0 || len(u.pending) < len(p) && u.in.Buffered() >= 4 {
		r, err := u.unit()
		if err == nil && utf16.IsSurrogate(r) {
			var low rune
			low, err = u.unit()
			r = utf16.DecodeRune(r, low)
		}
		if err != nil {
			return 0, err
		}
		u.pending = utf8.AppendRune(u.pending, r)
	}
	n := copy(p, u.pending)
	u.pending = append(u.pending[:0], u.pending[n:]...)
	return n, nil
}

func (u *utf16Reader) unit() (rune, error) {
	pair, err := u.in.Peek(2)
	if len(pair) == 1 && errors.Is(err, io.EOF) {
		return 0, errors.New("the UTF-16 text ends in the middle of a character")
	} else if err != nil {
		return 0, err
	}
	r := rune(u.order.Uint16(pair))
	_, err = u.in.Discard(2)
	return r, err
}

// fromWindows1252 decodes a comment that is not UTF-8. The code page is Latin-1 but for one range.
func fromWindows1252(s string) string {
	high := []rune("€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ")
	var decoded strings.Builder
	for _, c := range []byte(s) {
		if 0x80 <= c && c < 0xa0 {
			decoded.WriteRune(high[c-0x80])
		} else {
			decoded.WriteRune(rune(c))
		}
	}
	return decoded.String()
}
