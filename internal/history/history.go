// Package history keeps a market's latest events, packed to a tenth of their size. A journal takes
// its digests from it, and readers share it.
package history

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/packed"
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
	size  int // of the latest chunk
	last  uint64

	digest uint64

	// While the log is followed, Fresh has yet to return fresh, and the open chunk from taken on.
	followed bool
	fresh    Span
	taken    chunk
}

type chunk struct {
	part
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
	l.last, l.digest = e.Seq, mix(l.digest, l.open.data[start:])
}

// AddForeign appends an event that need not be as a market made it. One that packing would change
// is kept as it is, and has no place in a digest or in [Span.Parts].
func (l *Log) AddForeign(e *book.Event) {
	var (
		room     [usualEvent]byte
		unpacked book.Event
	)
	r := packed.Reader{Data: packed.Event(room[:0], e)}
	r.Event(&unpacked)
	if r.OK() && unpacked == *e && e.Seq > l.last {
		l.Add(e)
		return
	}
	whole, rest := *e, l.open.data[len(l.open.data):]
	l.turnTo(chunk{part: part{whole: &whole}, events: 1})
	l.last = max(l.last, e.Seq)
	l.turnTo(chunk{part: part{data: rest}})
}

// seal starts a new chunk.
func (l *Log) seal() {
	l.size = min(max(2*l.size, firstChunk), fullChunk)
	l.turnTo(chunk{part: part{data: make([]byte, 0, l.size)}})
}

// turnTo makes next the open chunk, and lets go of those that are no longer owed.
func (l *Log) turnTo(next chunk) {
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
	next.after = l.last
	l.open, l.taken = next, chunk{}
}

// Digest returns the checksum of the events that have been added since the last call.
func (l *Log) Digest() uint32 {
	digest := l.digest
	l.digest = 0
	return uint32(digest>>32) ^ uint32(digest)
}

// mix adds an event to a digest, eight bytes at a time. On so few bytes it is several times as fast as
// a CRC. Journals store its results, so it never changes.
func mix(digest uint64, event []byte) uint64 {
	const odd = 0x9E3779B97F4A7C15
	last := binary.LittleEndian.Uint64(event[len(event)-8:]) // an event has more bytes than that
	digest += uint64(len(event))
	for ; len(event) > 8; event = event[8:] {
		digest = bits.RotateLeft64((digest^binary.LittleEndian.Uint64(event))*odd, 29)
	}
	return bits.RotateLeft64((digest^last)*odd, 29) * odd
}

// Follow makes the log hold the events from now on until [Log.Fresh] takes them, however many they
// are. It does nothing if the log is followed already.
func (l *Log) Follow() {
	if !l.followed {
		l.followed, l.taken = true, l.open
	}
}

// Fresh appends to span the events that have been added since the last call, or since Follow.
func (l *Log) Fresh(span *Span) {
	l.Follow()
	l.takeOpen()
	span.Append(&l.fresh)
	clear(l.fresh.parts)
	l.fresh = Span{parts: l.fresh.parts[:0]}
}

// Unfollow undoes Follow.
func (l *Log) Unfollow() { l.followed, l.fresh = false, Span{} }

func (l *Log) takeOpen() {
	l.fresh.add(part{l.open.data[len(l.taken.data):], l.open.whole}, l.open.events-l.taken.events)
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
		span.add(c.part, c.events)
	}
	span.Skip(seq)
	return span, true
}

// Load adds the events in a part of a [Span], and reports whether they are sound and follow the last.
func (l *Log) Load(data []byte) bool {
	for r := (packed.Reader{Data: data}); len(r.Data) > 0; {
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
