package hicerttest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// Config says how [TestEngine] tests. The zero value takes about a second.
type Config struct {
	// Seed picks the scripts: the nth is [RandomScript] of Seed + n.
	Seed uint64
	// Scripts is how many to play, 200 if zero, and Commands how long each is, 300 if zero.
	Scripts, Commands int
	// Omit, if it is set, says which commands to leave out, for an engine that lacks them.
	Omit func(market.Command) bool
}

// TestEngine plays random scripts on an engine as [Check] does, and returns the first [*Failure].
func TestEngine(newEngine NewEngine, config Config) error {
	if config.Scripts < 0 || config.Commands < 0 {
		return faults.Invalid("config", "Scripts and Commands cannot be negative")
	}
	played := 0
	for n := range cmp.Or(config.Scripts, 200) {
		script := RandomScript(config.Seed+uint64(n), cmp.Or(config.Commands, 300))
		if config.Omit != nil {
			script.Records = slices.DeleteFunc(script.Records, func(r market.Record) bool { return config.Omit(r.Command) })
		}
		if err := Check(newEngine, script); err != nil {
			return fmt.Errorf("# seed %d\n%w", config.Seed+uint64(n), err)
		}
		played += len(script.Records)
	}
	if played == 0 {
		return faults.Invalid("config", "Omit leaves no command to test")
	}
	return nil
}

// ErrDiffers is the error for an engine that breaks no invariant, but answers otherwise than the
// reference engine.
var ErrDiffers = errors.New("the engine differs from the reference")

// Check plays a script on an engine. It audits each step, and compares the events, the refusal
// and the display with the reference engine's. If anything is wrong, it returns a [*Failure].
func Check(newEngine NewEngine, script Script) error {
	if newEngine == nil {
		return faults.Invalid("engine", "it is nil")
	}
	if _, err := NewBook(script.Instrument, script.Day.At(0)); err != nil {
		return err
	}
	played, err := compare(newEngine, script)
	if err == nil {
		return nil
	}
	script.Records = script.Records[:played]
	failure := &Failure{script, err}
	failure.shrink(newEngine)
	return failure
}

// compare returns what is first wrong, and how many records that took.
func compare(newEngine NewEngine, script Script) (played int, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	start := script.Day.At(0)
	engine, err := newEngine(script.Instrument, start)
	if err != nil {
		return 0, err
	}
	reference, _ := NewReference(script.Instrument, start) // Check has tried the instrument
	auditor, _ := NewAuditor(script.Instrument, start)
	err = script.each(&played, func(at time.Time, command market.Command) error {
		got := play(engine, at, command)
		if err := auditor.Audit(got); err != nil {
			return err
		}
		return differ(play(reference, at, command), got)
	})
	return played, err
}

// each calls step for each move of the time and each command, and counts the records reached.
func (s Script) each(played *int, step func(time.Time, market.Command) error) error {
	var now time.Time
	for _, r := range s.Records {
		*played++
		if r.Time.After(now) {
			now = r.Time
			if err := step(now, nil); err != nil {
				return err
			}
		}
		if _, wait := r.Command.(market.Wait); !wait && r.Command != nil {
			if err := step(now, r.Command); err != nil {
				return err
			}
		}
	}
	return nil
}

// Play plays the script on an engine made at the script's midnight, and returns every step.
func (s Script) Play(engine Engine) (steps []Step) {
	_ = s.each(new(int), func(at time.Time, command market.Command) error {
		steps = append(steps, play(engine, at, command))
		return nil
	})
	return steps
}

func play(engine Engine, at time.Time, command market.Command) Step {
	step := Step{Time: at, Command: command}
	if command == nil {
		step.Events = engine.Advance(at)
	} else {
		step.Events, step.Err = engine.Apply(command)
	}
	step.Display = &Display{engine.Entries(trading.Buy), engine.Entries(trading.Sell)}
	return step
}

func differ(want, got Step) error {
	if errors.Is(got.Err, want.Err) && slices.Equal(essence(want.Events), essence(got.Events)) &&
		sameEntries(want.Display.Bids, got.Display.Bids) && sameEntries(want.Display.Asks, got.Display.Asks) {
		return nil
	}
	return fmt.Errorf("%w (-reference +engine):\n%s", ErrDiffers, gocmp.Diff(transcript(want), transcript(got)))
}

func transcript(step Step) (lines []string) {
	if reason := trading.Reason(""); errors.As(step.Err, &reason) {
		lines = append(lines, "rejected "+string(reason))
	} else if step.Err != nil {
		lines = append(lines, "an error with no reason: "+step.Err.Error())
	}
	for _, e := range essence(step.Events) {
		text := e.Summary()
		if e.Kind == book.Accepted || e.Kind == book.Modified {
			text = fmt.Sprintf("%s %s/%d", e.Kind, e.Order.Member, e.Order.ID)
		} else if e.Kind == book.Traded && (e.Trade.Buyer.Quote || e.Trade.Seller.Quote) {
			text += fmt.Sprintf(" members=%s,%s", e.Trade.Buyer.Member, e.Trade.Seller.Member)
		}
		lines = append(lines, e.Time.Format("15:04:05.999999999 ")+text)
	}
	return append(lines, fmt.Sprint("bids ", step.Display.Bids), fmt.Sprint("asks ", step.Display.Asks))
}
