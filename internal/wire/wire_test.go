package wire_test

import (
	"encoding/binary"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/price"
)

var format = wire.Format{Name: "sample", Magic: "TEST", Version: 1}

type sample struct {
	Small  uint8
	Count  int64
	Flag   bool
	Name   string
	Price  price.Price
	At, No time.Time
	Date   calendar.Date
	List   []int
}

func (s *sample) code(c *wire.Codec) {
	wire.Uint(c, &s.Small)
	wire.Counts(c, &s.Count)
	c.Bools(&s.Flag)
	wire.String(c, &s.Name)
	c.Prices(&s.Price)
	c.Time(&s.At)
	c.Time(&s.No)
	c.Text(&s.Date)
	wire.JSON(c, &s.List)
}

// fields is a sample's body, field by field.
func fields() []string {
	return []string{"\xff\x01", "\xac\x02", "\x01", "\x02ab", "\x05", uvarint(1 << 60), "\x00", "\x0a2026-03-02", "\x05[1,2]"}
}

func uvarint(n uint64) string { return string(binary.AppendUvarint(nil, n)) }

func sealed(fields ...string) []byte {
	data := []byte("TEST\x01")
	for _, f := range fields {
		data = append(data, f...)
	}
	return binary.LittleEndian.AppendUint32(data, wire.Checksum(data))
}

func TestBothDirections(t *testing.T) {
	if got := wire.Checksum([]byte("123456789")); got != 0xe3069283 {
		t.Errorf("got %#x, want CRC-32C's check value", got)
	}
	want := sample{255, 300, true, "ab", price.FromUnits(5), time.Unix(0, 1<<60), time.Time{}, calendar.NewDate(2026, 3, 2), []int{1, 2}}
	if data, err := format.Write(want.code); err != nil || !slices.Equal(data, sealed(fields()...)) {
		t.Errorf("wrote %q, %v", data, err)
	}
	got := sample{Name: "stale", No: want.At}
	if err := format.Read(sealed(fields()...), got.code); err != nil || !cmp.Equal(got, want) {
		t.Errorf("read %+v, %v", got, err)
	}
}

func TestDamage(t *testing.T) {
	refused := func(data []byte, want error) {
		t.Helper()
		if err := format.Read(data, new(sample).code); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", data, err, want)
		}
	}
	for i := range sealed(fields()...) {
		data := sealed(fields()...)
		refused(data[:i], wire.ErrDamaged)
		if data[i]++; i == 4 {
			refused(data, wire.ErrVersion)
		} else {
			refused(data, wire.ErrDamaged)
		}
	}
	for i, bad := range []string{uvarint(256), uvarint(1 << 62), "\x02", "\x7f", uvarint(1 << 63), "\x01", "\xff\xff\xff\xff\xff\xff\xff\xff\xff\x7f", "\x01x", "\x05[1,2]!"} {
		refused(sealed(fields()[:i]...), wire.ErrDamaged)
		refused(sealed(slices.Replace(fields(), i, i+1, bad)...), wire.ErrDamaged)
	}
}

func TestAFalseCountEndsWithTheData(t *testing.T) {
	calls := 0
	err := format.Read(sealed(uvarint(1<<30), "\x01\x00"), func(c *wire.Codec) {
		c.Each(0, func(int) { calls++; c.Bools(new(bool)) })
		c.Fail(wire.ErrRules) // the first error stands
	})
	if calls != 3 || !errors.Is(err, wire.ErrDamaged) {
		t.Errorf("%d calls, %v", calls, err)
	}
}

func TestWhatWouldNotOpenIsNotWritten(t *testing.T) {
	for _, s := range []sample{{Count: -1}, {Count: 1 << 62}, {Price: price.FromUnits(-1)}, {At: time.Date(2600, 1, 1, 0, 0, 0, 0, time.UTC)}} {
		if data, err := format.Write(s.code); err == nil {
			t.Errorf("%+v was written as %q", s, data)
		}
	}
}
