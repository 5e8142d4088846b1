package packed

import (
	"encoding/binary"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// An event names the parts that it has. So a field that a later release adds leaves the bytes of
// the events without it, and the digests of old journals, as they are.
const (
	hasMember uint16 = 1 << iota
	hasOrder
	hasTrade
	hasQuote
	hasRFE
	hasPrice
	hasLevel
	hasTerms
	hasState
	hasNote

	allParts = hasNote<<1 - 1
)

// The flags in an event's state.
const (
	stress = 1 << iota
	exempt
	mayDeclareStress
)

// Event appends an event of a market. Its Seq comes first.
func Event(b []byte, e *book.Event) []byte {
	b = append(ISIN(Instant(Number(Number(b, e.Seq), e.PublicSeq), e.Time), e.ISIN), byte(e.Kind), 0, 0)
	at, parts := len(b)-2, uint16(0)
	if e.Member != "" {
		b, parts = Text(b, e.Member), parts|hasMember
	}
	if e.Order.ID != 0 {
		b, parts = Number(Number(Order(b, &e.Order), e.Open), e.Replaced), parts|hasOrder
	}
	if e.Trade.Number != 0 {
		b, parts = trade(b, &e.Trade), parts|hasTrade
	}
	if e.Quote.Bid.Quantity != 0 || e.Quote.Ask.Quantity != 0 {
		b, parts = Quote(b, &e.Quote), parts|hasQuote
	}
	if e.RFE.Number != 0 {
		b = Instant(Number(ISIN(b, e.RFE.ISIN), e.RFE.Number), e.RFE.Deadline)
		b, parts = Number(append(b, byte(e.Result.Outcome)), e.Result.Elapsed), parts|hasRFE
	}
	if !e.Price.IsZero() {
		b, parts = Price(b, e.Price), parts|hasPrice
	}
	if l := &e.Level; l.Side != 0 {
		b, parts = append(Number(Number(Price(b, l.Price), l.Quantity), l.Orders), byte(l.Side)), parts|hasLevel
	}
	if e.Terms != "" {
		b, parts = Text(b, e.Terms), parts|hasTerms
	}
	flags := Flag(e.Conditions.Stress, stress) | Flag(e.Conditions.Exempt, exempt) | Flag(e.MayDeclareStress, mayDeclareStress)
	if e.Cause != 0 || e.Phase != 0 || flags != 0 {
		b, parts = append(b, byte(e.Cause), byte(e.Phase), flags), parts|hasState
	}
	if e.Note != "" {
		b, parts = Text(b, e.Note), parts|hasNote
	}
	binary.LittleEndian.PutUint16(b[at:], parts)
	return b
}

// Event reads what [Event] appends, into an event that is zero.
func (r *Reader) Event(e *book.Event) {
	e.Seq, e.PublicSeq, e.Time, e.ISIN, e.Kind = r.Number(), r.Number(), r.Instant(), r.ISIN(), book.Kind(r.Byte())
	parts := uint16(r.Byte()) | uint16(r.Byte())<<8
	r.Require(parts&^allParts == 0)
	if parts&hasMember != 0 {
		e.Member = r.Member()
	}
	if parts&hasOrder != 0 {
		r.Order(&e.Order)
		e.Open, e.Replaced = r.Quantity(), r.Quantity()
	}
	if parts&hasTrade != 0 {
		r.trade(&e.Trade)
	}
	if parts&hasQuote != 0 {
		r.Quote(&e.Quote)
	}
	if parts&hasRFE != 0 {
		e.RFE = rfe.Request{ISIN: r.ISIN(), Number: rfe.Number(r.Number()), Deadline: r.Instant()}
		e.Result = rfe.Result{Outcome: rfe.Outcome(r.Byte()), Elapsed: time.Duration(r.Number())}
	}
	if parts&hasPrice != 0 {
		e.Price = r.Price()
	}
	if parts&hasLevel != 0 {
		e.Level = book.Level{Price: r.Price(), Quantity: r.Quantity(), Orders: int32(r.Number()), Side: trading.Side(r.Byte())}
	}
	if parts&hasTerms != 0 {
		e.Terms = book.Published(r.Text())
	}
	if parts&hasState != 0 {
		e.Cause, e.Phase = book.Cause(r.Byte()), calendar.Phase(r.Byte())
		flags := r.flags(stress | exempt | mayDeclareStress)
		e.Conditions = trading.Conditions{Stress: flags&stress != 0, Exempt: flags&exempt != 0}
		e.MayDeclareStress = flags&mayDeclareStress != 0
	}
	if parts&hasNote != 0 {
		e.Note = string(r.Text())
	}
}
