package hicerttest

import (
	"time"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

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

// Play plays the script on an engine made at the script's midnight, and returns every step. For a
// nil engine it returns a single step, whose Err is a [trading.ErrInvalid] refusal.
func (s Script) Play(engine Engine) (steps []Step) {
	if err := checkEngine(engine); err != nil {
		return []Step{{Time: s.Day.At(0), Err: err, Display: new(Display)}}
	}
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
