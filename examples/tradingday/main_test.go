package main

// The three mids are 80, 95.50 and 79.50: their mean is 85, and 509.5/6 weighted 1, 2, 3.
func Example() {
	main()
	// Output:
	//   08:50:00.000 phase pre-trading
	//
	// Nothing trades before the open, so these two orders wait.
	//   08:55:00.000 quoted 1000@79.50 1000@80.50 rfe
	//   08:55:00.000 accepted ALFA/1 buy 100@80.10
	//   08:55:00.000 accepted BETA/1 sell 100@79.90
	//   09:05:00.000 dynamic 80.00
	//   09:05:00.000 phase continuous
	//   09:05:00.000 trade 1 100@80.10 buy=ALFA/1 sell=BETA/1
	//   09:35:00.000 dynamic 80.00
	//
	// A price off the tick is refused.
	//   refused: price 80.505 is off the 0.01 tick (Trading Guide §4)
	//
	// An order reaches the flagged quote, so the Specialist is asked.
	//   10:01:00.000 accepted ALFA/2 buy 400@80.50
	//   10:01:00.000 rfe 1 opened
	//
	// The Specialist confirms in time, and the order trades.
	//   10:01:00.250 rfe 1 closed validated
	//   10:01:00.250 trade 2 400@80.50 buy=ALFA/2 sell=quote
	//
	// This time the Specialist does not answer, and loses its quote.
	//   11:00:00.000 accepted BETA/2 sell 200@79.50
	//   11:00:00.000 rfe 2 opened
	//   11:00:00.600 rfe 2 closed timeout
	//   11:00:00.600 unquoted timeout
	//
	// A firm quote far above would trade beyond Limit 2. It goes, and trading stops.
	//   12:00:00.000 quoted 1000@95.00 1000@96.00
	//   12:00:00.000 breached 95.00
	//   12:00:00.000 unquoted limit2
	//   12:00:00.000 phase suspended limit2
	//   12:01:30.000 phase continuous
	//
	// The Specialist quotes again. The close cancels what is left.
	//   12:05:00.000 quoted 1000@79.00 1000@80.00 rfe
	//   14:30:00.000 dynamic 85.00
	//   15:30:00.000 dynamic 85.00
	//   17:30:00.000 cancelled BETA/2 200 close
	//   17:30:00.000 unquoted close
	//   17:30:00.000 reference 84.9167
	//   17:30:00.000 phase closed
	//
	// The market is closed. Tomorrow's limits follow from the new reference price.
	//   2026-03-03: orders from 59.44169 to 110.39171, first trade from 74.726696 to 95.106704
}
