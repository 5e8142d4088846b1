package journal_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

func wantError(t *testing.T, name string, data []byte, want error) {
	t.Helper()
	if m, _, err := journal.Replay(bytes.NewReader(data), calendar.NewManualClock(start), nil); m != nil || !errors.Is(err, want) {
		t.Fatalf("%s: got %v, want %v", name, err, want)
	}
}

func TestCutAtEveryByte(t *testing.T) {
	data, ends := recorded(t, short)
	for size := range ends[0] {
		wantError(t, fmt.Sprint("cut to ", size), data[:size], market.ErrDamaged)
	}
	for i := range short {
		whole := unrecorded(t, short[:i])
		for size := ends[i]; size < ends[i+1]; size++ {
			if got, want := wantReplay(t, data[:size], whole), (journal.Recovery{Records: int64(i), Torn: int64(size - ends[i])}); got != want {
				t.Fatalf("cut to %d: got %+v, want %+v", size, got, want)
			}
		}
	}
}

func TestCorruptAtEveryByte(t *testing.T) {
	data, ends := recorded(t, short)
	for i, sound := range data {
		want := market.ErrDamaged
		if i == len("HCJL") {
			want = market.ErrVersion
		}
		for _, data[i] = range []byte{sound ^ 1<<(i%8), 0} {
			// A zero at either end of the last write is a tear.
			if data[i] != sound && (data[i] != 0 || i != ends[4] && i != len(data)-1) {
				wantError(t, fmt.Sprint("byte ", i), data, want)
			}
		}
		data[i] = sound
	}
}

func TestDamageThatPassesARecordsChecksum(t *testing.T) {
	data, ends := recorded(t, short)
	frame := func(i int) []byte { return data[ends[i]:ends[i+1]] }
	parts := payloads(readFile(v1Journal))
	record := func(text string) []byte { return framed(parts[0], []byte(text)) }
	for name, data := range map[string][]byte{
		"missing record":    slices.Concat(data[:ends[3]], frame(4)),
		"repeated record":   slices.Concat(data, frame(4)),
		"swapped records":   slices.Concat(data[:ends[3]], frame(4), frame(3)),
		"two journals":      slices.Concat(data, data),
		"a hole of zeros":   slices.Concat(data[:ends[4]], make([]byte, 5000), frame(4)),
		"zeros, then a one": slices.Concat(data, make([]byte, 5000), []byte{1}),
		"no snapshot":       framed(parts[1:]...),
		"a refused command": framed(parts[0], parts[1], parts[1]),
		"time running back": framed(parts[0], parts[1], parts[5], parts[2]),
		"not JSON":          record("wait"),
		"unknown type":      record(`{"time":"2026-03-02T10:00:00+01:00","type":"dance","command":{}}`),
		"no time":           record(`{"type":"wait","command":{}}`),
		"the year 2200":     record(`{"time":"2200-03-02T10:00:00+01:00","type":"wait","command":{}}`),
	} {
		wantError(t, name, data, market.ErrDamaged)
	}
	_, _, err := replayed(slices.Concat(data[:ends[3]], frame(4)))
	if where := fmt.Sprintf("record 4, at byte %d", ends[3]); !strings.Contains(err.Error(), where) {
		t.Errorf("%q does not say %q", err, where)
	}
}

func TestAFalseLengthCostsNothing(t *testing.T) {
	data := framed(must(must(market.New(calendar.NewManualClock(start))).Snapshot()))
	claim := func(length uint64) []byte {
		header := withChecksum(binary.LittleEndian.AppendUint64(nil, length), nil)
		return slices.Concat(data, withChecksum(header, slices.Concat(header, data[17:21])))
	}
	if got := wantReplay(t, claim(1<<63-1), unrecorded(t, nil)); got.Torn != 16 {
		t.Errorf("got %+v", got)
	}
	wantError(t, "a length of 2^63", claim(1<<63), market.ErrDamaged)
}

func TestATailOfZerosIsTorn(t *testing.T) {
	data, _ := recorded(t, short)
	for _, n := range []int64{1, 7, 8, 9, 16, 512} {
		if got := wantReplay(t, slices.Concat(data, make([]byte, n)), unrecorded(t, short)); got != (journal.Recovery{Records: 5, Torn: n}) {
			t.Errorf("%d zeros: %+v", n, got)
		}
	}
}

func TestAFailingReaderIsNotATornEnd(t *testing.T) {
	data, _ := recorded(t, short[:2])
	lost := fmt.Errorf("connection lost: %w", io.EOF)
	for size := range len(data) + 1 {
		r := io.MultiReader(bytes.NewReader(data[:size]), iotest.ErrReader(lost))
		if _, _, err := journal.Replay(r, calendar.NewManualClock(start), nil); !errors.Is(err, lost) {
			t.Fatalf("after %d bytes: %v", size, err)
		}
	}
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// FuzzReplay reads its input as it is, and then as a snapshot and lines under right checksums.
func FuzzReplay(f *testing.F) {
	data := readFile(v1Journal)
	parts := payloads(data)
	f.Add(data, []byte(nil))
	current, _ := recorded(f, long())
	f.Add(current, []byte(nil))
	empty := parts[0][:len(parts[0])-4]
	f.Add(empty, bytes.Join(parts[1:], []byte("\n")))
	for _, n := range []int{2, 4, 18} { // listed, in an RFE, suspended
		busy, _, err := replayed(framed(parts[:n]...))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(busy.Snapshot[:len(busy.Snapshot)-4], bytes.Join(parts[n:n+3], []byte("\n")))
	}
	f.Fuzz(func(t *testing.T, head, lines []byte) {
		sealed := framed(slices.AppendSeq([][]byte{withChecksum(slices.Clip(head), head)}, bytes.Lines(lines))...)
		for _, data := range [][]byte{head, sealed} {
			before, events := allocated(), 0
			m, _, err := journal.Replay(bytes.NewReader(data), calendar.NewManualClock(start), func(book.Event) { events++ })
			if used := allocated() - before; used > 8<<20+1000*uint64(len(data)+events) {
				t.Fatalf("%d bytes allocated for %d bytes and %d events", used, len(data), events)
			}
			switch {
			case err == nil:
				_, _, err = replayed(framed(must(m.Snapshot())))
				check(t, err)
			case !errors.Is(err, market.ErrDamaged) && !errors.Is(err, journal.ErrDiverged) && !errors.Is(err, market.ErrVersion) && !errors.Is(err, market.ErrRules):
				t.Fatalf("an error of no stated kind: %v", err)
			}
		}
	})
}
