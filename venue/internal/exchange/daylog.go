package exchange

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

// keptDays is for how long a day's log is kept.
const keptDays = 31

// dayLog writes each day's events to a file of its own, for "hicert audit". Trading does not depend on it, so
// a failure is reported to whoever asks for the log.
type dayLog struct {
	dir    string
	date   calendar.Date
	file   *os.File
	size   int64
	muted  bool // while the writer is told what the file has already
	writer *audit.Writer
	last   time.Time
	err    error
}

func (l *dayLog) path(date calendar.Date, instruments bool) string {
	if instruments {
		return filepath.Join(l.dir, "days", date.String()+"-instruments.csv")
	}
	return filepath.Join(l.dir, "days", date.String()+"-log.csv")
}

// Write is what the audit's writer writes to.
func (l *dayLog) Write(p []byte) (int, error) {
	if l.muted {
		return len(p), nil
	}
	n, err := l.file.Write(p)
	l.size += int64(n)
	return n, err
}

func (l *dayLog) startDay(s *state) {
	l.begin(s, 0, s.Date.At(0))
	files, _ := filepath.Glob(filepath.Join(l.dir, "days", "????-??-??-*.csv")) // the pattern is sound
	for _, file := range files {
		if filepath.Base(file) < s.Date.AddDays(-keptDays).String() {
			_ = os.Remove(file) // tomorrow tries again
		}
	}
}

// begin goes on from a size that a checkpoint has noted. If the file lacks that much, or there is none, the
// log starts from the state as of at.
func (l *dayLog) begin(s *state, size int64, at time.Time) {
	_ = l.close() // that day is over, and its download will show what it has
	*l = dayLog{dir: l.dir, date: s.Date, last: at}
	path := l.path(s.Date, false)
	if info, err := os.Stat(path); err != nil || info.Size() < size {
		size = 0
	}
	l.err = os.MkdirAll(filepath.Dir(path), 0o700)
	if l.err == nil {
		l.file, l.err = os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	}
	if l.err != nil {
		return
	}
	l.size, l.muted, l.writer = size, size > 0, audit.NewWriter(l)
	l.err = l.file.Truncate(size)
	for _, e := range s.opening(l.muted) {
		e.Time = at
		l.writer.Receive(e)
	}
	l.flush()
	l.muted = false
}

// opening returns events that lead from nothing to the state, as far as an audit needs it.
func (s *state) opening(delistedToo bool) (events []book.Event) {
	for _, isin := range slices.SortedFunc(maps.Keys(s.Instruments), trading.ISIN.Compare) {
		in := s.Instruments[isin]
		if in.Phase == calendar.Delisted && !delistedToo {
			continue
		}
		terms, _ := json.Marshal(in.Terms) // it came from JSON
		events = append(events, book.Event{ISIN: isin, Kind: book.Listed, Phase: in.Phase, Terms: book.Published(terms)})
		if in.Conditions != (trading.Conditions{}) {
			events = append(events, book.Event{ISIN: isin, Kind: book.StressChanged, Conditions: in.Conditions},
				book.Event{ISIN: isin, Kind: book.ExemptionChanged, Conditions: in.Conditions})
		}
		if !in.Quote.Bid.IsZero() {
			events = append(events, book.Event{ISIN: isin, Kind: book.Quoted, Member: in.Terms.Instrument.Specialist, Quote: in.Quote})
		}
	}
	for _, o := range s.live {
		if open := o.Order; o.ID != 0 {
			open.Quantity = o.Open
			events = append(events, book.Event{ISIN: o.ISIN, Kind: book.Accepted, Member: o.Member, Order: open})
		}
	}
	return events
}

func (l *dayLog) write(e *book.Event) {
	if l.writer != nil {
		l.writer.Receive(*e)
		l.last = e.Time
	}
}

func (l *dayLog) flush() {
	if l.writer != nil {
		l.err = cmp.Or(l.err, l.writer.Flush())
	}
}

func (l *dayLog) writeInstruments() error {
	var file bytes.Buffer
	return cmp.Or(l.writer.WriteInstruments(&file), replaceFile(l.path(l.date, true), file.Bytes()))
}

// open returns a day's file as it is now. Today's log gets a row that says how far it goes.
func (l *dayLog) open(date calendar.Date, instruments bool, now time.Time) (io.ReadCloser, error) {
	if date != l.date || l.writer == nil && l.err == nil {
		return os.Open(l.path(date, instruments))
	}
	if l.err == nil && !instruments && calendar.DateOf(now) == date {
		if l.last.After(now) {
			now = l.last
		}
		l.writer.End(now)
	}
	l.flush()
	if l.err != nil {
		return nil, l.err
	}
	if instruments {
		if err := l.writeInstruments(); err != nil {
			return nil, err
		}
		return os.Open(l.path(date, true))
	}
	file, err := os.Open(l.path(date, false))
	return struct {
		io.Reader
		io.Closer
	}{io.LimitReader(file, l.size), file}, err
}

func (l *dayLog) close() error {
	if l.writer == nil {
		return nil
	}
	l.flush()
	err := errors.Join(l.err, l.writeInstruments(), l.file.Close())
	l.writer = nil
	return err
}
