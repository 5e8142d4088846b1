package rfe_test

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// A Specialist's developer replays the latencies of a pricer, to see what the venue would record.
func Example() {
	var venue rfe.Machine
	var figures rfe.Figures
	now := time.Date(2026, time.March, 2, 10, 0, 0, 0, time.UTC)

	for _, latency := range []time.Duration{40 * time.Millisecond, rfe.Window, rfe.Window + time.Nanosecond} {
		request, _ := venue.Open(now)
		figures.Open()

		now = now.Add(latency)
		result, late := venue.Expire(now)
		if !late {
			result, _ = venue.Close(now, request.Number, rfe.Validated)
		}
		figures.Close(result, trading.Conditions{})
		fmt.Println("RFE", request.Number, result.Outcome, "after", result.Elapsed)
	}
	fmt.Println(figures)
	fmt.Println("missed", figures.MissedShare().Cut(1), "mean reply", figures.MeanReply())
	// Output:
	// RFE 1 validated after 40ms
	// RFE 2 validated after 600ms
	// RFE 3 timeout after 600ms
	// opened=3 validated=2 timeout=1 unquoted=0 withdrawn=0 aborted=0
	// missed 33.3% mean reply 320ms
}

// A late answer validates neither its own request nor the next.
func ExampleMachine_Check() {
	var venue rfe.Machine
	first, _ := venue.Open(time.Date(2026, time.March, 2, 10, 0, 0, 0, time.UTC))

	now := first.Deadline.Add(50 * time.Millisecond)
	fmt.Println(venue.Check(now, first.Number))
	venue.Expire(now)
	fmt.Println(venue.Check(now, first.Number))
	second, _ := venue.Open(now)
	fmt.Println(venue.Check(now, first.Number))
	fmt.Println(venue.Check(now, second.Number))
	// Output:
	// RFE 1 timed out 50ms ago (art. 15)
	// RFE 1 has closed (art. 15)
	// RFE 2 is open, not RFE 1 (art. 15)
	// <nil>
}
