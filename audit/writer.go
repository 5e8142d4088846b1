package audit

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/trading"
)

// Writer writes the log of a market from its events, which must be the venue's full record, from each
// instrument's listing on. Make one with [NewWriter].
type Writer struct {
	out         *csv.Writer
	instruments []trading.Instrument // as they were first listed
	phases      map[trading.ISIN]calendar.Phase
	// reference is a new reference price from within a session. The next event tells whether it is the
	// close's, for the next session, or the venue's, which holds at once.
	reference *book.Event
}

func errNoWriter() error { return faults.Invalid("writer", "it is nil") }

type cells [len(columns)]string

// NewWriter returns a writer that starts w with the header.
func NewWriter(w io.Writer) *Writer {
	if nils.Is(w) {
		return new(Writer) // Flush says so
	}
	out := csv.NewWriter(w)
	_ = out.Write(columnNames()) // Flush reports any failure
	return &Writer{out: out, phases: map[trading.ISIN]calendar.Phase{}}
}

// Receive writes the rows of an event, if it has any. They are buffered, and [Writer.Flush] reports a failure.
func (w *Writer) Receive(e book.Event) {
	if w.out == nil {
		return
	}
	w.settleReference(&e)
	member, id := toCell(string(e.Member)), orderText(e.Order.ID)
	switch e.Kind {
	case book.Accepted:
		w.write(&e, kindOrder, cells{colMember: member, colOrder: id, colSide: e.Order.Side.String(), colQuantity: whole(e.Order.Quantity), colPrice: e.Order.Price.String()})
	case book.Modified:
		w.write(&e, kindModify, cells{colMember: member, colOrder: id, colQuantity: whole(e.Order.Quantity), colPrice: e.Order.Price.String()})
	case book.Cancelled:
		w.write(&e, kindCancel, cells{colMember: member, colOrder: id, colDetail: e.Cause.String()})
	case book.Traded:
		w.writeFill(&e, trading.Buy, e.Trade.Buyer)
		w.writeFill(&e, trading.Sell, e.Trade.Seller)
	case book.Busted:
		w.write(&e, kindBust, cells{colTrade: fmt.Sprint(e.Trade.Number)})
	case book.Quoted:
		w.writeQuote(&e, member)
	case book.Unquoted:
		w.write(&e, kindUnquote, cells{colMember: member, colDetail: e.Cause.String()})
	case book.RFEClosed:
		reply := fmt.Sprintf("%d.%06d", e.Result.Elapsed/time.Millisecond, e.Result.Elapsed%time.Millisecond)
		w.write(&e, kindRFE, cells{colMember: member, colDetail: e.Result.Outcome.String(), colReply: reply})
	case book.StressChanged:
		w.write(&e, kindStress, cells{colDetail: onOff(e.Conditions.Stress)})
	case book.ExemptionChanged:
		w.write(&e, kindExempt, cells{colDetail: onOff(e.Conditions.Exempt)})
	case book.ReferenceSet:
		if w.phases[e.ISIN] == calendar.Closed {
			w.write(&e, kindReference, cells{colPrice: e.Price.String()})
		} else {
			held := e
			w.reference = &held
		}
	case book.Listed, book.TermsChanged:
		w.writeTerms(&e)
	case book.PhaseChanged:
		w.writePhase(&e)
	default:
	}
}

func (w *Writer) write(e *book.Event, k kind, c cells) {
	// An offset is needed only in the hour that a night of October has twice.
	at, layout := e.Time.In(calendar.Rome()), "2006-01-02 15:04:05.999999999"
	if at.Hour() == 2 {
		layout += "-07:00"
	}
	c[colTime], c[colISIN], c[colEvent] = at.Format(layout), e.ISIN.String(), k.String()
	_ = w.out.Write(c[:])
}

func orderText(id trading.OrderID) string {
	if id == 0 {
		return ""
	}
	return strconv.FormatUint(uint64(id), 10)
}

func onOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func (w *Writer) writeFill(e *book.Event, side trading.Side, p trading.Party) {
	if p.Member != "" {
		w.write(e, kindFill, cells{
			colMember: toCell(string(p.Member)), colOrder: orderText(p.Order), colSide: side.String(),
			colQuantity: whole(e.Trade.Quantity), colPrice: e.Trade.Price.String(), colTrade: fmt.Sprint(e.Trade.Number),
		})
	}
}

func (w *Writer) writeQuote(e *book.Event, member string) {
	c := cells{colMember: member, colBidQuantity: whole(e.Quote.Bid.Quantity), colBidPrice: e.Quote.Bid.Price.String()}
	if ask := e.Quote.Ask; !ask.IsZero() {
		c[colAskQuantity], c[colAskPrice] = whole(ask.Quantity), ask.Price.String()
	}
	if e.Quote.RFE {
		c[colDetail] = "rfe"
	}
	w.write(e, kindQuote, c)
}

func (w *Writer) writeTerms(e *book.Event) {
	terms, ok := e.Terms.Listing()
	switch {
	case !ok:
	case e.Kind == book.TermsChanged:
		w.write(e, kindNotice, cells{colDetail: noticeText(terms)})
	default:
		i := terms.Instrument.WithDefaults()
		if _, again := w.phases[e.ISIN]; !again {
			w.instruments = append(w.instruments, i)
		}
		w.phases[e.ISIN] = calendar.Closed
		w.write(e, kindList, cells{colDetail: fmt.Sprintf("%s lot=%d reference=%s", noticeText(terms), i.Lot, i.Reference)})
		w.writePhase(e)
	}
}

func (w *Writer) writePhase(e *book.Event) {
	was := w.phases[e.ISIN]
	w.phases[e.ISIN] = e.Phase
	switch {
	case e.Phase == calendar.Delisted:
		w.write(e, kindDelist, cells{})
		return
	case was == calendar.Closed && e.Phase != calendar.Closed && !calendar.Milan().IsOpen(calendar.DateOf(e.Time)):
		w.write(e, kindOpen, cells{})
	case was == calendar.Suspended && e.Phase != calendar.Suspended:
		w.write(e, kindResume, cells{}) // at the close too: a halt that lasts is written again in the morning
	}
	if e.Phase == calendar.Suspended && was != calendar.Suspended {
		w.write(e, kindSuspend, cells{})
	}
}

func (w *Writer) settleReference(next *book.Event) {
	e := w.reference
	w.reference = nil
	switch {
	case e == nil:
	case next.ISIN == e.ISIN && next.Kind == book.PhaseChanged && next.Phase == calendar.Closed && next.Time.Equal(e.Time):
		w.write(e, kindReference, cells{colPrice: e.Price.String()})
	default:
		w.write(e, kindNotice, cells{colDetail: "reference=" + e.Price.String()})
	}
}

// End writes a row that says that the log stops at now, so that a day under way is judged only up to then.
// Rows that follow it take that back.
func (w *Writer) End(now time.Time) {
	if w.out != nil {
		w.settleReference(&book.Event{})
		w.write(&book.Event{Time: now}, kindEnd, cells{})
	}
}

// Flush writes what is buffered, and returns the first failure of any write.
func (w *Writer) Flush() error {
	if w.out == nil {
		return faults.Invalid("log writer", "it was not made by NewWriter, or was given nothing to write to")
	}
	w.settleReference(&book.Event{})
	w.out.Flush()
	return w.out.Error()
}

// WriteInstruments writes the instruments that the log has listed so far, as [trading.ReadInstruments] reads them.
func (w *Writer) WriteInstruments(to io.Writer) error {
	if nils.Is(to) {
		return errNoWriter()
	}
	out := csv.NewWriter(to)
	_ = out.Write(strings.Fields("isin type reference specialist lot min_quantity hours method agreement rfe currency segment maturity fixing postponed"))
	for _, i := range w.instruments {
		_ = out.Write([]string{
			i.ISIN.String(), i.Type.String(), i.Reference.String(), toCell(string(i.Specialist)), whole(i.Lot), whole(i.MinQuantity),
			i.Hours.String(), i.Method.String(), i.Agreement.String(), yesNo(i.RFE), string(i.Currency), i.Segment.String(),
			i.Maturity.Date.String(), i.Maturity.Fixing.String(), i.Maturity.Postponed.String(),
		})
	}
	out.Flush()
	return out.Error()
}
