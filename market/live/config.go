package live

import (
	"cmp"
	"log/slog"
	"time"

	"github.com/hicert-go/hicert/internal/faults"
)

// Config says how far a market trusts its engine's clock, and how it comes back from an outage.
// The zero value suits a venue on [calendar.SystemClock].
//
// When the clock steps by more than 100 ms, the market goes on by the machine's monotonic time. If
// the step is over within Settle, only OnStep hears of it. One that stays is followed, up to a bound.
// Beyond that the market refuses commands with [ErrClock].
type Config struct {
	// MaxAhead is the largest step forward that is followed, by default 7 days. The market jumps
	// once no RFE is open, or else after a second Settle. It books the jump as a [market.Outage],
	// so the Specialist does not owe the time, and misses no RFE.
	MaxAhead time.Duration
	// MaxBack is the largest step back that is followed, by default an hour. The market's time
	// never goes back: it runs at half speed, while no RFE is open, until the clock has caught up.
	MaxBack time.Duration
	// Settle is how long a step must stay before it counts, by default 10 seconds.
	Settle time.Duration
	// OnStep is told of every step and of what came of it. By default it logs a warning with
	// [slog]. The calls come in order on another goroutine, so it may call the market. The first
	// may come before [StartWith] returns, and the last after [Market.Close].
	OnStep func(Step)
	// Believe takes every reading of the clock as it is, for a test that moves its own clock.
	Believe bool

	// Outage books the time that the engine was down, from its last record until the start, as a
	// [market.Outage].
	Outage bool
	// DropQuotes removes the quotes in each outage that the market books by itself: at the start,
	// for a jump, and after [ErrClock].
	DropQuotes bool
}

func (c Config) check() error {
	if min(c.MaxAhead, c.MaxBack, c.Settle) < 0 {
		return faults.Invalid("live market", "MaxAhead, MaxBack and Settle must not be negative")
	}
	return nil
}

func (c Config) withDefaults() Config {
	c.MaxAhead = cmp.Or(c.MaxAhead, 7*24*time.Hour)
	c.MaxBack = cmp.Or(c.MaxBack, time.Hour)
	c.Settle = cmp.Or(c.Settle, 10*time.Second)
	if c.OnStep == nil {
		c.OnStep = logStep
	}
	return c
}

// Step is news of a clock that does not keep to real time.
type Step struct {
	Kind StepKind `json:"kind"`
	// Clock is what the engine's clock showed, and Market what the market's time was.
	Clock  time.Time `json:"clock"`
	Market time.Time `json:"market"`
}

// StepKind says what has become of a step.
type StepKind string

// The kinds of news.
const (
	StepSeen     StepKind = "seen"     // the clock has stepped, and the market waits to see if that stays
	StepOver     StepKind = "over"     // the clock is back where it was expected
	StepFollowed StepKind = "followed" // the step has stayed or was accepted, and the market follows it
	StepRefused  StepKind = "refused"  // the step is beyond a bound: see [ErrClock]
	StepStill    StepKind = "still"    // the clock stands still, and so does the market while no RFE is open
)

func logStep(s Step) {
	slog.Warn("hicert: a step of the clock", "kind", s.Kind, "clock", s.Clock, "market", s.Market)
}
