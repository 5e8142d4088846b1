package book

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Event is one thing that happened. Switch on Kind, whose constants list the fields that are set.
//
// An event is the venue's own full record. Before passing one on, use [Event.For] or
// [Event.Public], which say whom it is for and take out what they may not see.
type Event struct {
	// Seq numbers a market's events from 1, and PublicSeq its public ones. A lone book sets neither.
	Seq       uint64 `json:"seq,omitzero"`
	PublicSeq uint64 `json:"publicSeq,omitzero"`
	// Time is in Rome. For a timer it is when that was due.
	Time time.Time    `json:"time"`
	ISIN trading.ISIN `json:"isin"`
	Kind Kind         `json:"kind"`
	// Member is whose order, quote or RFE the event is about.
	Member trading.Member `json:"member,omitzero"`

	// Order is as it stands: a market-to-limit order has become a limit order.
	Order Order            `json:"order,omitzero"`
	Open  trading.Quantity `json:"open,omitzero"`
	// Replaced is the open quantity before a modification.
	Replaced trading.Quantity `json:"replaced,omitzero"`

	Trade  trading.Trade `json:"trade,omitzero"`
	Quote  trading.Quote `json:"quote,omitzero"`
	RFE    rfe.Request   `json:"rfe,omitzero"`
	Result rfe.Result    `json:"result,omitzero"`
	Price  price.Price   `json:"price,omitzero"`
	Level  Level         `json:"level,omitzero"`
	Terms  Published     `json:"terms,omitzero"`
	Note   string        `json:"note,omitzero"`

	Cause      Cause              `json:"cause,omitzero"`
	Phase      calendar.Phase     `json:"phase,omitzero"`
	Conditions trading.Conditions `json:"conditions,omitzero"`
	// MayDeclareStress says that a breach was wide enough for Trading Guide §6.
	MayDeclareStress bool `json:"mayDeclareStress,omitzero"`
}

// String prints the time of day, the ISIN and what happened, on one line.
func (e Event) String() string {
	return fmt.Sprintf("%s %s %s", e.Time.In(calendar.Rome()).Format("15:04:05.000"), e.ISIN, e.Summary())
}

// Summary prints what happened, as in "trade 1 400@2.01 buy=ALFA/7 sell=quote".
func (e Event) Summary() string {
	s := e.Kind.String()
	switch e.Kind {
	case Accepted, Modified:
		s += " " + e.Order.String()
	case Cancelled:
		s += fmt.Sprintf(" %s/%d %d", e.Order.Member, e.Order.ID, e.Open)
	case Traded:
		s = e.Trade.String()
	case Busted, Upheld, TooLate:
		s += " " + e.Trade.String()
	case Quoted:
		s += " " + e.Quote.String()
	case RFEOpened:
		s = fmt.Sprintf("rfe %d opened", e.RFE.Number)
	case RFEClosed:
		s = fmt.Sprintf("rfe %d closed %s", e.RFE.Number, e.Result.Outcome)
	case PhaseChanged, Listed:
		s += " " + e.Phase.String()
	case DynamicSet, StaticSet, ReferenceSet, Breached:
		s += " " + e.Price.String()
	case LevelChanged:
		s += " " + e.Level.String()
	case StressChanged:
		s += onOff(e.Conditions.Stress)
	case ExemptionChanged:
		s += onOff(e.Conditions.Exempt)
	case Noted:
		s += fmt.Sprintf(" %q", e.Note)
	case Unquoted, TermsChanged, Freed:
	}
	if e.Cause != 0 {
		s += " " + e.Cause.String()
	}
	return s
}

func onOff(on bool) string {
	if on {
		return " on"
	}
	return " off"
}
