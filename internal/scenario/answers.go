package scenario

import (
	"fmt"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// describe returns an event's line, or nothing for a kind that scenarios leave out.
func describe(e *book.Event, n *names) string {
	switch e.Kind {
	case book.Accepted, book.Modified:
		return e.Kind.String() + " " + n.byID[e.Order.ID].text
	case book.Cancelled:
		defer n.finish(e.Order.ID)
		return fmt.Sprintf("cancelled %s %d %s", n.byID[e.Order.ID].text, e.Open, e.Cause)
	case book.Traded:
		t := &e.Trade
		text := fmt.Sprintf("trade %d %d@%s buy=%s sell=%s", t.Number, t.Quantity, t.Price, n.of(t.Buyer), n.of(t.Seller))
		for _, p := range [...]trading.Party{t.Buyer, t.Seller} {
			if !p.Quote && p.Open == 0 {
				n.finish(p.Order)
			}
		}
		return text
	case book.Quoted:
		return "quoted"
	case book.PhaseChanged:
		return "phase " + e.Phase.String()
	case book.Busted, book.Upheld:
		return fmt.Sprintf("%s %d", e.Kind, e.Trade.Number)
	case book.Unquoted, book.RFEOpened, book.RFEClosed, book.DynamicSet, book.StaticSet, book.ReferenceSet,
		book.StressChanged, book.ExemptionChanged:
		return e.Summary()
	default:
		return ""
	}
}

func (r *runner) showBook() error {
	view, err := r.market.Book(r.isin)
	if err != nil {
		return err
	}
	for side, label := range [...]string{trading.Buy: "bid", trading.Sell: "ask"} {
		for _, e := range view.Entries(trading.Side(side)) {
			r.say(fmt.Sprintf("%s %d@%s %s", label, e.Party.Open, e.Price, r.names[r.isin].of(e.Party)))
		}
	}
	return nil
}

func (r *runner) showReport() error {
	report, err := r.market.Report(r.isin)
	if err != nil {
		return err
	}
	figures, verdict := report.Instruments[0], "missed"
	if figures.Presence.Met {
		verdict = "met"
	}
	share, err := price.FromDecimal(figures.Presence.Share.Cut(2).Decimal()) // a price prints with two decimals
	r.say(fmt.Sprintf("presence %s%% %s", share, verdict))
	r.say("rfes " + figures.RFE.String())
	for _, member := range figures.OTR {
		r.say(fmt.Sprintf("otr %s %s", member.Member, member.Verdict.Counts))
	}
	return err
}
