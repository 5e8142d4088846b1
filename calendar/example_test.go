package calendar_test

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
)

// A simulator walks its own clock through a standard day.
func Example() {
	var schedule calendar.Schedule
	session, _ := schedule.Session(calendar.NewDate(2026, time.March, 2))
	clock := calendar.NewManualClock(session.PreTrading)
	show := func() { fmt.Println(calendar.TimeOfDayOf(clock.Now()), schedule.PhaseAt(clock.Now())) }

	show()
	clock.Advance(15 * time.Minute)
	show()
	clock.Set(session.Close)
	show()
	// Output:
	// 08:50:00 pre-trading
	// 09:05:00 continuous
	// 17:30:00 closed
}

// The clocks change between Friday and Monday, so the open comes an hour earlier in UTC.
func ExampleDate_At() {
	friday, opens := calendar.MustParseDate("2026-03-27"), calendar.NewTimeOfDay(9, 5, 0)
	fmt.Println(friday.At(opens).UTC())
	fmt.Println(friday.AddDays(3).At(opens).UTC())
	// Output:
	// 2026-03-27 08:05:00 +0000 UTC
	// 2026-03-30 07:05:00 +0000 UTC
}

// Two settlement days from the Thursday before Easter, without and with an extra closure.
func ExampleCalendar_Add() {
	traded := calendar.MustParseDate("2026-04-02")
	fmt.Println(calendar.TARGET().Add(traded, 2))
	fmt.Println(calendar.TARGET().WithClosures(calendar.MustParseDate("2026-04-07")).Add(traded, 2))
	// Output:
	// 2026-04-08
	// 2026-04-09
}

func ExampleMaturity_DelistingDay() {
	monday := calendar.Maturity{Date: calendar.MustParseDate("2026-06-22")}
	day := monday.DelistingDay(calendar.Milan(), calendar.TARGET())
	fmt.Println(day.Weekday(), day)
	// Output: Thursday 2026-06-18
}
