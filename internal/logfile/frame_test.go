package logfile

import (
	"bytes"
	"slices"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
)

func TestStuffingByHand(t *testing.T) {
	run := bytes.Repeat([]byte{7}, 254)
	for _, c := range []struct{ data, body []byte }{
		{nil, []byte{1}},
		{[]byte{0}, []byte{1, 1}},
		{[]byte{5, 6, 0, 9}, []byte{3, 5, 6, 2, 9}},
		{[]byte{5, 0, 0}, []byte{2, 5, 1, 1}},
		{run[:253], slices.Concat([]byte{254}, run[:253])},
		{run, slices.Concat([]byte{255}, run, []byte{1})},
		{slices.Concat(run, []byte{0}), slices.Concat([]byte{255}, run, []byte{1, 1})},
	} {
		if got := stuff(nil, c.data); !bytes.Equal(got, c.body) {
			t.Errorf("%v gives %v, want %v", c.data, got, c.body)
		}
	}
	for _, body := range [][]byte{{0}, {3, 5}, {2, 5, 0}} {
		if data, ok := unstuff(nil, body); ok {
			t.Errorf("%v is read as %v", body, data)
		}
	}
}

func TestStuffingLeavesNoZeroAndLosesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Random bytes would hardly ever make a run of about the longest length.
		lengths := rapid.OneOf(rapid.IntRange(0, 3), rapid.IntRange(252, 256), rapid.IntRange(506, 510))
		var runs [][]byte
		for _, n := range rapid.SliceOf(lengths).Draw(t, "runs") {
			runs = append(runs, bytes.Repeat([]byte{rapid.ByteMin(1).Draw(t, "byte")}, n))
		}
		data := append(bytes.Join(runs, []byte{0}), rapid.SliceOf(rapid.Byte()).Draw(t, "rest")...)
		body := stuff(nil, data)
		back, ok := unstuff(nil, body)
		if !ok || !bytes.Equal(back, data) || bytes.Contains(body, []byte{0}) || len(body) > len(data)+len(data)/254+1 {
			t.Fatalf("%v gives %v, and then %v", data, body, back)
		}
	})
}
