package otr

import (
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// ErrThrottled is the reason for refusing a transaction beyond a [Throttle]'s capacity.
const ErrThrottled trading.Reason = "throttled"

// Throttle holds a sender to so many transactions in any one second. A transaction gives up its
// place exactly a second later, and a clock that steps back is taken to stand still.
//
// Its fields are its whole state, so it can be stored. To copy one that is in use, clone Recent.
type Throttle struct {
	// TPS is the capacity, and may change at any time. With none above zero there is no limit.
	TPS int `json:"tps,omitzero"`
	// Recent is the times of the latest transactions, oldest first: at most twice TPS of them.
	Recent []time.Time `json:"recent,omitempty"`
}

// Check refuses, with [ErrThrottled], a transaction at now for which there is no room. It changes
// nothing, so that one which is then refused for another reason need not be counted.
func (t *Throttle) Check(now time.Time) error {
	if t.TPS < 1 || len(t.Recent) < t.TPS {
		return nil
	}
	age := t.steady(now).Sub(t.Recent[len(t.Recent)-t.TPS])
	if age >= time.Second {
		return nil
	}
	detail := fmt.Sprintf("the capacity of %d TPS is used up for another %s", t.TPS, time.Second-age)
	return faults.Refuse(ErrThrottled, detail, "Trading Guide §9")
}

// Count records a transaction at now, whether or not there was room for it.
func (t *Throttle) Count(now time.Time) {
	if t.TPS < 1 {
		return
	}
	now = t.steady(now)
	// Dropping half at a time costs O(1) a call, and keeps the same array.
	if half := len(t.Recent) / 2; half >= t.TPS || half > 0 && now.Sub(t.Recent[half]) >= time.Second {
		t.Recent = slices.Delete(t.Recent, 0, half)
	}
	t.Recent = append(t.Recent, now)
}

func (t *Throttle) steady(now time.Time) time.Time {
	if n := len(t.Recent); n > 0 && now.Before(t.Recent[n-1]) {
		return t.Recent[n-1]
	}
	return now
}
