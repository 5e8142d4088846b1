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

// Display is what the public can see of one instrument.
type Display struct {
	ISIN  trading.ISIN   `json:"isin"`
	Phase calendar.Phase `json:"phase"`
	Quote trading.Quote  `json:"quote,omitzero"`
	// Listing is the instrument's terms, its RFE flag among them (art. 3).
	Listing    book.Listing       `json:"listing,omitzero"`
	Conditions trading.Conditions `json:"conditions,omitzero"`
	// Bids and Asks are the levels of the orders, best first. The quote is not in them.
	Bids []book.Level `json:"bids,omitempty"`
	Asks []book.Level `json:"asks,omitempty"`
}

// Picture is what the public can see of a market, as of one public event.
type Picture struct {
	PublicSeq uint64    `json:"publicSeq"`
	Displays  []Display `json:"displays"`
}

// Picture returns every display, for a subscriber that joins late or has missed events.
func (m *Market) Picture() (Picture, error) {
	if err := m.catchUp(); err != nil {
		return Picture{}, err
	}
	picture := Picture{m.publicSeq, make([]Display, len(m.listings))}
	for i, l := range m.listings {
		picture.Displays[i] = l.display()
	}
	return picture, nil
}

func (l *listing) display() Display {
	q := l.monitor.Quote
	return Display{
		ISIN: l.isin, Phase: l.monitor.Phase, Quote: q, Listing: l.terms(), Conditions: l.monitor.Conditions,
		Bids: withoutQuote(l.book.Depth(trading.Buy, 0), q.Bid), Asks: withoutQuote(l.book.Depth(trading.Sell, 0), q.Ask),
	}
}

func withoutQuote(depth []book.Level, quote trading.QuoteSide) (levels []book.Level) {
	for _, level := range depth {
		if level.Price == quote.Price {
			level.Quantity -= quote.Quantity
		}
		if level.Orders > 0 {
			levels = append(levels, level)
		}
	}
	return levels
}

// Subscriber rebuilds the displays from the public feed. The zero value follows a market from its
// first event.
type Subscriber struct {
	seq      uint64
	displays map[trading.ISIN]*display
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
	s := &Subscriber{seq: picture.PublicSeq}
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

// Receive takes in an event. It passes over those that are not public or that it has had, and
// returns [ErrGap] if some are missing before this one.
func (s *Subscriber) Receive(e book.Event) error {
	if e.PublicSeq <= s.seq {
		return nil
	}
	if e.PublicSeq != s.seq+1 {
		return fmt.Errorf("%w: event %d came after %d", ErrGap, e.PublicSeq, s.seq)
	}
	s.seq++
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
	default:
	}
	return nil
}

// Display returns an instrument's display, and false if the feed has not named it.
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
