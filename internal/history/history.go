// Package history keeps a market's latest events, packed to a tenth of their size. A journal takes
// its digests from it, and readers share it.
package history

import (
	"encoding/binary"
	"slices"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/packed"
	"github.com/hicert-go/hicert/internal/wire"
)

// Events go into chunks, which start small and grow to fullChunk bytes. Bytes that have been written
// never change, so a Span can be read by one goroutine while another adds to the log.
const (
	firstChunk = 2 << 10
	fullChunk  = 64 << 10
	usualEvent = 512 // a longer one makes its chunk grow
)

// Log is the latest events, in order. The zero value keeps only those of its last chunk.
type Log struct {
	// Keep is the least number of events that are kept.
	Keep int

	full  []chunk
	open  chunk
	count int // of the events in full
	last  uint64

	digest uint32

	// Once Fresh has been called, it has yet to return fresh, and the open chunk from taken on.
	followed bool
	fresh    Span
	taken    chunk
}

type chunk struct {
	data   []byte
	events int
	after  uint64 // the Seq of the event before its first
}

// Start empties the log, to go on after event seq.
func (l *Log) Start(seq uint64) { *l = Log{Keep: l.Keep, last: seq, open: chunk{after: seq}} }

// Last returns the Seq of the latest event.
func (l *Log) Last() uint64 { return l.last }

// Add appends an event.
func (l *Log) Add(e *book.Event) {
	if cap(l.open.data)-len(l.open.data) < usualEvent {
		l.seal()
	}
	start := len(l.open.data)
	l.open.data = packed.Event(l.open.data, e)
	l.open.events++
	l.last, l.digest = e.Seq, wire.Extend(l.digest, l.open.data[start:])
}

// seal starts a new chunk, and lets go of those that are no longer owed.
func (l *Log) seal() {
	if l.followed {
		l.takeOpen()
	}
	if l.open.events > 0 {
		l.full, l.count = append(l.full, l.open), l.count+l.open.events
	}
	for len(l.full) > 0 && l.count-l.full[0].events >= l.Keep {
		l.count -= l.full[0].events
		l.full[0] = chunk{}
		l.full = l.full[1:]
	}
	size := min(max(2*cap(l.open.data), firstChunk), fullChunk)
	l.open, l.taken = chunk{data: make([]byte, 0, size), after: l.last}, chunk{}
}

// Digest returns the checksum of the events that have been added since the last call.
func (l *Log) Digest() uint32 {
	digest := l.digest
	l.digest = 0
	return digest
}

// Fresh appends to span the events that have been added since the last call. The first call only
// starts that.
func (l *Log) Fresh(span *Span) {
	if !l.followed {
		l.followed, l.taken = true, l.open
	}
	l.takeOpen()
	span.Append(&l.fresh)
	clear(l.fresh.parts)
	l.fresh = Span{parts: l.fresh.parts[:0]}
}

// Unfollow undoes the first call of Fresh.
func (l *Log) Unfollow() { l.followed, l.fresh = false, Span{} }

func (l *Log) takeOpen() {
	l.fresh.add(l.open.data[len(l.taken.data):], l.open.events-l.taken.events)
	l.taken = l.open
}

// Oldest returns the lowest Seq that After takes.
func (l *Log) Oldest() uint64 {
	if len(l.full) > 0 {
		return l.full[0].after
	}
	return l.open.after
}

// After returns the events that follow event seq, and false unless the log has them all.
func (l *Log) After(seq uint64) (span Span, ok bool) {
	if seq < l.Oldest() || seq > l.last {
		return Span{}, false
	}
	chunks := append(slices.Clip(l.full), l.open)
	for len(chunks) > 1 && chunks[1].after <= seq {
		chunks = chunks[1:]
	}
	for _, c := range chunks {
		span.add(c.data, c.events)
	}
	for span.Len() > 0 && span.nextSeq() <= seq {
		span.Next(new(book.Event))
	}
	return span, true
}

// Load adds the events in a part of a [Span], and reports whether they are sound and follow the last.
func (l *Log) Load(part []byte) bool {
	for r := (packed.Reader{Data: part}); len(r.Data) > 0; {
		var e book.Event
		r.Event(&e)
		if l.open.events == 0 && e.Seq > 0 {
			l.Start(e.Seq - 1)
		}
		if !r.OK() || e.Seq != l.last+1 {
			return false
		}
		l.Add(&e)
	}
	return true
}

// Span is a queue of events that share a log's memory. The zero value is empty.
type Span struct {
	parts  [][]byte
	events int
}

// Len returns how many events it holds.
func (s *Span) Len() int { return s.events }

// Parts returns its bytes, for [Log.Load].
func (s *Span) Parts() [][]byte { return s.parts }

func (s *Span) add(part []byte, events int) {
	s.events += events
	if len(part) == 0 {
		return
	}
	if n := len(s.parts); n > 0 {
		if last := s.parts[n-1]; cap(last) > len(last) && &last[:len(last)+1][len(last)] == &part[0] {
			s.parts[n-1] = last[:len(last)+len(part)]
			return
		}
	}
	s.parts = append(s.parts, part)
}

// Append adds the events of another span.
func (s *Span) Append(other *Span) {
	for _, part := range other.parts {
		s.add(part, 0)
	}
	s.events += other.events
}

func (s *Span) nextSeq() uint64 {
	seq, _ := binary.Uvarint(s.parts[0])
	return seq
}

// Next takes the oldest event, into one that is zero. The span must not be empty.
func (s *Span) Next(e *book.Event) {
	r := packed.Reader{Data: s.parts[0]}
	r.Event(e)
	s.parts[0] = r.Data
	s.events--
	if len(r.Data) == 0 {
		s.parts[0] = nil
		s.parts = s.parts[1:]
	}
}

// Truncate keeps only the oldest n events.
func (s *Span) Truncate(n int) { s.events = min(s.events, max(n, 0)) }
