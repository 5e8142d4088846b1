package market

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// ErrGap is the error for a public event that does not follow the one before.
var ErrGap = errors.New("the public feed has a gap")

// ErrOtherMarket is the error for an event, or its number, that is not from the market that a reader
// has followed so far.
var ErrOtherMarket = errors.New("the numbers are those of another market")

// Subscriber rebuilds the displays from the public feed. The zero value follows a market from its
// first event.
type Subscriber struct {
	seq      uint64
	displays map[trading.ISIN]*display
	had      eventsHad
	err      error
}

type display struct {
	phase      calendar.Phase
	quote      trading.Quote
	listing    book.Listing
	conditions trading.Conditions
	levels     map[levelKey]book.Level
}

type levelKey struct {
	side  trading.Side
	price price.Price
}

// NewSubscriber returns a subscriber that goes on from a picture.
func NewSubscriber(picture Picture) *Subscriber {
	s := &Subscriber{seq: picture.PublicSeq, had: eventsHad{start: picture.PublicSeq, latest: picture.Time}}
	for _, from := range picture.Displays {
		d := s.display(from.ISIN)
		d.phase, d.quote, d.listing, d.conditions = from.Phase, from.Quote, from.Listing, from.Conditions
		for _, level := range slices.Concat(from.Bids, from.Asks) {
			d.set(level)
		}
	}
	return s
}

func (s *Subscriber) display(isin trading.ISIN) *display {
	if s.displays == nil {
		s.displays = map[trading.ISIN]*display{}
	}
	if s.displays[isin] == nil {
		s.displays[isin] = &display{levels: map[levelKey]book.Level{}}
	}
	return s.displays[isin]
}

func (d *display) set(level book.Level) {
	if key := (levelKey{level.Side, level.Price}); level.Quantity > 0 {
		d.levels[key] = level
	} else {
		delete(d.levels, key)
	}
}

// Receive takes in an event. It passes over those that are not public or that it has had, and returns
// [ErrGap] if some are missing before this one.
//
// An event with an old number is usually a repeat. It must be from another market if its time is later
// than that of every event so far, or if it differs from the event that had its number. The subscriber
// can see such a difference for its first and its last 1,024 events. The error is then [ErrOtherMarket],
// for good, and the displays are gone: make a new subscriber from a picture of the new market.
func (s *Subscriber) Receive(e book.Event) error {
	if s.err != nil || e.PublicSeq == 0 {
		return s.err
	}
	if e.PublicSeq <= s.seq {
		if s.had.contradicts(&e) {
			s.displays = nil
			s.err = fmt.Errorf("%w: event %d came after %d, and is no repeat", ErrOtherMarket, e.PublicSeq, s.seq)
		}
		return s.err
	}
	if e.PublicSeq != s.seq+1 {
		return fmt.Errorf("%w: event %d came after %d", ErrGap, e.PublicSeq, s.seq)
	}
	s.seq++
	s.had.add(&e)
	switch d := s.display(e.ISIN); e.Kind {
	case book.Listed:
		d.phase = e.Phase
		d.listing, _ = e.Terms.Listing()
	case book.TermsChanged:
		d.listing, _ = e.Terms.Listing()
	case book.ReferenceSet:
		d.listing.Instrument.Reference = e.Price
	case book.StressChanged, book.ExemptionChanged:
		d.conditions = e.Conditions
	case book.PhaseChanged:
		d.phase = e.Phase
	case book.Quoted:
		d.quote = e.Quote
	case book.Unquoted:
		d.quote = trading.Quote{}
	case book.Traded:
		d.quote = d.quote.After(e.Trade)
	case book.LevelChanged:
		d.set(e.Level)
	case book.Freed:
		delete(s.displays, e.ISIN)
	default:
	}
	return nil
}

// Display returns an instrument's display, and false if the feed has not named it, or has
// freed it.
func (s *Subscriber) Display(isin trading.ISIN) (Display, bool) {
	d := s.displays[isin]
	if d == nil {
		return Display{}, false
	}
	out := Display{ISIN: isin, Phase: d.phase, Quote: d.quote, Listing: d.listing, Conditions: d.conditions}
	for _, level := range slices.SortedFunc(maps.Values(d.levels), func(a, b book.Level) int { return a.Price.Compare(b.Price) }) {
		if level.Side == trading.Buy {
			out.Bids = append(out.Bids, level)
		} else {
			out.Asks = append(out.Asks, level)
		}
	}
	slices.Reverse(out.Bids)
	return out, true
}
