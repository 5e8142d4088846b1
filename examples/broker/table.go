package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// row is a line of the comparison. One with no figures is a heading.
type row struct{ Name, With, Without string }

func compare(with, without *tally) (rows []row) {
	heading := func(name string) { rows = append(rows, row{Name: name}) }
	figure := func(name, format string, of func(*tally) float64) {
		rows = append(rows, row{name, fmt.Sprintf(format, of(with)), fmt.Sprintf(format, of(without))})
	}
	count := func(name string, of func(*tally) int) {
		figure(name, "%.0f", func(t *tally) float64 { return float64(of(t)) })
	}

	heading("Clients")
	count("Orders accepted", func(t *tally) int { return t.orders })
	figure("Fill rate", "%.1f%%", func(t *tally) float64 { return 100 * float64(len(t.waits)) / float64(max(t.orders, 1)) })
	figure("Time to fill, median", "%.0f ms", func(t *tally) float64 { return percentile(t.waits, 50) })
	figure("Time to fill, 95th percentile", "%.0f ms", func(t *tally) float64 { return percentile(t.waits, 95) })
	figure("Slippage from the quote at entry", "%.2f bp", func(t *tally) float64 { return 1e4 * t.slippage / max(t.turnover, 1) })

	heading("Specialist")
	count("Trades with the fast trader", func(t *tally) int { return t.pickOffs })
	figure("Loss to stale quotes", "%.0f EUR", func(t *tally) float64 { return t.staleLoss })
	figure("Presence", "%.3f%%", func(t *tally) float64 {
		share, _ := t.presence.Share().Decimal().Float64()
		return share
	})

	heading("RFEs")
	count("Validated", func(t *tally) int { return int(t.rfes.Validated) })
	count("Timed out", func(t *tally) int { return int(t.rfes.Timeout) })
	count("Withdrawn or aborted", func(t *tally) int { return int(t.rfes.Withdrawn + t.rfes.Aborted) })

	heading("Surveillance")
	figure("Highest OTR, Specialist", "%.1f", func(t *tally) float64 { return t.highestOTR[specialistName] })
	figure("Highest OTR, broker", "%.1f", func(t *tally) float64 { return t.highestOTR[brokerName] })
	figure("Highest OTR, fast trader", "%.1f", func(t *tally) float64 { return t.highestOTR[fastName] })
	count("OTR violations", func(t *tally) int { return t.violations })
	count("Limit 2 suspensions", func(t *tally) int { return t.suspensions })
	count("Trades busted by the knock-out", func(t *tally) int { return t.busted })
	return rows
}

// percentile returns milliseconds.
func percentile(times []time.Duration, percent int) float64 {
	if len(times) == 0 {
		return 0
	}
	return 1000 * slices.Sorted(slices.Values(times))[(len(times)-1)*percent/100].Seconds()
}

func table(rows []row) string {
	var s strings.Builder
	fmt.Fprintf(&s, "%36s%14s%14s\n", "", "With RFE", "Without")
	for _, r := range rows {
		if r.With == "" {
			fmt.Fprintln(&s, r.Name)
		} else {
			fmt.Fprintf(&s, "  %-34s%14s%14s\n", r.Name, r.With, r.Without)
		}
	}
	return s.String()
}
