package journal

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/history"
	"github.com/hicert-go/hicert/internal/host"
	"github.com/hicert-go/hicert/internal/logfile"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/market"
)

// ErrDiverged is the error of a replay that does not give what the journal acknowledged. The file is
// sound: it is the program that differs, in the library or in a rule of the host's own.
var ErrDiverged = errors.New("the replay differs from what was acknowledged")

// Recovery says what was found in a journal.
type Recovery struct {
	// Created says that [Open] found no journal, or an empty file, and started a new market.
	Created bool `json:"created"`
	// Records counts the records replayed.
	Records int64 `json:"records"`
	// Torn is the size in bytes of an unfinished last write, which is left out.
	Torn int64 `json:"torn"`
}

// Replay plays a journal, and returns the market as of its last record, to go on with on clock.
// It calls each, unless that is nil, with every event. The rules must be those that the journal
// was made under. Each record is played as the release that wrote it did, and the market goes on
// with every correction since.
func Replay(r io.Reader, clock calendar.Clock, each func(book.Event), options ...market.Option) (*market.Market, Recovery, error) {
	if nils.Is(r) {
		return nil, Recovery{}, faults.Invalid("journal", "it needs a reader")
	}
	p, err := replay(r, clock, each, options)
	if err != nil {
		return nil, Recovery{}, err
	}
	if err := p.goOn(p.market.Apply, clock); err != nil {
		return nil, Recovery{}, err
	}
	return p.market, p.recovery, nil
}

// player replays a journal, on a clock that shows each record's time.
type player struct {
	file     *logfile.Reader
	market   *market.Market
	controls host.Market
	history  *history.Log
	clock    calendar.ManualClock
	quote    market.Quote // the record under way, if it is one
	each     func(book.Event)
	options  []market.Option
	recovery Recovery
	head     int64 // its size
}

func replay(r io.Reader, clock calendar.Clock, each func(book.Event), options []market.Option) (*player, error) {
	if nanos.IsNil(clock) {
		return nil, faults.Invalid("clock", "it is nil")
	}
	p := &player{each: each, options: options}
	if err := p.restore(r); err != nil {
		return nil, fmt.Errorf("journal: %w", err)
	}
	p.drain()
	for entry := new(logfile.Entry); ; p.recovery.Records++ {
		err := p.file.NextStored(entry)
		if err == nil {
			err = p.play(entry)
		}
		switch {
		case err == nil:
		case errors.Is(err, logfile.ErrEnd):
			p.recovery.Torn = int64(len(p.file.Torn()))
			return p, nil
		default:
			return nil, fmt.Errorf("journal: record %d, at byte %d: %w", p.recovery.Records+1, p.file.At, err)
		}
	}
}

func (p *player) restore(r io.Reader) (err error) {
	p.file, err = logfile.NewReader(r)
	if err != nil {
		return err
	}
	p.market, err = market.Restore(p.file.Snapshot, &p.clock, append(slices.Clip(p.options), market.WithRevision(1))...)
	if err != nil {
		return err
	}
	p.clock.Set(p.market.Now())
	p.head = p.file.Sound()
	p.controls = host.Of(p.market)
	stored := &history.Log{Keep: p.controls.Retention()}
	for _, part := range p.file.History {
		if !stored.Load(part) {
			return fmt.Errorf("%w: an event that is kept for readers is impossible", market.ErrDamaged)
		}
	}
	p.file.Snapshot, p.file.History = nil, nil
	p.history = p.controls.History(stored)
	p.history.Digest() // starts the digest anew, since the first record's covers only what follows the snapshot
	return nil
}

// play carries out a record. Its events are given out once the digest has shown them to be right.
func (p *player) play(entry *logfile.Entry) error {
	answer, err := p.apply(entry)
	if err != nil {
		return err
	}
	replayed := digest(p.history, answer)
	switch {
	case errors.Is(answer, market.ErrVersion):
		return answer
	case entry.Old && answer != nil:
		return fmt.Errorf("%w: %w: its command is refused: %s", market.ErrDamaged, ErrDiverged, answer.Error())
	case entry.Old || replayed == entry.Digest:
		p.drain()
		return nil
	}
	if !entry.Old {
		_ = entry.UnmarshalBinary(entry.Stored) // for the error's text; it has been read once, so it cannot fail
	}
	if answer != nil {
		return fmt.Errorf("%w: %.300s is refused: %s", ErrDiverged, entry.Record, answer.Error())
	}
	return fmt.Errorf("%w: %.300s gives other events", ErrDiverged, entry.Record)
}

func (p *player) apply(entry *logfile.Entry) (answer, err error) {
	if !entry.Old {
		// Most records are quotes, and they have a shorter way.
		if at := p.controls.StoredQuote(entry.Stored, &p.quote); at != 0 {
			if err := p.goTo(time.Unix(0, at), true); err != nil {
				return nil, err
			}
			return p.market.Apply(p.quote), nil
		}
		if err := entry.UnmarshalBinary(entry.Stored); err != nil {
			return nil, err
		}
	}
	// An outage changes what the overdue timers do, so they are left for it to fire.
	_, outage := entry.Command.(market.Outage)
	if err := p.goTo(entry.Time, !outage); err != nil {
		return nil, err
	}
	return p.market.Apply(entry.Command), nil
}

// goTo sets the clock. It fires the timers in steps, since those of a long pause could not all be held at once.
func (p *player) goTo(t time.Time, fire bool) error {
	notBefore := p.clock.UnixNano()
	p.clock.Set(t)
	if p.clock.UnixNano() < notBefore {
		return fmt.Errorf("%w: its time is impossible", market.ErrDamaged)
	}
	p.controls.ReadClock()
	for fire && p.controls.Step() {
		p.drain()
	}
	return nil
}

func (p *player) drain() {
	if p.each == nil {
		p.controls.Discard()
		return
	}
	for e := p.controls.Next(); e != nil; e = p.controls.Next() {
		p.each(*e)
	}
}

// goOn brings the market to the revision that the host's options ask for, at the time of the last
// record, and then puts it on the host's clock.
func (p *player) goOn(apply func(market.Command) error, clock calendar.Clock) error {
	asked, err := market.New(&p.clock, p.options...)
	if err == nil && asked.Revision() > p.market.Revision() {
		err = apply(market.Upgrade{Revision: asked.Revision()})
	}
	p.controls.SwapClock(clock)
	return err
}
