package logfile

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hicert-go/hicert/internal/packed"
	"github.com/hicert-go/hicert/market"
)

// ErrEnd is the end of a journal, torn or not. It is not io.EOF, which a reader's failure may wrap.
var ErrEnd = errors.New("the journal ends")

func damaged(fault string) error { return fmt.Errorf("%w: %s", market.ErrDamaged, fault) }

// Reader reads a journal of any version.
type Reader struct {
	// Version is the one that the file names.
	Version byte
	// Snapshot and History are the head.
	Snapshot []byte
	History  [][]byte
	// At is where the frame of the latest record starts, or the frame that could not be read.
	At int64

	from   io.Reader
	failed error  // of from, which is io.EOF at its end
	window []byte // what has been read from offset on
	room   []byte // that the window lies in
	offset int64

	old       *oldFrames // while the frames are those of version 1
	allowance uint8
	contents  []byte
	records   packed.Reader // what is left of contents
}

// Entry is a record as it is stored.
type Entry struct {
	market.Record
	// Stored is the binary record, unless Old. It is good until the next is read.
	Stored []byte
	// Digest is that of the events since the record before, unless Old.
	Digest uint32
	// Old says that the record is of version 1, which has no digest.
	Old bool
}

// NewReader reads a journal's head.
func NewReader(from io.Reader) (*Reader, error) {
	r := &Reader{from: from, allowance: minAllowance}
	start, err := r.peek(len(magic) + 1 + headerSize)
	switch {
	case err != nil:
		return nil, err
	case len(start) <= len(magic) || string(start[:len(magic)]) != magic:
		return nil, damaged("it does not start like a journal")
	case start[len(magic)] < 1 || start[len(magic)] > version:
		return nil, fmt.Errorf("%w: it is version %d, and the latest known is %d", market.ErrVersion, start[len(magic)], version)
	}
	r.Version = start[len(magic)]
	r.skip(len(magic) + 1)
	if r.Version == 1 || startsOldFrame(r.window) {
		err = r.oldHead()
	} else {
		err = r.head()
	}
	if errors.Is(err, ErrEnd) {
		return nil, damaged("it ends inside its snapshot")
	}
	return r, err
}

func (r *Reader) head() error {
	for {
		kind, err := r.frame()
		switch {
		case err != nil:
			return err
		case kind == snapshotFrame:
			r.Snapshot = append(r.Snapshot, r.contents...)
		case kind == historyFrame:
			r.History = append(r.History, slices.Clone(r.contents))
		case kind == endOfHead:
			return nil
		default:
			return damaged("its head has no end")
		}
	}
}

// Next reads the next record into e, or returns [ErrEnd].
func (r *Reader) Next(e *Entry) error {
	if err := r.NextStored(e); err != nil || e.Old {
		return err
	}
	return e.UnmarshalBinary(e.Stored)
}

// NextStored is Next, but leaves a binary record in e.Stored, unread.
func (r *Reader) NextStored(e *Entry) error {
	if r.old != nil {
		if err := r.nextOld(e); err != nil || r.old != nil {
			return err
		}
	}
	for len(r.records.Data) == 0 {
		kind, err := r.frame()
		if err != nil {
			return err
		}
		if kind != recordsFrame {
			return damaged("a frame is out of place")
		}
		r.records.Data = r.contents
	}
	record, digest := r.records.Text(), r.records.Take(4)
	if !r.records.OK() {
		return damaged("a record is cut short")
	}
	e.Stored, e.Digest, e.Old = record, binary.LittleEndian.Uint32(digest), false
	return nil
}

// Sound returns how many bytes there are up to the end of the last whole frame.
func (r *Reader) Sound() int64 { return r.offset }

// Torn returns, after [ErrEnd], the bytes that follow the last whole frame.
func (r *Reader) Torn() []byte { return r.window }

// Continue returns a writer that goes on after the last whole frame.
func (r *Reader) Continue(to io.Writer) (*Writer, error) {
	w := &Writer{To: to, Size: r.offset, allowance: r.allowance}
	if r.old != nil {
		return w, w.store(r.old.last())
	}
	return w, nil
}

// frame reads the next frame into contents.
func (r *Reader) frame() (kind byte, err error) {
	r.At = r.offset
	data, err := r.peek(headerSize)
	if err != nil || len(data) < headerSize {
		return 0, cmp.Or(err, ErrEnd)
	}
	h, ok := parseHeader(data, r.offset)
	if !ok {
		return 0, r.tornOrDamaged(1<<r.allowance, "a header is wrong")
	}
	data, err = r.peek(h.frameSize())
	if err != nil || len(data) < h.frameSize() {
		return 0, cmp.Or(err, ErrEnd)
	}
	contents, ok := h.contents(r.contents, data, r.offset)
	if !ok {
		return 0, r.tornOrDamaged(h.frameSize(), "a checksum is wrong")
	}
	r.contents, r.allowance = contents, h.allowance
	r.skip(len(data))
	return h.kind, nil
}

// peek returns the next n bytes, or all that are left. It takes room only as bytes come, so that a
// false length costs nothing.
func (r *Reader) peek(n int) ([]byte, error) {
	for idle := 0; len(r.window) < n && r.failed == nil; idle++ {
		if len(r.window) == cap(r.window) {
			if 2*len(r.window) >= len(r.room) {
				r.room = make([]byte, max(2*len(r.window), 64<<10))
			}
			r.window = r.room[:copy(r.room, r.window)]
		}
		var got int
		got, r.failed = r.from.Read(r.window[len(r.window):cap(r.window)])
		r.window = r.window[:len(r.window)+got]
		if got > 0 {
			idle = 0
		} else if idle > 100 {
			r.failed = io.ErrNoProgress
		}
	}
	switch {
	case len(r.window) >= n:
		return r.window[:n], nil
	case r.failed != io.EOF: //nolint:errorlint // an error that wraps it is a failure, and not the end
		return nil, r.failed
	}
	return r.window, nil
}

func (r *Reader) skip(n int) { r.window, r.offset = r.window[n:], r.offset+int64(n) }
