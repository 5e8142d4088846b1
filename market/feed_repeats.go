package market

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/packed"
	"github.com/hicert-go/hicert/internal/wire"
)

// remembered is how many of its first events, and of its last, a subscriber keeps a fingerprint of. A
// new market that numbers from 1 again differs in the first ones. A market that went back to an earlier
// state differs in the last ones.
const remembered = 1024

// eventsHad is what a subscriber keeps to tell a repeat from another market's event.
type eventsHad struct {
	start, count uint64    // it has had count events after event start
	latest       time.Time // no event so far is later; zero if that is not known
	first, last  []uint32  // fingerprints; last is a ring
}

func (h *eventsHad) add(e *book.Event) {
	sum := fingerprint(e)
	if h.count < remembered {
		h.first, h.last = append(h.first, sum), append(h.last, sum)
	}
	h.last[h.count%remembered] = sum
	h.count++
	if e.Time.After(h.latest) {
		h.latest = e.Time
	}
}

// contradicts reports whether e, whose number the subscriber has passed, cannot be a repeat of the event
// that had that number. Where it has no fingerprint, it can go only by the time.
func (h *eventsHad) contradicts(e *book.Event) bool {
	switch i := e.PublicSeq - h.start - 1; {
	case !h.latest.IsZero() && e.Time.After(h.latest):
		return true
	case e.PublicSeq <= h.start:
		return false
	case i < remembered:
		return h.first[i] != fingerprint(e)
	default:
		return h.count-i <= remembered && h.last[i%remembered] != fingerprint(e)
	}
}

// fingerprint is the same for an event as the venue, a member and the public see it.
func fingerprint(e *book.Event) uint32 {
	public, _ := e.Public()
	return wire.Extend(0, packed.Event(make([]byte, 0, 128), &public))
}
