package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/market"
)

// Recovery says what was found in a journal.
type Recovery struct {
	// Created says that [Open] found no journal, or an empty file, and started a new market.
	Created bool `json:"created"`
	// Records counts the records replayed.
	Records int64 `json:"records"`
	// Torn is the size in bytes of an unfinished last record, which is left out.
	Torn int64 `json:"torn"`
}

// Replay plays a journal, and returns the market as of its last record, to go on with on clock.
// It calls each, unless that is nil, with every event. The rules must be those that the journal
// was made under.
func Replay(r io.Reader, clock calendar.Clock, each func(book.Event), options ...market.Option) (*market.Market, Recovery, error) {
	if r == nil {
		return nil, Recovery{}, faults.Invalid("journal", "it needs a reader")
	}
	return replay(&frames{r: bufio.NewReader(r)}, clock, each, options)
}

// replayClock shows each record's time, and afterwards the host's.
type replayClock struct {
	recorded time.Time
	host     calendar.Clock
}

func (c *replayClock) Now() time.Time {
	if c.host != nil {
		return c.host.Now()
	}
	return c.recorded
}

func replay(f *frames, host calendar.Clock, each func(book.Event), options []market.Option) (*market.Market, Recovery, error) {
	if host == nil {
		return nil, Recovery{}, faults.Invalid("clock", "it is nil")
	}
	clock := new(replayClock)
	m, err := restore(f, clock, options)
	if err != nil {
		return nil, Recovery{}, fmt.Errorf("journal: %w", err)
	}
	drain := func() {
		for e := range m.Events() {
			if each != nil {
				each(e)
			}
		}
	}
	for records := int64(0); ; records++ {
		drain()
		at := f.sound
		record, err := f.record(m.Now())
		if errors.Is(err, errEnd) {
			clock.host = host
			return m, Recovery{Records: records, Torn: f.read - f.sound}, nil
		}
		if err == nil {
			clock.recorded = record.Time
			drain()
			if refusal := m.Apply(record.Command); refusal != nil {
				err = damaged("its command is refused: " + refusal.Error())
			}
		}
		if err != nil {
			return nil, Recovery{}, fmt.Errorf("journal: record %d, at byte %d: %w", records+1, at, err)
		}
	}
}

func restore(f *frames, clock calendar.Clock, options []market.Option) (*market.Market, error) {
	if err := f.start(); err != nil {
		return nil, err
	}
	snapshot, err := f.next()
	if errors.Is(err, errEnd) {
		return nil, damaged("it ends inside its snapshot")
	} else if err != nil {
		return nil, err
	}
	return market.Restore(snapshot, clock, options...)
}

func (f *frames) record(notBefore time.Time) (record market.Record, err error) {
	payload, err := f.next()
	if err != nil {
		return record, err
	}
	if err := record.UnmarshalJSON(payload); err != nil {
		return record, damaged(err.Error())
	}
	if calendar.Check(record.Time) != nil || record.Time.Before(notBefore) {
		return record, damaged("its time is impossible")
	}
	return record, nil
}
