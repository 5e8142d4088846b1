package logfile

import (
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"os"
	"slices"

	"github.com/hicert-go/hicert/internal/wire"
)

// In version 1 the first frame holds a snapshot, and each of the others one market.Record in JSON. A
// frame is, little-endian:
//
//	8 bytes  the length of the payload
//	4 bytes  the checksum of the payload
//	4 bytes  the checksum of those 12 bytes and the previous frame's last checksum
//	the payload
//
// Such a journal goes on in today's frames after one whose payload is lastOldPayload. So it keeps
// every record, and a release that knows only version 1 cannot open it and write to it.
const (
	oldHeaderSize  = 16
	lastOldPayload = "version 2 follows"
	lastOldSize    = oldHeaderSize + len(lastOldPayload)

	// Version 1 did not say how long a write may be. Where a length is lost, oldLastWrite bytes may be
	// lost with it, which is more than any usual record has, out of a record of up to longestOld.
	oldLastWrite = 1024
	longestOld   = 16 << 20
)

type oldFrames struct {
	chain  uint32 // the last checksum of the previous frame
	broken bool   // that frame is lost, so the chain starts again
}

func (o *oldFrames) link(header []byte) uint32 {
	return wire.Checksum(binary.LittleEndian.AppendUint32(header[:12:12], o.chain))
}

func (o *oldFrames) sound(header []byte) bool {
	return o.broken || o.link(header) == binary.LittleEndian.Uint32(header[12:])
}

// last returns the frame that ends them.
func (o *oldFrames) last() []byte {
	b := binary.LittleEndian.AppendUint64(nil, uint64(len(lastOldPayload)))
	b = binary.LittleEndian.AppendUint32(b, wire.Checksum([]byte(lastOldPayload)))
	return append(binary.LittleEndian.AppendUint32(b, o.link(b)), lastOldPayload...)
}

// startsOldFrame goes by the zeros at the top of a length, which a frame of today never has.
func startsOldFrame(data []byte) bool {
	return len(data) >= 8 && data[6]|data[7] == 0
}

// IsVersion1 reports whether a journal is one that the first release can write to.
func IsVersion1(journal io.ReaderAt) bool {
	start := make([]byte, len(magic)+1)
	_, err := journal.ReadAt(start, 0)
	return err == nil && string(start) == magic+"\x01"
}

// MarkCurrent sets the version byte of a journal that [Reader.Continue] has carried over, so that an
// older release names the right cause when it refuses the file.
func MarkCurrent(f *os.File) error {
	if _, err := f.WriteAt([]byte{version}, int64(len(magic))); err != nil {
		return err
	}
	return f.Sync()
}

func (r *Reader) oldHead() error {
	r.old = new(oldFrames)
	snapshot, err := r.oldFrame()
	r.Snapshot = slices.Clone(snapshot)
	return err
}

// nextOld reads a record, or the frame that ends version 1.
func (r *Reader) nextOld(e *Entry) error {
	payload, err := r.oldFrame()
	switch {
	case err != nil:
		return err
	case string(payload) == lastOldPayload:
		r.old = nil
		return nil
	}
	e.Old = true
	if err := e.UnmarshalJSON(payload); err != nil {
		return damaged(err.Error())
	}
	return nil
}

func (r *Reader) oldFrame() ([]byte, error) {
	r.At = r.offset
	header, err := r.peek(oldHeaderSize)
	if err != nil || len(header) < oldHeaderSize {
		return nil, cmp.Or(err, ErrEnd)
	}
	length, sum, link := binary.LittleEndian.Uint64(header), binary.LittleEndian.Uint32(header[8:]), binary.LittleEndian.Uint32(header[12:])
	if !r.old.sound(header) {
		return nil, r.badOldHeader()
	}
	if length > math.MaxInt64 {
		return nil, damaged("a record's length is impossible")
	}
	size := oldHeaderSize + int(min(length, math.MaxInt-oldHeaderSize-1))
	frame, err := r.peek(size)
	if err != nil || len(frame) < size {
		return nil, cmp.Or(err, ErrEnd)
	}
	if wire.Checksum(frame[oldHeaderSize:]) != sum {
		return nil, r.badOldPayload(size)
	}
	*r.old = oldFrames{chain: link}
	r.skip(size)
	return frame[oldHeaderSize:], nil
}
