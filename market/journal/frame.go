package journal

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/market"
)

// A journal is the magic, a byte of version, and frames. The first frame holds a snapshot, and
// each of the others a market.Record in JSON. A frame is, little-endian:
//
//	8 bytes  the length of the payload
//	4 bytes  the checksum of the payload
//	4 bytes  the checksum of those 12 bytes and the previous frame's last checksum
//	the payload
//
// So a damaged length is never taken for a torn end, nor can a frame go missing unnoticed.
const (
	magic      = "HCJL"
	version    = 1
	headerSize = 16
)

// chain is the last checksum of the previous frame.
type chain uint32

func (c chain) next(header []byte) chain {
	return chain(wire.Checksum(binary.LittleEndian.AppendUint32(header[:12:12], uint32(c))))
}

func (c *chain) appendFrame(b, payload []byte) []byte {
	b = binary.LittleEndian.AppendUint64(b, uint64(len(payload)))
	b = binary.LittleEndian.AppendUint32(b, wire.Checksum(payload))
	*c = c.next(b[len(b)-12:])
	return append(binary.LittleEndian.AppendUint32(b, uint32(*c)), payload...)
}

// frames reads a journal.
type frames struct {
	r     *bufio.Reader
	chain chain
	// sound counts the bytes up to the end of the last whole frame, and read all of them.
	sound, read int64
	payload     bytes.Buffer
}

// errEnd is the end of the journal. It is not io.EOF, which a reader's failure may wrap.
var errEnd = errors.New("the journal ends")

func damaged(fault string) error { return fmt.Errorf("%w: %s", market.ErrDamaged, fault) }

// take reads n bytes, with no more room than there are bytes. Too few is errEnd.
func (f *frames) take(n int64) ([]byte, error) {
	f.payload.Reset()
	got, err := f.payload.ReadFrom(io.LimitReader(f.r, n))
	if f.read += got; err == nil && got < n {
		err = errEnd
	}
	return f.payload.Bytes(), err
}

func (f *frames) start() error {
	start, err := f.take(int64(len(magic)) + 1)
	switch {
	case err != nil && !errors.Is(err, errEnd):
		return err
	case err != nil || string(start[:len(magic)]) != magic:
		return damaged("it does not start like a journal")
	case start[len(magic)] != version:
		return fmt.Errorf("%w: it is version %d, and the latest known is %d", market.ErrVersion, start[len(magic)], version)
	}
	return nil
}

// next returns the next payload, or errEnd at the end, torn or not.
func (f *frames) next() ([]byte, error) {
	header, err := f.take(headerSize)
	if err != nil {
		return nil, err
	}
	length, sum := binary.LittleEndian.Uint64(header), binary.LittleEndian.Uint32(header[8:])
	link := f.chain.next(header)
	if link != chain(binary.LittleEndian.Uint32(header[12:])) || length > math.MaxInt64 {
		return nil, f.badHeader(header)
	}
	payload, err := f.take(int64(length))
	if err != nil {
		return nil, err
	}
	if wire.Checksum(payload) != sum {
		return nil, damaged("a record's checksum is wrong")
	}
	f.chain, f.sound = link, f.read
	return payload, nil
}

// badHeader tells damage from a tail of zeros, which a file system can leave after a power cut.
func (f *frames) badHeader(data []byte) error {
	for err := error(nil); len(bytes.TrimLeft(data, "\x00")) == 0; data, err = f.take(4096) {
		if err != nil {
			return err
		}
	}
	return damaged("a record's header is wrong")
}
