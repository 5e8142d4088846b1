package logfile

import (
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"slices"

	"github.com/hicert-go/hicert/internal/packed"
	"github.com/hicert-go/hicert/market"
)

// fullFrame is the most contents that a frame takes, unless one record is longer.
const fullFrame = 1 << 20

// Writer writes a journal. After an error it must not be used again.
type Writer struct {
	// To is synced after each write, if it has a Sync method.
	To io.Writer
	// Size is how many bytes the journal has.
	Size int64

	allowance uint8
	frame     []byte
}

// Head starts a journal, with a snapshot and the parts of a history.
func (w *Writer) Head(snapshot []byte, history [][]byte) error {
	w.allowance = minAllowance
	b, contents := append([]byte(magic), version), []byte(nil)
	add := func(kind byte, part []byte) (err error) {
		if len(b) >= fullFrame {
			b, err = b[:0], w.store(b) // one long sync would hold up those of a journal beside it
		}
		contents = append(contents[:0], part...)
		b = appendFrame(b, w.Size+int64(len(b)), kind, w.allowance, contents)
		return err
	}
	for part := range slices.Chunk(snapshot, fullFrame) {
		if err := add(snapshotFrame, part); err != nil {
			return err
		}
	}
	for _, part := range history {
		if err := add(historyFrame, part); err != nil {
			return err
		}
	}
	if err := add(endOfHead, nil); err != nil {
		return err
	}
	return w.store(b)
}

// AppendRecord appends a record, with the digest of its events, to those for [Writer.Records].
func AppendRecord(records []byte, r market.Record, digest uint32) ([]byte, error) {
	start := len(records)
	b, err := r.AppendBinary(append(records, 0))
	if err != nil {
		return records, err
	}
	switch size := len(b) - start - 1; {
	case size < 0x80: // its length fits the byte that was left for it
		b[start] = byte(size)
	case size > maxBody/2:
		return records, errors.New("a command takes more than 128 MB")
	default:
		b = slices.Replace(b, start, start+1, packed.Number(nil, size)...)
	}
	return binary.LittleEndian.AppendUint32(b, digest), nil
}

// Records stores records, as a rule with one write and one sync. It uses the room after them.
func (w *Writer) Records(records []byte) error {
	for len(records) > fullFrame {
		size := 0
		for size < fullFrame {
			length, n := binary.Uvarint(records[size:])
			size += n + int(length) + 4
		}
		if err := w.recordsFrame(records[:size:size]); err != nil {
			return err
		}
		records = records[size:]
	}
	if len(records) == 0 {
		return nil
	}
	return w.recordsFrame(records)
}

func (w *Writer) recordsFrame(records []byte) error {
	// A frame may be no larger than the one before has said, so an empty one may have to go first.
	need := uint8(bits.Len(uint(len(records) + len(records)/longestRun + headerSize + 6)))
	if need > w.allowance {
		if err := w.put(nil, need); err != nil {
			return err
		}
	}
	// The next may be twice as large as this one. After a burst, that falls by half at each write.
	return w.put(records, min(max(need+1, w.allowance-1, minAllowance), maxAllowance))
}

func (w *Writer) put(records []byte, allowance uint8) error {
	frame := appendFrame(w.frame[:0], w.Size, recordsFrame, allowance, records)
	w.allowance = allowance
	if len(frame) <= 2*fullFrame {
		w.frame = frame
	}
	return w.store(frame)
}

func (w *Writer) store(b []byte) error {
	if err := w.write(b); err != nil {
		return err
	}
	if s, ok := w.To.(interface{ Sync() error }); ok {
		return s.Sync()
	}
	return nil
}

func (w *Writer) write(b []byte) error {
	n, err := w.To.Write(b)
	w.Size += int64(n)
	if err == nil && n < len(b) {
		return io.ErrShortWrite
	}
	return err
}
