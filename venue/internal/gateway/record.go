package gateway

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

// A store's file is fileHeader and then records. A record is its payload's size and checksum, in four bytes each,
// and the payload: a kind, two unsigned varints and any data.
const (
	fileMagic  = "hicert-fix"
	fileHeader = fileMagic + "\x02"
	recordHead = 8
	maxRecord  = 1 << 24
)

type recordKind byte

const (
	recordSender    recordKind = 'O' // seq is the next number out
	recordTarget    recordKind = 'I' // seq is the next number in
	recordMark      recordKind = 'M'
	recordSent      recordKind = 'S' // data is a whole message, numbered seq
	recordPending   recordKind = 'P' // data is a report's type and body
	recordDelivered recordKind = 'D' // as recordSent, for the oldest pending report
	recordReset     recordKind = 'R' // the numbers start again
	recordForget    recordKind = 'F' // so does everything else
)

type record struct {
	kind recordKind
	seq  int
	mark uint64
	data []byte
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (r record) append(dst []byte) []byte {
	start := len(dst)
	dst = append(append(dst, make([]byte, recordHead)...), byte(r.kind))
	dst = append(binary.AppendUvarint(binary.AppendUvarint(dst, uint64(r.seq)), r.mark), r.data...)
	payload := dst[start+recordHead:]
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(payload)))
	binary.LittleEndian.PutUint32(dst[start+4:], crc32.Checksum(payload, castagnoli))
	return dst
}

// readRecords calls apply for each record of a file, and returns the size of the part that is whole. A crash may
// tear the last record, or leave zeros after it. Damage anywhere else is an error.
func readRecords(file []byte, apply func(record)) (int, error) {
	switch {
	case len(file) < len(fileHeader) || !bytes.HasPrefix(file, []byte(fileMagic)):
		return 0, errors.New("not a FIX session's store")
	case !bytes.HasPrefix(file, []byte(fileHeader)):
		return 0, fmt.Errorf("version %d of the store is unknown", file[len(fileMagic)])
	}
	at := len(fileHeader)
	for len(file)-at >= recordHead {
		size, rest := binary.LittleEndian.Uint32(file[at:]), file[at+recordHead:]
		if size > maxRecord {
			return 0, fmt.Errorf("damaged at byte %d", at)
		}
		if int(size) > len(rest) {
			break
		}
		r, ok := readRecord(rest[:size], binary.LittleEndian.Uint32(file[at+4:]))
		if !ok && len(bytes.TrimLeft(rest[size:], "\x00")) > 0 {
			return 0, fmt.Errorf("damaged at byte %d", at)
		}
		if !ok {
			break
		}
		apply(r)
		at += recordHead + int(size)
	}
	return at, nil
}

func readRecord(payload []byte, sum uint32) (record, bool) {
	if len(payload) == 0 || crc32.Checksum(payload, castagnoli) != sum {
		return record{}, false
	}
	seq, n := binary.Uvarint(payload[1:])
	if n <= 0 {
		return record{}, false
	}
	mark, m := binary.Uvarint(payload[1+n:])
	if m <= 0 {
		return record{}, false
	}
	return record{recordKind(payload[0]), int(seq), mark, bytes.Clone(payload[1+n+m:])}, true
}
