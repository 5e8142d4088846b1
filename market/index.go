package market

import (
	"encoding/binary"
	"math/bits"

	"github.com/hicert-go/hicert/trading"
)

// index is a hash table that finds a listing by its ISIN. Unlike a map it lets a search be taken in
// steps, so that a batch can wait for the memory of many searches at once. The zero value is empty.
type index struct {
	slots []slot // their number is a power of two, and at most half are used, so a search meets an empty one
	used  int
}

// slot is a place in the table. A listing is in the slot that its hash picks or, if that was taken, in
// the first free one after it.
type slot struct {
	hash    uint64
	listing *listing
}

func hashOf(isin *trading.ISIN) uint64 {
	var code [12]byte
	_, _ = isin.AppendText(code[:0]) // it cannot fail
	return hashOfCode(&code)
}

func hashOfCode(code *[12]byte) uint64 {
	const odd = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio, which spreads a series evenly
	high, low := bits.Mul64(binary.LittleEndian.Uint64(code[:])^odd, uint64(binary.LittleEndian.Uint32(code[8:]))*odd)
	return high ^ low
}

// at returns slot n, wrapping round at the end of the table.
func (x *index) at(n uint64) *slot { return &x.slots[n&uint64(len(x.slots)-1)] }

// get returns the listing with that ISIN, or nil.
func (x *index) get(isin *trading.ISIN) *listing {
	if x.used == 0 {
		return nil
	}
	hash := hashOf(isin)
	for n := hash; ; n++ {
		if s := x.at(n); s.listing == nil || s.hash == hash && s.listing.isin == *isin {
			return s.listing
		}
	}
}

// guess is get by the hash alone, which spares a read of the listing's memory. It may return the wrong
// listing if two ISINs share a hash. The index must not be empty.
func (x *index) guess(hash uint64) *listing {
	for n := hash; ; n++ {
		if s := x.at(n); s.hash == hash || s.listing == nil {
			return s.listing
		}
	}
}

// withCode returns the listing whose ISIN has these characters. If two ISINs share a hash it may return
// nil for one that is listed, so the caller must then parse the ISIN and use get.
func (x *index) withCode(code *[12]byte) *listing {
	if x.used == 0 {
		return nil
	}
	l := x.guess(hashOfCode(code))
	if l == nil {
		return nil
	}
	var own [12]byte
	_, _ = l.isin.AppendText(own[:0]) // it cannot fail
	if own != *code {
		return nil
	}
	return l
}

// add takes in a listing whose ISIN is new.
func (x *index) add(l *listing) {
	x.used++
	if 2*x.used > len(x.slots) {
		old := x.slots
		x.slots = make([]slot, max(2*len(old), 8))
		for _, s := range old {
			if s.listing != nil {
				x.put(s)
			}
		}
	}
	x.put(slot{hashOf(&l.isin), l})
}

func (x *index) put(s slot) {
	n := s.hash
	for x.at(n).listing != nil {
		n++
	}
	*x.at(n) = s
}
