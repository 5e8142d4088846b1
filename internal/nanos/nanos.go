// Package nanos converts between times and the Unix nanoseconds in which timers count.
package nanos

import (
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nils"
)

// Time returns an instant after 1970, in Rome.
func Time(unixNano int64) time.Time {
	const second = uint64(time.Second)
	return time.Unix(int64(uint64(unixNano)/second), int64(uint64(unixNano)%second)).In(calendar.Rome())
}

// Read returns what a clock shows, unless [calendar.Check] refuses that.
func Read(clock calendar.Clock) (int64, error) {
	t := clock.Now()
	return t.UnixNano(), calendar.Check(t)
}

// IsNil reports whether reading clock would panic for want of one. A nil manual clock can be read.
func IsNil(clock calendar.Clock) bool {
	_, manual := clock.(*calendar.ManualClock)
	return !manual && nils.Is(clock)
}
