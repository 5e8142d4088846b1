package hicerttest

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/internal/scenario"
	"github.com/hicert-go/hicert/market"
)

// Failure is the error for a script that an engine gets wrong.
type Failure struct {
	// Script is shrunk: it fails at its last command, and no single one can be left out.
	Script Script
	// Err is a [*Violation], [ErrDiffers] with the difference, or the engine's own error or panic.
	Err error
	// Choice is set if the engine differs only where the texts are silent. It says what this
	// library chose there. See [Config.AllowChoices].
	Choice string
}

// verdict says whether the engine's author has a rule to follow, or may disagree with us.
func (f *Failure) verdict() string {
	var violation *Violation
	switch {
	case f.Choice != "":
		return "a difference with a choice of this library: " + f.Choice
	case errors.Is(f.Err, errIncomplete):
		return "no breach of the texts, but less than Config.Strict asks for"
	case errors.As(f.Err, &violation) || errors.Is(f.Err, ErrDiffers):
		return "a breach of the texts"
	}
	return "the engine gives no answer to judge"
}

// Error prints the cause as comments, and then the script with the right answers, as a scenario.
func (f *Failure) Error() string {
	var s strings.Builder
	s.WriteString("# the engine fails this scenario:\n# " + f.verdict() + "\n")
	for line := range strings.Lines(strings.TrimSpace(fmt.Sprint(f.Err)) + "\n") {
		s.WriteString("# " + line)
	}
	var answered strings.Builder
	if text := f.Script.String(); scenario.Run("script", strings.NewReader(text), &answered) != nil {
		return s.String() + text
	}
	return s.String() + answered.String()
}

// Unwrap returns the cause.
func (f *Failure) Unwrap() error { return f.Err }

// shrink leaves out ever smaller runs of commands, for as long as what remains still fails with the
// same verdict.
func (f *Failure) shrink(newEngine NewEngine, config Config) {
	stillFails := func(smaller Script) bool {
		next := config.try(newEngine, smaller)
		if next == nil || next.verdict() != f.verdict() {
			return false
		}
		*f = *next
		return true
	}
	for size := max(len(f.Script.Records)/2, 1); size > 0; {
		before := len(f.Script.Records)
		for i := 0; i < len(f.Script.Records); {
			smaller := f.Script
			smaller.Records = slices.Delete(slices.Clone(smaller.Records), i, min(i+size, len(smaller.Records)))
			if !stillFails(smaller) && !stillFails(smaller.renumbered()) {
				i += size
			}
		}
		if size > 1 || len(f.Script.Records) == before {
			size /= 2
		}
	}
}

// renumbered makes each validation name the latest RFE, since leaving one out changes the numbers.
func (s Script) renumbered() Script {
	engine, _ := NewReference(s.Instrument, s.Day.At(0)) // Check has tried the instrument
	s.Records = slices.Clone(s.Records)
	for i, r := range s.Records {
		engine.Advance(r.Time)
		switch c := r.Command.(type) {
		case market.Validate:
			c.RFE = engine.(*reference).request.Number
			s.Records[i].Command = c
		case market.ValidateWith:
			c.RFE = engine.(*reference).request.Number
			s.Records[i].Command = c
		}
		_, _ = engine.Apply(s.Records[i].Command)
	}
	return s
}
