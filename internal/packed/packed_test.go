package packed_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/filled"
	"github.com/hicert-go/hicert/internal/packed"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
)

func TestEveryFieldOfAnEventIsPacked(t *testing.T) {
	want := filled.Value[book.Event]()
	data := packed.Event(nil, &want)
	for size := range len(data) + 1 {
		var got book.Event
		r := packed.Reader{Data: data[:size]}
		r.Event(&got)
		if whole := size == len(data); r.OK() != whole || whole && got != want {
			t.Fatalf("%d of %d bytes: got %#v, want %#v", size, len(data), got, want)
		}
	}
}

func TestEveryPriceIsPacked(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale := rapid.SampledFrom([]int64{1, 10_000, 1_000_000}).Draw(t, "scale")
		want := price.FromUnits(rapid.Int64().Draw(t, "units") / scale * scale)
		r := packed.Reader{Data: packed.Price(nil, want)}
		if got := r.Price(); got != want || !r.OK() || len(r.Data) > 0 {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}
