package rfe

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Figures is what the venue looks at to judge a Specialist's use of the RFE (art. 23). The texts
// set no threshold, so there is no verdict. The zero value is empty.
type Figures struct {
	// Opened counts requests, of which one may still be open. See [Figures.Open].
	Opened    int64 `json:"opened"`
	Validated int64 `json:"validated"`
	Timeout   int64 `json:"timeout"`
	Unquoted  int64 `json:"unquoted"`
	Withdrawn int64 `json:"withdrawn"`
	Aborted   int64 `json:"aborted"`

	// The part of Timeout and Unquoted that came in exceptional circumstances or, failing
	// those, under stress.
	MissedExempt int64 `json:"missedExempt"`
	MissedStress int64 `json:"missedStress"`

	// MovedAway is the part of Validated in which the price moved away from an order that was
	// waiting: see [MovesAway]. Whoever knows the orders counts it.
	MovedAway int64 `json:"movedAway,omitzero"`

	// The reply times of the validated requests.
	FastestReply time.Duration `json:"fastestReply"`
	SlowestReply time.Duration `json:"slowestReply"`
	TotalReply   time.Duration `json:"totalReply"`
}

// Open counts a request when it opens.
func (f *Figures) Open() { f.Opened++ }

// Close counts the end of a request, under the conditions in force at that time.
func (f *Figures) Close(r Result, conditions trading.Conditions) {
	switch r.Outcome {
	case Validated:
		if f.Validated++; f.Validated == 1 || r.Elapsed < f.FastestReply {
			f.FastestReply = r.Elapsed
		}
		f.SlowestReply = max(f.SlowestReply, r.Elapsed)
		f.TotalReply += r.Elapsed
	case Timeout:
		f.Timeout++
	case Unquoted:
		f.Unquoted++
	case Withdrawn:
		f.Withdrawn++
	case Aborted:
		f.Aborted++
	}
	switch {
	case !r.Outcome.Missed():
	case conditions.Exempt:
		f.MissedExempt++
	case conditions.Stress:
		f.MissedStress++
	}
}

// Add returns the figures of both, as for a Specialist's instruments together, or a month's days.
func (f Figures) Add(g Figures) Figures {
	fastest := min(f.FastestReply, g.FastestReply)
	if f.Validated == 0 || g.Validated == 0 { // one of the two has no reply time
		fastest = max(f.FastestReply, g.FastestReply)
	}
	return Figures{
		Opened: f.Opened + g.Opened, Validated: f.Validated + g.Validated, Timeout: f.Timeout + g.Timeout,
		Unquoted: f.Unquoted + g.Unquoted, Withdrawn: f.Withdrawn + g.Withdrawn, Aborted: f.Aborted + g.Aborted,
		MissedExempt: f.MissedExempt + g.MissedExempt, MissedStress: f.MissedStress + g.MissedStress, MovedAway: f.MovedAway + g.MovedAway,
		FastestReply: fastest, SlowestReply: max(f.SlowestReply, g.SlowestReply), TotalReply: f.TotalReply + g.TotalReply,
	}
}

// MovesAway reports whether a validation makes the quote worse for an order that was waiting on
// that side: a higher ask for a buyer, or a lower bid for a seller. Art. 4 allows the RFE only for
// checking a price, and a Specialist that mostly moves away may be using it for more.
func MovesAway(before, validated trading.Quote, waiting trading.Side) bool {
	if waiting == trading.Buy {
		return before.Ask.Price.Less(validated.Ask.Price)
	}
	return validated.Bid.Price.Less(before.Bid.Price)
}

// Missed returns the non-validations in normal conditions.
func (f Figures) Missed() int64 { return f.Timeout + f.Unquoted - f.MissedExempt - f.MissedStress }

// MissedShare returns [Figures.Missed] over those and the validated requests. A miss under stress
// or in exceptional circumstances counts on neither side (art. 23).
func (f Figures) MissedShare() price.Percent {
	return price.Ratio(uint64(f.Missed()), uint64(max(f.Validated+f.Missed(), 1)))
}

// MeanReply returns the mean reply time of the validated requests, rounded down.
func (f Figures) MeanReply() time.Duration { return f.TotalReply / time.Duration(max(f.Validated, 1)) }

// String prints the count of each outcome.
func (f Figures) String() string {
	return fmt.Sprintf("opened=%d validated=%d timeout=%d unquoted=%d withdrawn=%d aborted=%d",
		f.Opened, f.Validated, f.Timeout, f.Unquoted, f.Withdrawn, f.Aborted)
}
