package logfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
)

// tornOrDamaged judges a frame that is not sound. A power cut can leave any part of the last write
// as zeros, and that write was never acknowledged. So the rest of the file is torn, which is ErrEnd,
// only if it shows such a loss, is no longer than that write can have been, and has no frame after it.
func (r *Reader) tornOrDamaged(lastWrite int, fault string) error {
	tail, err := r.peek(lastWrite + 1)
	switch {
	case err != nil:
		return err
	case !zeroed(tail):
		return damaged(fault)
	case len(tail) > lastWrite:
		return tooMuchLost(fault, lastWrite)
	case r.hasLaterFrame(tail):
		return damaged(fault + ", and it is not the last")
	}
	return ErrEnd
}

func tooMuchLost(fault string, lastWrite int) error {
	return damaged(fmt.Sprintf("%s, and more follows than the %d bytes that the last write can have held", fault, lastWrite))
}

// zeroed reports whether a part of tail has been lost. A disk loses whole sectors, so that is a run
// of zeros, which may be short at either end. One zero among other bytes is a bit that has flipped.
func zeroed(tail []byte) bool {
	return tail[0] == 0 || tail[len(tail)-1] == 0 || bytes.Contains(tail, []byte{0, 0})
}

// hasLaterFrame reports whether a second write starts in tail, which shows that the first was synced.
func (r *Reader) hasLaterFrame(tail []byte) bool {
	for i := 1; i+headerSize <= len(tail); i++ {
		if tail[i] != recordsFrame {
			continue
		}
		if h, ok := parseHeader(tail[i:], r.offset+int64(i)); ok && h.body <= 2*fullFrame {
			return true
		}
	}
	return false
}

// badOldPayload is tornOrDamaged for a frame of version 1 whose size is known. Its JSON had no zero.
func (r *Reader) badOldPayload(size int) error {
	tail, err := r.peek(size + 1)
	if err == nil && len(tail) == size && size > oldHeaderSize && zeroed(tail[oldHeaderSize:]) && r.mayBeLastOld(tail) {
		return ErrEnd
	}
	return cmp.Or(err, damaged("a record's checksum is wrong"))
}

// badOldHeader is tornOrDamaged for a frame of version 1 whose size is not.
func (r *Reader) badOldHeader() error {
	const fault, recordStart = "a record's header is wrong", `{"time"`
	tail, err := r.peek(longestOld + 1)
	if err != nil {
		return err
	}
	// A sound header has zeros too. It lies in at most two sectors, so a loss takes its start or its end.
	fits := binary.LittleEndian.Uint64(tail) == uint64(len(tail)-oldHeaderSize)
	lostStart := tail[0] == 0 && (!fits || len(tail) == oldHeaderSize)
	lostEnd := tail[oldHeaderSize-1] == 0 && (len(tail) == oldHeaderSize || tail[oldHeaderSize] == 0)
	later := max(bytes.LastIndex(tail, []byte(recordStart)), bytes.LastIndex(tail, []byte(lastOldPayload))) > oldHeaderSize
	switch {
	case !lostStart && !lostEnd:
		return damaged(fault)
	case later || !r.mayBeLastOld(tail):
		return damaged(fault + ", and it is not the last")
	case len(tail) > longestOld || !fits && bytes.Count(tail, []byte{0}) > oldLastWrite:
		return tooMuchLost(fault, oldLastWrite)
	}
	return ErrEnd
}

// mayBeLastOld reports whether tail can be a last write. A file is marked as current only once its old
// records are all synced, so none of them can be torn.
func (r *Reader) mayBeLastOld(tail []byte) bool { return r.Version == 1 || len(tail) <= lastOldSize }
