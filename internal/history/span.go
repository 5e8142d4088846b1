package history

import (
	"encoding/binary"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/packed"
)

// Span is a queue of events that share a log's memory. The zero value is empty. To read one twice,
// append it to another: a copy would share its place.
type Span struct {
	parts  []part
	events int
}

// part is some packed events, or one that could not be packed.
type part struct {
	data  []byte
	whole *book.Event
}

// Len returns how many events it holds.
func (s *Span) Len() int { return s.events }

// Parts returns its bytes, for [Log.Load].
func (s *Span) Parts() [][]byte {
	parts := make([][]byte, len(s.parts))
	for i, p := range s.parts {
		parts[i] = p.data
	}
	return parts
}

func (s *Span) add(p part, events int) {
	s.events += events
	switch n := len(s.parts); {
	case len(p.data) == 0 && p.whole == nil:
	case n > 0 && adjoins(s.parts[n-1].data, p.data):
		last := &s.parts[n-1]
		last.data = last.data[:len(last.data)+len(p.data)]
	default:
		s.parts = append(s.parts, p)
	}
}

// adjoins reports whether b follows a in memory. Joining them keeps a span to one part for each
// chunk, however many times it has been appended to.
func adjoins(a, b []byte) bool {
	return len(b) > 0 && cap(a) > len(a) && &a[:len(a)+1][len(a)] == &b[0]
}

// Append adds the events of another span.
func (s *Span) Append(other *Span) {
	for _, p := range other.parts {
		s.add(p, 0)
	}
	s.events += other.events
}

// Next takes the oldest event, into one that is zero. The span must not be empty.
func (s *Span) Next(e *book.Event) {
	first := &s.parts[0]
	if first.whole != nil {
		*e = *first.whole
	} else {
		r := packed.Reader{Data: first.data}
		r.Event(e)
		first.data = r.Data
	}
	s.events--
	if len(first.data) > 0 {
		return
	}
	*first = part{}
	if len(s.parts) == 1 {
		s.parts = s.parts[:0] // so that a reader that keeps up costs no allocation
	} else {
		s.parts = s.parts[1:]
	}
}

// Skip drops the oldest events, up to event seq.
func (s *Span) Skip(seq uint64) {
	for s.events > 0 && s.nextSeq() <= seq {
		s.Next(new(book.Event))
	}
}

func (s *Span) nextSeq() uint64 {
	if whole := s.parts[0].whole; whole != nil {
		return whole.Seq
	}
	seq, _ := binary.Uvarint(s.parts[0].data)
	return seq
}
