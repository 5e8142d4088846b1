package logfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/market"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// sample builds a journal, and remembers each write. Record n is at second n, to tell them apart.
type sample struct {
	data    []byte
	writes  []write
	records int
	chain   []byte
	w       *Writer
}

// write is where a write lies, and how many records came before it.
type write struct{ from, to, records int }

func (s *sample) Write(b []byte) (int, error) {
	before := 0
	if len(s.writes) > 0 {
		before = len(must(read(s.data)).seconds)
	}
	s.writes = append(s.writes, write{len(s.data), len(s.data) + len(b), before})
	s.data = append(s.data, b...)
	return len(b), nil
}

const firstSecond = 1_800_000_000

func (s *sample) record(padding int) market.Record {
	s.records++
	return market.Record{Time: time.Unix(firstSecond+int64(s.records), 0), Command: market.Stress{Ground: strings.Repeat("x", padding)}}
}

func current() *sample {
	s := new(sample)
	s.w = &Writer{To: s}
	must(0, s.w.Head([]byte("snapshot"), nil))
	return s
}

// batch stores records with that much padding each, in one call.
func (s *sample) batch(records, padding int) *sample {
	var b []byte
	for range records {
		b = must(AppendRecord(b, s.record(padding), 0))
	}
	must(0, s.w.Records(b))
	return s
}

func version1(snapshotSize int) *sample {
	s := &sample{data: []byte("HCJL\x01"), chain: make([]byte, 4)}
	return s.oldFrame(bytes.Repeat([]byte{'s'}, snapshotSize))
}

// oldFrame writes version 1 apart from the package's own code.
func (s *sample) oldFrame(payload []byte) *sample {
	table, le := crc32.MakeTable(crc32.Castagnoli), binary.LittleEndian
	header := le.AppendUint32(le.AppendUint64(nil, uint64(len(payload))), crc32.Checksum(payload, table))
	s.chain = le.AppendUint32(nil, crc32.Checksum(slices.Concat(header, s.chain), table))
	must(s.Write(slices.Concat(header, s.chain, payload)))
	return s
}

// old adds a record of version 1 for each size of payload.
func (s *sample) old(sizes ...int) *sample {
	for _, size := range sizes {
		r := s.record(1)
		r.Command = market.Stress{Ground: strings.Repeat("x", 1+size-len(must(r.MarshalJSON())))}
		s.oldFrame(must(r.MarshalJSON()))
	}
	return s
}

// carriedOver goes on in today's frames.
func (s *sample) carriedOver() *sample {
	s.w = must(must(read(s.data)).Continue(s))
	s.data[len(magic)] = version
	return s
}

type reading struct {
	*Reader
	seconds []int
}

func read(data []byte) (got reading, err error) {
	got.Reader, err = NewReader(bytes.NewReader(data))
	if err == nil {
		err = got.goOn()
	}
	return got, err
}

func (r *reading) goOn() error {
	for entry := new(Entry); ; r.seconds = append(r.seconds, int(entry.Time.Unix()-firstSecond)) {
		if err := r.Next(entry); errors.Is(err, ErrEnd) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func zero(data []byte, from, to int) []byte {
	data = slices.Clone(data)
	clear(data[from:min(to, len(data))])
	return data
}

// wantTorn wants all that came before a write, and the rest as torn.
func wantTorn(t rapid.TB, data []byte, w write, what ...any) {
	t.Helper()
	got, err := read(data)
	if err != nil || len(got.seconds) != w.records || got.Sound() != int64(w.from) || !bytes.Equal(got.Torn(), data[w.from:]) {
		t.Fatalf("%v in %+v: %d records, and %v", what, w, len(got.seconds), err)
	}
}

func wantDamaged(t *testing.T, data []byte, what ...any) {
	t.Helper()
	if got, err := read(data); !errors.Is(err, market.ErrDamaged) {
		t.Fatalf("%v: %d records, and %v", what, len(got.seconds), err)
	}
}
