package hicerttest

import (
	"errors"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// choice is a place where the texts are silent, and this library has decided.
type choice struct {
	text string
	// lasting says that it bears on the rest of the step, and not on the next event alone.
	lasting bool
	// leavesBookAlone says that an engine which decides otherwise still has the reference's book.
	leavesBookAlone bool
	// invariants are those that have it built in, so that such an engine may break them.
	invariants []Invariant
}

// The reference engine says when it relies on one of these.
var (
	preTradingOrders = &choice{
		text:       "pre-trading takes no IOC, FOK or market-to-limit order",
		invariants: []Invariant{IOCNeverRests},
	}
	onlyCancellations = &choice{
		text:       "a suspension takes only cancellations",
		invariants: []Invariant{EntryChecked},
	}
	flagRefused   = &choice{text: "a flagged quote is refused on an instrument without RFE", invariants: []Invariant{FlaggedValidated}}
	totalQuantity = &choice{
		text: "a modification states the total quantity, fills included", lasting: true,
		invariants: []Invariant{QuantityConserved, DisplayAgrees},
	}
	unchangedSide = &choice{
		text: "a quote side that is restated unchanged keeps its priority", lasting: true,
		invariants: []Invariant{PriceTimePriority, DisplayAgrees},
	}
	rangeHolds  = &choice{text: "the range holds to the end of a pass that uses up a side of the quote"}
	edgeOfRange = &choice{
		text:       "two orders trade at the edge of the range if the earlier one's price is outside it",
		invariants: []Invariant{EarlierPrice, NotCrossed},
	}
	orderOfPlay = &choice{
		text: "after a validation the orders take turns, first the side with the oldest", lasting: true,
		invariants: []Invariant{PriceTimePriority},
	}
	staysFlagged = &choice{text: "a validated quote stays flagged", invariants: []Invariant{FlaggedValidated}}
	withdrawal   = &choice{text: "an RFE is withdrawn once no order waits, and the quote stays", lasting: true}
	killSwitch   = &choice{text: "the kill switch removes the Specialist's quote too"}
	haltLasts    = &choice{text: "a halt lasts until it is lifted, which ends any suspension"}
	averaging    = &choice{text: "the dynamic and reference prices are means of the last 10 quotes, to 4 decimals"}
)

// These are told from the difference itself.
var (
	reasonGiven    = &choice{text: "which reason names a refusal", leavesBookAlone: true}
	orderOfEvents  = &choice{text: "the order of events that happen together", leavesBookAlone: true}
	limit2Culprit  = &choice{text: "the side that was entered or changed last causes a breach of Limit 2"}
	refreshTimes   = &choice{text: "the dynamic price is refreshed at the Trading Guide's times, and not those of art. 18"}
	tradingDays    = &choice{text: "the venue keeps the Milan exchange's holidays"}
	delistingTime  = &choice{text: "a matured instrument is delisted when its pre-trading would have started"}
	preTradingTime = &choice{text: "pre-trading is the 15 minutes before any open"}
)

// builtIn is the choices that some invariant rests on.
var builtIn = []*choice{preTradingOrders, onlyCancellations, flagRefused, totalQuantity, unchangedSide, edgeOfRange, orderOfPlay, staysFlagged}

func (c *choice) mayBreak(violation error) bool {
	return slices.ContainsFunc(c.invariants, func(i Invariant) bool { return errors.Is(violation, i) })
}

// reliance is a choice that the reference engine relied on, after so many events of a step.
type reliance struct {
	*choice
	events int
}

func (r *reference) rely(c *choice) { r.relied = append(r.relied, reliance{c, len(r.events)}) }

// choiceBehind returns the choice that explains err, or nil if there is none. A choice explains it
// if it bears on the first place where the steps differ, and on the invariant broken, if any.
func (t *trial) choiceBehind(err error, want, got Step) *choice {
	var field *fieldError
	if errors.As(err, &field) {
		return t.reference.choiceBehindField(field)
	}
	if t.auditor.passedKeptRank {
		return unchangedSide
	}
	var violation *Violation
	broken := errors.As(err, &violation)
	for _, c := range t.reference.choicesAt(want, got) {
		if !broken || c.mayBreak(violation) {
			return c
		}
	}
	return nil
}

// choiceBehindField explains the open quantity of a modified order, which the display may not show.
func (r *reference) choiceBehindField(field *fieldError) *choice {
	modified := slices.ContainsFunc(r.relied, func(on reliance) bool { return on.choice == totalQuantity })
	if modified && (strings.HasSuffix(field.path, "field Open") || strings.HasSuffix(field.path, "field Order.Quantity")) {
		return totalQuantity
	}
	return nil
}

// choicesAt returns the choices that bear on the first difference in the step just played.
func (r *reference) choicesAt(want, got Step) []*choice {
	var reason trading.Reason
	if got.Err != nil {
		if want.Err != nil && errors.As(got.Err, &reason) {
			return []*choice{reasonGiven}
		}
		// Only over a modification might another choice refuse what ours accepts.
		if _, modifies := got.Command.(market.Modify); !modifies {
			return nil
		}
	}
	wanted, given := essence(want.Events), essence(got.Events)
	agreed := 0
	for agreed < min(len(wanted), len(given)) && wanted[agreed] == given[agreed] {
		agreed++
	}
	var ours, theirs book.Event
	if agreed < len(wanted) {
		ours = wanted[agreed]
	}
	if agreed < len(given) {
		theirs = given[agreed]
	}

	var found []*choice
	if ours != theirs && sameDisplay(want, got) && reordered(wanted, given) {
		found = append(found, orderOfEvents)
	}
	for _, relied := range r.relied {
		from := len(essence(want.Events[:relied.events]))
		if relied.choice == averaging && (ours.Kind != theirs.Kind || !ours.Time.Equal(theirs.Time)) {
			continue // it explains another price, and not a missing one
		}
		if relied.choice == orderOfPlay && ours.Cause == book.CauseOutsideQuote {
			continue // the turns are over, and art. 15 ii itself rejects this order
		}
		if from == agreed || from < agreed && relied.lasting {
			found = append(found, relied.choice)
		}
	}
	if isLimit2Removal(ours) && isLimit2Removal(theirs) {
		found = append(found, limit2Culprit)
	}
	if got.Command == nil {
		found = append(found, r.choicesOfTimetable(ours, theirs)...)
	}
	return found
}

// reordered reports whether two lists hold the same events. Trades are numbered, so their order counts.
func reordered(wanted, given []book.Event) bool {
	left := slices.Clone(given)
	for _, e := range wanted {
		i := slices.Index(left, e)
		if i < 0 {
			return false
		}
		left = slices.Delete(left, i, i+1)
	}
	isTrade := func(k book.Kind) bool { return k == book.Traded }
	return len(left) == 0 && slices.Equal(eventsWhere(wanted, isTrade), eventsWhere(given, isTrade))
}

func isLimit2Removal(e book.Event) bool {
	return (e.Kind == book.Cancelled || e.Kind == book.Unquoted) && e.Cause == book.CauseLimit2
}

// choicesOfTimetable explains a timer that only one of the two engines has.
func (r *reference) choicesOfTimetable(ours, theirs book.Event) (found []*choice) {
	at := func(e book.Event, hour, minute int) bool {
		return calendar.TimeOfDayOf(e.Time) == calendar.NewTimeOfDay(hour, minute, 0)
	}
	inBothTexts := at(ours, 9, 5) || at(ours, 9, 35)
	if ours.Kind == book.DynamicSet && !inBothTexts || theirs.Kind == book.DynamicSet && at(theirs, 15, 0) {
		found = append(found, refreshTimes)
	}
	if theirs.Kind == book.PhaseChanged && !calendar.Milan().IsOpen(calendar.DateOf(theirs.Time)) {
		found = append(found, tradingDays)
	}
	delisting := r.instrument.Maturity.DelistingDay(calendar.Milan(), calendar.TARGET())
	if theirs.Phase == calendar.Delisted && calendar.DateOf(theirs.Time) == delisting || ours.Phase == calendar.Delisted && theirs.Kind == 0 {
		found = append(found, delistingTime)
	}
	inArticle12 := r.instrument.Hours.Open == calendar.NewTimeOfDay(9, 5, 0)
	if !inArticle12 && (ours.Phase == calendar.PreTrading || theirs.Phase == calendar.PreTrading) {
		found = append(found, preTradingTime)
	}
	return found
}
