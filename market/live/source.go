package live

import (
	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/history"
	"github.com/hicert-go/hicert/internal/host"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

// source is where the readers' events come from. The market's turn guards it.
type source struct {
	controls host.Market
	made     *history.Log // what the market has made
	log      *history.Log // what readers get: made, unless the engine is a host's wrapper
	copied   uint64       // the last event that a wrapper's log has from before the start
}

func newSource(engine Engine) source {
	controls := host.Of(engine)
	made := controls.History(nil)
	switch engine.(type) {
	case *market.Market, *journal.Journal:
		return source{controls: controls, made: made, log: made}
	}
	// A wrapper's Events may leave events out or change them, so what it gives has a log of its own.
	// That starts with the events from before the start, which nobody waits for, as the market made them.
	given := &history.Log{Keep: made.Keep}
	given.Start(made.Oldest())
	earlier, _ := made.After(made.Oldest())
	for earlier.Len() > 0 {
		var e book.Event
		earlier.Next(&e)
		given.Add(&e)
	}
	return source{controls: controls, made: made, log: given, copied: made.Last()}
}

// latest returns the Seq of the market's latest event.
func (s *source) latest() uint64 { return s.made.Last() }

// drain fires the timers that are due, and empties the outbox of an engine that is not a journal.
func (s *source) drain(engine Engine) {
	if _, plain := engine.(*market.Market); !plain {
		s.copyFrom(engine)
		return
	}
	s.controls.ReadClock()
	for s.controls.Step() {
		s.controls.Discard()
	}
	s.controls.Discard()
}

// copyFrom is a function of its own, so that only a wrapper pays for what its loop allocates.
func (s *source) copyFrom(engine Engine) {
	for e := range engine.Events() {
		if e.Seq == 0 || e.Seq > s.copied {
			s.log.AddForeign(&e)
		}
	}
}
