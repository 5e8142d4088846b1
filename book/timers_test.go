package book_test

import (
	"errors"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

func TestAnRFETimesOutBeforeATimerJustPastItsDeadline(t *testing.T) {
	v, late := open(t, certificate), at("10:00:00.600").Add(1)
	v.given(v.Quote(flagged("10@99", "10@101")), v.Submit(until(order("A", 1, buy, "1@101"), late)))
	v.moveTo(late, "rfe 1 closed timeout", "unquoted timeout", "cancelled A/1 1 expired")
}

func TestTheCloseAbortsAnRFEWhoseOrderExpiresThen(t *testing.T) {
	v := open(t, certificate)
	v.clock.Set(at("17:30").Add(-time.Millisecond))
	v.given(v.Quote(flagged("10@99", "10@101")), v.Submit(until(order("A", 1, buy, "1@101"), at("17:30"))))
	v.moveTo(at("17:30"), "cancelled A/1 1 expired", "rfe 1 closed aborted", "unquoted close", "reference 100.00", "phase closed")
}

func TestNoRefreshAtTheClose(t *testing.T) {
	v := open(t, certificate)
	v.given(v.Notify(book.Notice{Timing: book.Timing{Refreshes: []calendar.TimeOfDay{calendar.MustParseTimeOfDay("17:30")}}}), v.Quote(firm("10@99", "10@103")))
	v.moveTo(at("17:30"), "unquoted close", "reference 101.00", "phase closed")
}

func TestListingEarlyOnTheDelistingDay(t *testing.T) {
	instrument, clock := certificate, calendar.NewManualClock(at("08:50").Add(-1))
	instrument.Maturity.Date = monday.AddDays(2)
	b, err := book.New(instrument, clock)
	if err != nil {
		t.Fatal(err)
	}
	venue{b, t, clock}.moveTo(at("08:50"), "phase delisted")
	for _, late := range []time.Time{at("08:50"), monday.AddDays(1).At(0)} {
		if _, err := book.New(instrument, calendar.NewManualClock(late)); !errors.Is(err, trading.ErrPhase) {
			t.Errorf("at %v: got %v", late, err)
		}
	}
}
