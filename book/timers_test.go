package book_test

import (
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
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
