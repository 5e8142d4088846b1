// Package logfile is the format of a journal: it writes and reads the bytes, and plays nothing.
//
// A journal is the magic, a byte of version, and frames. Its head is the frames of a snapshot, those
// of the events that readers may still ask for, and one that ends it. Each later frame is one write,
// and holds records. A record is a length, a binary market.Record, and four bytes of digest.
//
// A frame has no zero byte, so that zeros always show what a disk has lost. It is:
//
//	1 byte   its kind
//	4 bytes  the length of the body, seven bits to a byte
//	1 byte   the most that the next frame may take, as a power of two
//	2 bytes  14 bits of the checksum of those bytes, and of the frame's place in the file
//	the body: the contents and their checksum, with the zeros taken out (COBS)
//	1 byte   a line feed
//
// So a damaged length is not taken for a torn end, a frame cannot go missing unnoticed, and a reader
// knows how much the last write can have held even when nothing is left of it.
package logfile

import (
	"bytes"
	"encoding/binary"

	"github.com/hicert-go/hicert/internal/wire"
)

const (
	magic   = "HCJL"
	version = 2

	headerSize = 8
	trailer    = '\n'
	maxBody    = 1<<28 - 1

	// The next frame may always take 512 bytes, which is enough for any one usual command.
	minAllowance, maxAllowance = 9, 29
)

// The kinds of frame.
const (
	snapshotFrame = 'S'
	historyFrame  = 'H'
	endOfHead     = 'E'
	recordsFrame  = 'R'
)

type header struct {
	kind      byte
	body      int
	allowance uint8
}

func (h header) frameSize() int { return headerSize + h.body + 1 }

// put writes h over the first bytes of a frame that starts at offset.
func (h header) put(b []byte, offset int64) {
	const high = 0x80
	n := uint32(h.body)
	b[0], b[1], b[2], b[3], b[4], b[5] = h.kind, byte(n)|high, byte(n>>7)|high, byte(n>>14)|high, byte(n>>21)|high, h.allowance|high
	sum := headerSum(binary.LittleEndian.Uint64(b)<<16, offset)
	b[6], b[7] = byte(sum)|high, byte(sum>>7)|high
}

// headerSum mixes its input so that every bit of it moves every bit of the result.
func headerSum(fields uint64, offset int64) uint32 {
	const odd = 0x9E3779B97F4A7C15
	x := (fields ^ uint64(offset)*odd) * odd
	x = (x ^ x>>29) * odd
	x = (x ^ x>>32) * odd
	return uint32(x >> 32)
}

// parseHeader reads the header of a frame at offset, and reports whether it is sound.
func parseHeader(b []byte, offset int64) (h header, ok bool) {
	h = header{b[0], int(b[1]&127) | int(b[2]&127)<<7 | int(b[3]&127)<<14 | int(b[4]&127)<<21, b[5] & 127}
	var want [headerSize]byte
	h.put(want[:], offset)
	return h, want == [headerSize]byte(b) && h.allowance >= minAllowance && h.allowance <= maxAllowance
}

// longestRun is the most bytes that one length byte of a body can stand for.
const longestRun = 254

// stuff appends data with its zeros taken out. Each run of other bytes follows its length plus one,
// and stands for itself and a zero, unless it is the last or a longest one.
func stuff(b, data []byte) []byte {
	if len(data) < longestRun {
		return stuffShort(b, data)
	}
	for {
		run := data[:min(len(data), longestRun)]
		if zero := bytes.IndexByte(run, 0); zero >= 0 {
			run = run[:zero]
		}
		b = append(append(b, byte(len(run)+1)), run...)
		data = data[len(run):]
		switch {
		case len(run) == longestRun:
		case len(data) == 0:
			return b
		default:
			data = data[1:]
		}
	}
}

// stuffShort is stuff for data too short to have a longest run, as one command is. Each length then
// stands where a zero did, so one copy does.
func stuffShort(b, data []byte) []byte {
	start := len(b)
	b = append(append(b, 0), data...)
	for rest := b[start:]; len(rest) > 0; {
		size := bytes.IndexByte(rest[1:], 0) + 1
		if size == 0 {
			size = len(rest)
		}
		rest[0], rest = byte(size), rest[size:]
	}
	return b
}

// unstuff is the reverse of stuff.
func unstuff(b, body []byte) (data []byte, ok bool) {
	if 0 < len(body) && len(body) <= longestRun {
		return unstuffShort(b, body)
	}
	for len(body) > 0 {
		size := int(body[0])
		if size == 0 || size > len(body) {
			return nil, false
		}
		b, body = append(b, body[1:size]...), body[size:]
		if size <= longestRun && len(body) > 0 {
			b = append(b, 0)
		}
	}
	return b, true
}

// unstuffShort is the reverse of stuffShort.
func unstuffShort(b, body []byte) (data []byte, ok bool) {
	start := len(b)
	b = append(b, body[1:]...)
	at := int(body[0])
	for 0 < at && at < len(body) && body[at] != 0 {
		b[start+at-1] = 0
		at += int(body[at])
	}
	return b, at == len(body)
}

// appendFrame appends a frame that will lie at offset. It uses the room after contents.
func appendFrame(b []byte, offset int64, kind byte, allowance uint8, contents []byte) []byte {
	start := len(b)
	contents = binary.LittleEndian.AppendUint32(contents, wire.Extend(seed(offset, kind, allowance), contents))
	b = stuff(append(b, make([]byte, headerSize)...), contents)
	header{kind, len(b) - start - headerSize, allowance}.put(b[start:], offset)
	return append(b, trailer)
}

// seed starts the checksum of a frame's contents, which thereby covers its header too.
func seed(offset int64, kind byte, allowance uint8) uint32 {
	return uint32(offset)<<16 | uint32(kind)<<8 | uint32(allowance)
}

// contents returns what is in a whole frame, in the room of b, and false if it is not sound.
func (h header) contents(b, frame []byte, offset int64) ([]byte, bool) {
	data, ok := unstuff(b[:0], frame[headerSize:len(frame)-1])
	end := len(data) - 4
	if !ok || end < 0 || frame[len(frame)-1] != trailer {
		return nil, false
	}
	return data[:end], wire.Extend(seed(offset, h.kind, h.allowance), data[:end]) == binary.LittleEndian.Uint32(data[end:])
}
