package logfile

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/market"
)

// samples has lengths on both sides of 256, where the length of version 1 takes a second byte.
func samples() map[string]*sample {
	return map[string]*sample{
		"version 1":    version1(9).old(150, 256, 300, 700, 150),
		"version 2":    current().batch(1, 0).batch(1, 300).batch(40, 3).batch(1, 0).batch(1, 0),
		"carried over": version1(9).old(150, 300).carriedOver().batch(1, 0).batch(30, 3).batch(1, 0),
	}
}

// asOf returns the journal as it was when w was its last write.
func (s *sample) asOf(w write) []byte {
	data := slices.Clone(s.data[:w.to])
	if bytes.HasPrefix(data[5:], []byte{9, 0}) && !bytes.Contains(data[:w.from], []byte(lastOldPayload)) {
		data[len(magic)] = 1
	}
	return data
}

func TestALastWriteRecoversWhereverASectorEndsInIt(t *testing.T) {
	for name, s := range samples() {
		for _, w := range s.writes[1:] {
			whole := s.asOf(w)
			for edge := w.from; edge < w.to; edge++ {
				for _, data := range [][]byte{
					zero(whole, w.from, edge+1), zero(whole, edge, w.to), zero(whole, edge, edge+512),
					whole[:edge], zero(whole[:edge], w.from, edge),
				} {
					if !bytes.Equal(data, whole) {
						wantTorn(t, data, w, name, edge)
					}
				}
			}
		}
	}
}

func TestALargeLastWriteRecoversWhicheverSectorsAreLost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := current()
		if rapid.Bool().Draw(t, "carried over") {
			s = version1(9).old(150).carriedOver()
		}
		for range rapid.IntRange(1, 4).Draw(t, "batches") {
			s.batch(rapid.IntRange(1, 100).Draw(t, "records"), rapid.IntRange(0, 600).Draw(t, "padding"))
		}
		w := s.writes[len(s.writes)-1]
		data := slices.Clone(s.data[:w.to-rapid.IntRange(0, w.to-w.from).Draw(t, "never written")])
		for sector := w.from / 512 * 512; sector < len(data); sector += 512 {
			if rapid.Bool().Draw(t, "lost") {
				clear(data[max(sector, w.from):min(sector+512, len(data))])
			}
		}
		if !bytes.Equal(data, s.data) {
			wantTorn(t, data, w)
		}
	})
}

func TestEachWriteOfAHugeBatchCanTear(t *testing.T) {
	for _, s := range []*sample{current().batch(250, 10_000), current().batch(1, 3<<20)} {
		if got := must(read(s.data)); len(got.seconds) != s.records {
			t.Fatalf("%d of %d records", len(got.seconds), s.records)
		}
		for _, w := range s.writes[1:] {
			wantTorn(t, zero(s.data[:w.to], w.from, w.to), w, "all")
			wantTorn(t, zero(s.data[:w.to], w.from, w.from+4096), w, "the start")
			wantTorn(t, zero(s.data[:w.to], (w.from+w.to)/2, w.to), w, "the end")
		}
	}
}

func TestALargeRecordOfVersion1CanTear(t *testing.T) {
	s := version1(9).old(150, 20_000)
	w := s.writes[2]
	wantTorn(t, zero(s.data, w.from, w.from+512), w, "its header")
	wantTorn(t, zero(s.data, w.from+8, w.to), w, "all but its length")
	wantTorn(t, zero(s.data, w.from+100, w.from+9000), w, "its middle")
	wantDamaged(t, zero(s.data, w.from, w.to), "all of it, which may have been a hundred records")
}

func TestMoreZerosThanTheLastWriteCanHaveHeld(t *testing.T) {
	quietAgain := current().batch(1000, 10)
	for range 10 {
		quietAgain.batch(1, 0)
	}
	for name, c := range map[string]struct {
		s    *sample
		most int
	}{
		"version 1":     {version1(9).old(150), 1024},
		"version 2":     {current().batch(1, 0), 512},
		"no record":     {current(), 512},
		"carried over":  {version1(9).old(150).carriedOver(), 512},
		"after a burst": {quietAgain, 512},
	} {
		size := len(c.s.data)
		wantTorn(t, slices.Concat(c.s.data, make([]byte, c.most)), write{from: size, records: c.s.records}, name)
		wantDamaged(t, slices.Concat(c.s.data, make([]byte, c.most+1)), name)
		wantDamaged(t, slices.Concat(c.s.data, make([]byte, 20<<20)), name)
	}
}

func TestZerosInAWriteThatIsNotTheLastAreDamage(t *testing.T) {
	for name, s := range samples() {
		for _, w := range s.writes[:len(s.writes)-1] {
			for edge := max(w.from, 5); edge < w.to; edge++ {
				wantDamaged(t, zero(s.data, edge, w.to), name, w, edge)
				if data := zero(s.data, max(w.from, 5), edge+1); !bytes.Equal(data, s.data) {
					wantDamaged(t, data, name, w, edge+1)
				}
				if edge >= w.from+oldHeaderSize { // the header is left, and shows that more was written
					wantDamaged(t, zero(s.data, edge, len(s.data)), name, w, edge, "to the end")
				}
			}
		}
	}
}

func TestOldRecordsOfACarriedOverJournalCannotTear(t *testing.T) {
	s := version1(9).old(150).carriedOver()
	wantDamaged(t, zero(s.data, s.writes[1].from, len(s.data)))
}

func TestRecordsAfterALostEndOfVersion1AreNotTorn(t *testing.T) {
	s := version1(9).old(150).carriedOver().batch(1, 0)
	wantDamaged(t, zero(s.data, s.writes[2].from, s.writes[2].to))
}

func TestAFlippedBitInTheLastWriteIsDamage(t *testing.T) {
	for name, s := range samples() {
		for i := s.writes[len(s.writes)-1].from; i < len(s.data); i++ {
			for bit := range 8 {
				s.data[i] ^= 1 << bit
				if s.data[i] != 0 {
					wantDamaged(t, s.data, name, i, bit)
				}
				s.data[i] ^= 1 << bit
			}
		}
	}
}

func TestACarriedOverSnapshotMayHaveAnySize(t *testing.T) {
	for _, size := range []int{255, 256, 1 << 16} {
		if got, err := read(version1(size).old(150).carriedOver().batch(1, 0).data); err != nil || len(got.Snapshot) != size || len(got.seconds) != 2 {
			t.Errorf("%d bytes: %v", size, err)
		}
	}
}

func TestSkipDamageFindsEveryOtherWrite(t *testing.T) {
	for name, s := range samples() {
		for i, w := range s.writes[1 : len(s.writes)-1] {
			var want []int
			for n := 1; n <= s.records; n++ {
				if n <= w.records || n > s.writes[i+2].records {
					want = append(want, n)
				}
			}
			got, err := read(zero(s.data, w.from, w.to))
			if !errors.Is(err, market.ErrDamaged) || got.SkipDamage() != nil || got.Sound() != int64(w.to) || got.goOn() != nil || !slices.Equal(got.seconds, want) {
				t.Errorf("%s without %+v: %v, and then %v", name, w, err, got.seconds)
			}
		}
	}
}
