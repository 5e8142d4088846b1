// Package packed is the binary form of the values that a journal writes for every command.
//
// Package wire describes a format once for both directions, which suits a snapshot. Here speed
// comes first, so each value has a function that appends it and a method of [Reader] that reads it.
// Journals and their digests hold these bytes, so a value's form never changes.
package packed

import (
	"encoding/binary"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Reader reads values in turn. Once one is cut short or impossible, OK is false for good.
type Reader struct {
	Data []byte
	bad  bool
}

// OK reports whether every value so far was sound.
func (r *Reader) OK() bool { return !r.bad }

// Require makes the reader fail, unless ok.
func (r *Reader) Require(ok bool) {
	if !ok {
		r.Data, r.bad = nil, true
	}
}

// Take returns the next n bytes, which are part of the data, or nil if there are too few.
func (r *Reader) Take(n uint64) []byte {
	if n > uint64(len(r.Data)) {
		r.Require(false)
		return nil
	}
	taken := r.Data[:n]
	r.Data = r.Data[n:]
	return taken
}

// Byte reads one byte.
func (r *Reader) Byte() byte {
	if len(r.Data) == 0 {
		r.bad = true
		return 0
	}
	b := r.Data[0]
	r.Data = r.Data[1:]
	return b
}

// Number appends a whole number. A negative one takes ten bytes.
func Number[T ~int32 | ~int | ~int64 | ~uint64](b []byte, n T) []byte {
	return number(b, uint64(n))
}

// number is binary.AppendUvarint, with one append for each of the usual sizes.
func number(b []byte, n uint64) []byte {
	const more = 0x80
	switch {
	case n < 1<<7:
		return append(b, byte(n))
	case n < 1<<14:
		return append(b, byte(n)|more, byte(n>>7))
	case n < 1<<21:
		return append(b, byte(n)|more, byte(n>>7)|more, byte(n>>14))
	}
	return binary.AppendUvarint(b, n)
}

// Number reads what [Number] appends.
func (r *Reader) Number() uint64 {
	n, size := binary.Uvarint(r.Data)
	if size <= 0 {
		r.Require(false)
		return 0
	}
	r.Data = r.Data[size:]
	return n
}

// Text appends a length and so many bytes.
func Text[T ~string | ~[]byte](b []byte, text T) []byte { return append(Number(b, len(text)), text...) }

// Text reads what [Text] appends. The result is part of the data.
func (r *Reader) Text() []byte { return r.Take(r.Number()) }

// Member reads a name that [Text] appended.
func (r *Reader) Member() trading.Member { return trading.Member(r.Text()) }

// Flag returns bit if set, and otherwise 0.
func Flag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// The last two bits of a packed price say what it counts.
const (
	inCents = iota
	inBasisPoints
	inUnits // which follow as a number of their own

	cent, basisPoint = 1_000_000, 10_000
)

// Price appends a price. One on the Guide's ticks takes two or three bytes.
func Price(b []byte, p price.Price) []byte {
	units := uint64(p.Units())
	switch {
	case units%cent == 0:
		return Number(b, units/cent<<2+inCents)
	case units%basisPoint == 0:
		return Number(b, units/basisPoint<<2+inBasisPoints)
	}
	return Number(append(b, inUnits), units)
}

// Price reads what [Price] appends.
func (r *Reader) Price() price.Price {
	n := r.Number()
	switch n % 4 {
	case inCents:
		return price.FromUnits(int64(n >> 2 * cent))
	case inBasisPoints:
		return price.FromUnits(int64(n >> 2 * basisPoint))
	}
	r.Require(n == inUnits)
	return price.FromUnits(int64(r.Number()))
}

// ISIN appends the 12 characters, or a zero byte for no ISIN.
func ISIN(b []byte, isin trading.ISIN) []byte {
	with, _ := isin.AppendText(b) // it never fails
	if len(with) == len(b) {
		return append(b, 0)
	}
	return with
}

// ISIN reads what [ISIN] appends.
func (r *Reader) ISIN() (isin trading.ISIN) {
	if len(r.Data) > 0 && r.Data[0] == 0 {
		r.Data = r.Data[1:]
		return isin
	}
	r.Require(isin.UnmarshalText(r.Take(12)) == nil)
	return isin
}

// Instant appends, in eight bytes, a time that [calendar.Check] allows, or the zero time.
func Instant(b []byte, t time.Time) []byte {
	var unixNano int64
	if !t.IsZero() {
		unixNano = t.UnixNano()
	}
	return binary.LittleEndian.AppendUint64(b, uint64(unixNano))
}

// Instant reads what [Instant] appends, in Rome.
func (r *Reader) Instant() time.Time {
	data := r.Take(8)
	if data == nil || binary.LittleEndian.Uint64(data) == 0 {
		return time.Time{}
	}
	t := nanos.Time(int64(binary.LittleEndian.Uint64(data)))
	r.Require(calendar.Check(t) == nil)
	return t
}
