package hicerttest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/market"
)

// Config says how [TestEngine] tests. The zero value takes about a second.
type Config struct {
	// Seed picks the random scripts: the nth is [RandomScript] of Seed + n.
	Seed uint64
	// Scripts is how many of them to play, 200 if zero, and Commands how long each is, 300 if zero.
	Scripts, Commands int
	// Omit, if it is set, says which commands to leave out, for an engine that lacks them.
	Omit func(market.Command) bool
	// Strict asks for every field that a lone book sets, and for its Breached events. Without it,
	// a field that the [Engine] does not owe passes if it is left zero.
	Strict bool
	// AllowChoices passes an engine that differs only with this library's choices, where the texts
	// are silent. Once such a difference has changed the book, the reference engine is no guide to
	// the rest of that script, which is then held only to the invariants that no choice bears on.
	AllowChoices bool
}

// TestEngine plays scripts on an engine as [Check] does, and returns the first [*Failure]. Fixed
// scripts come first, which try each cell of the Trading Guide's tables, and then random ones.
func TestEngine(newEngine NewEngine, config Config) error {
	if config.Scripts < 0 || config.Commands < 0 {
		return faults.Invalid("config", "Scripts and Commands cannot be negative")
	}
	played := 0
	check := func(name string, script Script) error {
		if config.Omit != nil {
			script.Records = slices.DeleteFunc(script.Records, func(r market.Record) bool { return config.Omit(r.Command) })
		}
		played += len(script.Records)
		err := config.Check(newEngine, script)
		if failure := (*Failure)(nil); errors.As(err, &failure) {
			return fmt.Errorf("# %s\n%w", name, err)
		}
		return err
	}
	for _, script := range tableScripts() {
		if err := check("the Trading Guide's tables", script); err != nil {
			return err
		}
	}
	for n := range uint64(cmp.Or(config.Scripts, 200)) {
		seed := config.Seed + n
		if err := check(fmt.Sprint("seed ", seed), RandomScript(seed, cmp.Or(config.Commands, 300))); err != nil {
			return err
		}
	}
	if played == 0 {
		return faults.Invalid("config", "Omit leaves no command to test")
	}
	return nil
}

// Check plays a script on an engine. It audits each step, and compares the events, the refusal
// and the display with the reference engine's. If anything is wrong, it returns a [*Failure].
func Check(newEngine NewEngine, script Script) error { return Config{}.Check(newEngine, script) }

// Check is the function [Check] under c's Strict and AllowChoices. It ignores the other fields.
func (c Config) Check(newEngine NewEngine, script Script) error {
	if newEngine == nil {
		return faults.Invalid("engine", "its constructor is nil")
	}
	if _, err := NewBook(script.Instrument, script.Day.At(0)); err != nil {
		return err
	}
	failure := c.try(newEngine, script)
	if failure == nil {
		return nil
	}
	failure.shrink(newEngine, c)
	return failure
}

// try returns what is first wrong, with the script cut off there, or nil.
func (c Config) try(newEngine NewEngine, script Script) *Failure {
	start := script.Day.At(0)
	plain, _ := NewReference(script.Instrument, start) // Check has tried the instrument
	auditor, _ := NewAuditor(script.Instrument, start)
	t := trial{config: c, reference: plain.(*reference), auditor: auditor}
	err := t.run(newEngine, script)
	if err == nil || errors.Is(err, errUndecided) {
		return nil
	}
	script.Records = script.Records[:t.played]
	return &Failure{Script: script, Err: err, Choice: t.choice}
}

// errUndecided ends a script of which no more can be judged, since the auditor has stopped at
// something that an allowed choice may explain.
var errUndecided = errors.New("the rest of the script cannot be judged")

// trial is one script under way.
type trial struct {
	config    Config
	reference *reference
	auditor   *Auditor
	numbering numbering

	played int    // how many records have been reached
	parted bool   // an allowed choice has taken the engine's book away from the reference's
	choice string // the choice behind the error that ended the trial, if there is one
}

func (t *trial) run(newEngine NewEngine, script Script) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	engine, err := newEngine(script.Instrument, script.Day.At(0))
	if err != nil {
		return err
	}
	if err := checkEngine(engine); err != nil {
		return err
	}
	return script.each(&t.played, func(at time.Time, command market.Command) error {
		return t.judge(play(engine, at, command))
	})
}

func (t *trial) judge(got Step) error {
	violation := t.auditor.Audit(got)
	if t.parted {
		if t.auditor.passedKeptRank || slices.ContainsFunc(builtIn, func(c *choice) bool { return c.mayBreak(violation) }) {
			return errUndecided
		}
		return violation
	}
	want := play(t.reference, got.Time, got.Command)
	err := cmp.Or(violation, differ(want, got))
	if err == nil {
		err = cmp.Or(t.numbering.follow(got.Events), compareFields(want, got, t.config.Strict), t.reference.checkFigures(got.Err))
	}
	if err == nil {
		return nil
	}
	excuse := t.choiceBehind(err, want, got)
	switch {
	case excuse == nil:
		return err
	case !t.config.AllowChoices:
		t.choice = excuse.text
		return err
	case violation != nil:
		return errUndecided
	}
	t.parted = !excuse.leavesBookAlone
	return nil
}
