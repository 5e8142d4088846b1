package calendar

import "time"

// SystemClock is the [Clock] of the machine.
type SystemClock struct{}

// Now returns [time.Now].
func (SystemClock) Now() time.Time { return time.Now() }
