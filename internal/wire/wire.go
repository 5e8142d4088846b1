// Package wire is the binary form of snapshots.
//
// A Codec either writes or reads, so that one function describes a format in both directions.
// It keeps the first error, after which it reads nothing more.
package wire

import (
	"encoding"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/price"
)

// Why stored data does not open.
var (
	ErrDamaged = errors.New("the data is damaged")
	ErrVersion = errors.New("the data has a format version that this release does not know")
	ErrRules   = errors.New("the data was made under other rules")
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Checksum returns the CRC-32C of data.
func Checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

// Extend returns the checksum of the bytes that gave sum, followed by data.
func Extend(sum uint32, data []byte) uint32 { return crc32.Update(sum, castagnoli, data) }

// Format is a kind of file: its magic, one byte of version, a body, and a checksum of all that.
type Format struct {
	Name, Magic string
	Version     byte // the latest, which is written. Those before it are read too.
}

// Write returns a file with the body that describe writes.
func (f Format) Write(describe func(*Codec)) ([]byte, error) {
	c := Codec{data: append([]byte(f.Magic), f.Version), version: f.Version}
	describe(&c)
	if c.err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, c.err)
	}
	return binary.LittleEndian.AppendUint32(c.data, Checksum(c.data)), nil
}

// Part is a piece of a body, for [Format.Join].
type Part struct {
	data []byte
	err  error
}

// Part returns the piece that describe writes.
func (f Format) Part(describe func(*Codec)) Part {
	c := Codec{data: make([]byte, 0, 256), version: f.Version}
	describe(&c)
	return Part{c.data, c.err}
}

// Join returns a file whose body is the parts.
func (f Format) Join(parts []Part) ([]byte, error) {
	size := 0
	for _, p := range parts {
		size += len(p.data)
	}
	return f.Write(func(c *Codec) {
		c.data = slices.Grow(c.data, size+4)
		for _, p := range parts {
			c.data = append(c.data, p.data...)
			c.Fail(p.err)
		}
	})
}

// Read checks a file, and lets describe read its body.
func (f Format) Read(data []byte, describe func(*Codec)) error {
	start, end := len(f.Magic)+1, len(data)-4
	c := Codec{reading: true}
	switch {
	case end < start || string(data[:start-1]) != f.Magic:
		c.Require(false, "it does not start like one")
	case data[start-1] < 1 || data[start-1] > f.Version:
		c.Fail(fmt.Errorf("%w: it is version %d, and the latest known is %d", ErrVersion, data[start-1], f.Version))
	case binary.LittleEndian.Uint32(data[end:]) != Checksum(data[:end]):
		c.Require(false, "its checksum is wrong")
	default:
		c.data, c.version = data[start:end], data[start-1]
		describe(&c)
		c.Require(len(c.data) == 0, "it has bytes left over")
	}
	if c.err != nil {
		return fmt.Errorf("%s: %w", f.Name, c.err)
	}
	return nil
}

// Codec writes or reads a body.
type Codec struct {
	data    []byte
	version byte
	reading bool
	err     error
}

// Since reports whether the data is of that version or a later one.
func (c *Codec) Since(version byte) bool { return c.version >= version }

// Reading reports whether c reads, and has met no error.
func (c *Codec) Reading() bool { return c.reading && c.err == nil }

// OK reports whether c has met no error.
func (c *Codec) OK() bool { return c.err == nil }

// Fail stops c with err, if there is one.
func (c *Codec) Fail(err error) {
	if c.err == nil && err != nil {
		c.err, c.data = err, nil
	}
}

// Require stops a reading c as damaged, unless ok.
func (c *Codec) Require(ok bool, fault string) {
	if !ok && c.Reading() {
		c.Fail(fmt.Errorf("%w: %s", ErrDamaged, fault))
	}
}

// Check stops a reading c as damaged, if there is an error.
func (c *Codec) Check(err error) {
	if err != nil {
		c.Require(false, err.Error())
	}
}

// writable stops a writing c, unless ok, so that nothing is stored that would not open.
func (c *Codec) writable(ok bool, fault string) {
	if !ok && !c.reading {
		c.Fail(errors.New(fault))
	}
}

// Uint is a whole number from 0 to what T holds.
func Uint[T ~uint8 | ~int32 | ~uint32 | ~int | ~int64 | ~uint64](c *Codec, v *T) {
	if !c.reading {
		c.writable(*v >= 0, "a number is negative")
		c.data = binary.AppendUvarint(c.data, uint64(*v))
		return
	}
	n, size := binary.Uvarint(c.data)
	c.data = c.data[max(size, 0):]
	c.Require(size > 0 && T(n) >= 0 && uint64(T(n)) == n, "a number is cut short or out of range")
	if !c.OK() {
		n = 0
	}
	*v = T(n)
}

// Counts is numbers that are counted up, and so must be far from overflow.
func Counts[T ~int | ~int64 | ~uint64](c *Codec, values ...*T) {
	for _, v := range values {
		Uint(c, v)
		ok := uint64(*v) < 1<<62
		c.writable(ok, "a count is out of range")
		c.Require(ok, "a count is out of range")
	}
}

// Each is a list of n items. It calls item for each until there is an error, and when reading
// takes n from the data. Items must be appended as they come, so that a false n costs nothing.
func (c *Codec) Each(n int, item func(i int)) {
	Uint(c, &n)
	for i := 0; i < n && c.OK(); i++ {
		item(i)
	}
}

// Bools is flags, a byte each.
func (c *Codec) Bools(values ...*bool) {
	for _, v := range values {
		var n uint8
		if *v {
			n = 1
		}
		Uint(c, &n)
		c.Require(n <= 1, "a flag is neither set nor clear")
		*v = n == 1
	}
}

// Bytes is a length and so many bytes. When read, they are part of the data.
func (c *Codec) Bytes(v *[]byte) {
	n := len(*v)
	Uint(c, &n)
	if !c.reading {
		c.data = append(c.data, *v...)
		return
	}
	c.Require(n <= len(c.data), "it is cut short")
	if c.OK() {
		*v, c.data = c.data[:n:n], c.data[n:]
	}
}

// String is a length and so many bytes.
func String[T ~string](c *Codec, v *T) {
	text := []byte(*v)
	c.Bytes(&text)
	if c.Reading() && string(text) != string(*v) {
		*v = T(text)
	}
}

// Prices is prices that are not negative.
func (c *Codec) Prices(values ...*price.Price) {
	for _, v := range values {
		units := v.Units()
		Uint(c, &units)
		*v = price.FromUnits(units)
	}
}

// Time is an instant that [calendar.Check] allows, or the zero time.
func (c *Codec) Time(v *time.Time) {
	var unixNano int64
	if !v.IsZero() {
		c.writable(calendar.Check(*v) == nil, "a time is out of range")
		unixNano = v.UnixNano()
	}
	Uint(c, &unixNano)
	if !c.reading {
		return
	}
	*v = time.Time{}
	if unixNano != 0 {
		*v = nanos.Time(unixNano)
		c.Check(calendar.Check(*v))
	}
}

type text interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}

// Text is values in their text form.
func (c *Codec) Text(values ...text) {
	for _, v := range values {
		c.marshalled(v.MarshalText, v.UnmarshalText)
	}
}

// JSON is a value in its JSON form, for what is rare and has many fields.
func JSON[T any](c *Codec, v *T) {
	c.marshalled(func() ([]byte, error) { return json.Marshal(v) }, func(data []byte) error { return json.Unmarshal(data, v) })
}

func (c *Codec) marshalled(marshal func() ([]byte, error), unmarshal func([]byte) error) {
	var data []byte
	if !c.reading {
		var err error
		data, err = marshal()
		c.Fail(err)
	}
	c.Bytes(&data)
	if c.Reading() {
		c.Check(unmarshal(data))
	}
}

// List is a slice, with item to write or read each of its items.
func List[T any](c *Codec, list *[]T, item func(*T)) {
	c.Each(len(*list), func(i int) {
		if c.reading {
			*list = append(*list, *new(T))
			i = len(*list) - 1
		}
		item(&(*list)[i])
	})
}

// Optional is a value that may be absent.
func Optional[T any](c *Codec, v **T, value func(*T)) {
	present := *v != nil
	c.Bools(&present)
	if present && c.Reading() {
		*v = new(T)
	}
	if present && c.OK() {
		value(*v)
	}
}
