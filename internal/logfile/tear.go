package logfile

import (
	"bytes"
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
