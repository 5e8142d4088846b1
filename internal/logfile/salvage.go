package logfile

import (
	"encoding/binary"

	"github.com/hicert-go/hicert/internal/wire"
)

// SkipDamage moves on, after [Reader.Next] has found damage, to the next frame that is sound by itself,
// or to the end. What is read from there shows what a repair leaves out, and must not be played.
func (r *Reader) SkipDamage() error {
	r.records.Data = nil
	for ; ; r.skip(1) {
		start, err := r.peek(oldHeaderSize)
		switch {
		case err != nil || len(start) == 0:
			return err
		case r.atRecordsFrame():
			r.old = nil
			return nil
		case r.old != nil && r.atOldFrame():
			r.old.broken = true
			return nil
		}
	}
}

func (r *Reader) atRecordsFrame() bool {
	if len(r.window) < headerSize || r.window[0] != recordsFrame {
		return false
	}
	h, ok := parseHeader(r.window, r.offset)
	if !ok {
		return false
	}
	frame, err := r.peek(h.frameSize())
	if err != nil || len(frame) < h.frameSize() {
		return false
	}
	_, ok = h.contents(r.contents, frame, r.offset)
	return ok
}

func (r *Reader) atOldFrame() bool {
	if len(r.window) < oldHeaderSize {
		return false
	}
	length, sum := binary.LittleEndian.Uint64(r.window), binary.LittleEndian.Uint32(r.window[8:])
	if length == 0 || length > longestOld {
		return false
	}
	// A look at the first byte of the payload spares a checksum at almost every byte.
	frame, err := r.peek(oldHeaderSize + int(length))
	if err != nil || len(frame) < oldHeaderSize+int(length) || frame[oldHeaderSize] != '{' && frame[oldHeaderSize] != lastOldPayload[0] {
		return false
	}
	return wire.Checksum(frame[oldHeaderSize:]) == sum
}
