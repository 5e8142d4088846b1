package market

import (
	"maps"
	"slices"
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
	// Time is when the picture was taken, so no event up to PublicSeq is later. A [Subscriber] uses it
	// to tell a repeated event from one of another market that has the same number.
	Time time.Time `json:"time,omitzero"`
}

// Picture returns every display, for a subscriber that joins late or has missed events.
func (m *Market) Picture() (Picture, error) {
	picture, err := m.PictureFor("")
	return picture.Public, err
}

// MemberPicture is what one member can see of a market, as of one event.
type MemberPicture struct {
	// Seq is the last event that the picture reflects. Keep it from the member, like an event's Seq,
	// since it would tell how much the others do.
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
	return atOnce(m.walkPicture(member))
}

func (m *Market) walkPicture(member trading.Member) (*walk[Display, MemberPicture], error) {
	if err := member.Validate(); member != "" && err != nil {
		return nil, err
	}
	if err := m.catchUp(); err != nil {
		return nil, err
	}
	picture := MemberPicture{Seq: m.seq, Public: Picture{PublicSeq: m.publicSeq, Time: m.time()}, Orders: map[trading.ISIN][]book.Status{}}
	rfes := map[int32]rfe.Request{}
	take := func(l *listing) Display {
		if request, open := l.book.RFE(); open && l.specialist == member {
			rfes[l.place] = request
		}
		if orders := l.ordersOf(member); len(orders) > 0 {
			picture.Orders[l.isin] = orders
		}
		return m.display(l)
	}
	return startWalk(m, take, func(displays []Display) (MemberPicture, error) {
		for _, place := range slices.Sorted(maps.Keys(rfes)) {
			picture.RFEs = append(picture.RFEs, rfes[place])
		}
		picture.Public.Displays = displays
		return picture, nil
	}), nil
}

func (l *listing) ordersOf(member trading.Member) []book.Status {
	if !l.hasCounts(member) { // every live order has been counted for its member's ratio
		return nil
	}
	return slices.DeleteFunc(l.book.Orders(), func(s book.Status) bool { return s.Order.Member != member })
}

func (m *Market) display(l *listing) Display {
	q := l.monitor.Quote
	return Display{
		ISIN: l.isin, Phase: l.monitor.Phase, Quote: q, Listing: m.terms(l), Conditions: l.monitor.Conditions,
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
