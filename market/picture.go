package market

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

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
	// Time is one that no event up to PublicSeq comes after. By it a [Subscriber] tells the events of
	// a later market from repeats.
	Time time.Time `json:"time,omitzero"`
}

// Picture returns every display, for a subscriber that joins late or has missed events.
func (m *Market) Picture() (Picture, error) {
	if err := m.catchUp(); err != nil {
		return Picture{}, err
	}
	picture := Picture{PublicSeq: m.publicSeq, Displays: make([]Display, len(m.listings)), Time: m.time()}
	for i, l := range m.listings {
		picture.Displays[i] = l.display()
	}
	return picture, nil
}

// MemberPicture is what one member can see of a market, as of one event.
type MemberPicture struct {
	// Seq is the last event that it takes in. As with an event's, keep it from the member, to whom it
	// would tell how much the others do.
	Seq    uint64  `json:"seq"`
	Public Picture `json:"public"`
	// Orders is the member's live orders, staged ones too, by time priority in each instrument.
	Orders map[trading.ISIN][]book.Status `json:"orders,omitempty"`
	// RFEs is the requests that wait for its answer as Specialist, in the order of listing.
	RFEs []rfe.Request `json:"rfes,omitempty"`
}

// PictureFor returns the public picture with a member's own orders and RFEs, for a member that has
// missed events. With no member it has the public part alone.
func (m *Market) PictureFor(member trading.Member) (MemberPicture, error) {
	if err := member.Validate(); member != "" && err != nil {
		return MemberPicture{}, err
	}
	public, err := m.Picture()
	if err != nil {
		return MemberPicture{}, err
	}
	picture := MemberPicture{Seq: m.seq, Public: public, Orders: map[trading.ISIN][]book.Status{}}
	for _, l := range m.listings {
		if request, open := l.book.RFE(); open && l.specialist == member {
			picture.RFEs = append(picture.RFEs, request)
		}
		if !l.hasCounts(member) { // every live order has been counted for its member's ratio
			continue
		}
		for _, status := range l.book.Orders() {
			if status.Order.Member == member {
				picture.Orders[l.isin] = append(picture.Orders[l.isin], status)
			}
		}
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
