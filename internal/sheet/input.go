package sheet

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// wholeRow is enough bytes to hold the longest row and its line end.
const wholeRow = MaxLine + len("\r\n")

// input is a sliding window on a file, after gzip and UTF-16 are undone.
type input struct {
	src     io.Reader
	buf     []byte
	pos     int   // of the first byte not yet used
	dropped int64 // the bytes that came before buf
	err     error // why src has no more
}

func (in *input) open(src io.Reader) error {
	if src == nil {
		return errors.New("there is no reader")
	}
	head, src := peek(src)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		unzipped, err := gzip.NewReader(src)
		if err != nil {
			return fmt.Errorf("%w: %w", ErrRead, err)
		}
		head, src = peek(unzipped)
	}
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")) {
		return errors.New("this is a workbook or an archive, not text: save the sheet as CSV")
	}
	if order := utf16Order(head); order != nil {
		src = &utf16Reader{src: bufio.NewReaderSize(src, MaxLine), order: order}
	}
	in.src = src
	in.refill(make([]byte, 4*MaxLine))
	return nil
}

// peek returns the start of src, and a reader of the whole.
func peek(src io.Reader) ([]byte, io.Reader) {
	head, err := fill(src, make([]byte, 0, 512))
	if err != nil {
		src = stopped{err}
	}
	return head, io.MultiReader(bytes.NewReader(head), src)
}

// stopped repeats the error of a reader, which need not do so itself.
type stopped struct{ err error }

func (s stopped) Read([]byte) (int, error) { return 0, s.err }

// fill reads until buf is at its capacity. Unlike [io.ReadFull], it tells a short file from a broken one.
func fill(src io.Reader, buf []byte) ([]byte, error) {
	for idle := 0; len(buf) < cap(buf); idle++ {
		n, err := src.Read(buf[len(buf):cap(buf)])
		buf = buf[:len(buf)+n]
		switch {
		case err != nil:
			return buf, err
		case n > 0:
			idle = 0
		case idle == 100:
			return buf, io.ErrNoProgress
		}
	}
	return buf, nil
}

// window returns the unused bytes: a whole row at least, or all that is left.
func (in *input) window() []byte {
	if len(in.buf)-in.pos < wholeRow && in.err == nil {
		in.refill(in.buf)
	}
	return in.buf[in.pos:]
}

// refill moves the unused bytes to the start of buf, and reads more after them.
func (in *input) refill(buf []byte) {
	in.buf, in.err = fill(in.src, append(buf[:0], in.buf[in.pos:]...))
	in.dropped += int64(in.pos)
	in.pos = 0
}

func (in *input) offset() int64 { return in.dropped + int64(in.pos) }

// failure returns the error that follows the bytes in hand, unless it is the end of the file.
func (in *input) failure() error {
	if in.err == nil || isEnd(in.err) {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrRead, in.err)
}

func isEnd(err error) bool {
	return err == io.EOF //nolint:errorlint // an error that only wraps it is a broken stream
}
