package outbox_test

import (
	"testing"

	"github.com/hicert-go/hicert/internal/outbox"
)

func TestOrderIsKeptAndRoomGivenBack(t *testing.T) {
	for _, backlog := range []int{1, 100_000} {
		var box outbox.Outbox[int]
		const total = 200_000
		for sent, taken := 0, 0; taken < total; taken++ {
			for ; sent < min(taken+backlog, total); sent++ {
				*outbox.Append(&box.Events) = sent
			}
			if got := *box.Next(); got != taken {
				t.Fatalf("got event %d, want %d", got, taken)
			}
		}
		if box.Next() != nil || cap(box.Events) > 10_000 {
			t.Errorf("backlog %d: an empty outbox has room for %d events", backlog, cap(box.Events))
		}
	}
}
