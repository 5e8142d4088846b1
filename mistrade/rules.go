package mistrade

import (
	"cmp"
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Rules is the figures of art. 22. A field left zero has the value in its comment. Every limit
// includes its edge, and no duration may exceed a day.
type Rules struct {
	Thresholds Table `json:"thresholds,omitzero"` // [Guide]
	// TimeLimit is how long after its earliest trade a member's request may come: 2 hours.
	TimeLimit time.Duration `json:"timeLimit,omitzero"`
	// CutOff is the time on that trade's day after which it may not: 18:00. So by default an
	// evening trade cannot be contested.
	CutOff calendar.TimeOfDay `json:"cutOff,omitzero"`
	// MaxTrades is how many trades a unilateral request may name: 5.
	MaxTrades int `json:"maxTrades,omitzero"`
	// MaxSpan is how far apart the first and the last of them may be: 2 minutes.
	MaxSpan time.Duration `json:"maxSpan,omitzero"`
	// Window is how far from the error a trade may be, and count towards the theoretical price:
	// 10 minutes for leverage, and 60 for investment.
	Window trading.ByClass[time.Duration] `json:"window,omitzero"`
	// Samples is how many trades or quotes make a theoretical price, at most: 10. The texts give
	// no figure.
	Samples int `json:"samples,omitzero"`
}

// WithDefaults returns r with its zero fields filled in.
func (r Rules) WithDefaults() Rules {
	r.TimeLimit = cmp.Or(r.TimeLimit, 2*time.Hour)
	r.CutOff = cmp.Or(r.CutOff, calendar.NewTimeOfDay(18, 0, 0))
	r.MaxTrades = cmp.Or(r.MaxTrades, 5)
	r.MaxSpan = cmp.Or(r.MaxSpan, 2*time.Minute)
	r.Window.Leverage = cmp.Or(r.Window.Leverage, 10*time.Minute)
	r.Window.Investment = cmp.Or(r.Window.Investment, time.Hour)
	r.Samples = cmp.Or(r.Samples, 10)
	return r
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault, or nil.
func (r Rules) Validate() error {
	withinDay := func(d time.Duration) bool { return d >= 0 && d <= 24*time.Hour }
	var f faults.List
	f.Require(withinDay(r.TimeLimit), "TimeLimit must be from zero to a day")
	f.Require(r.CutOff.IsValid(), "CutOff must be a time of day")
	f.Require(r.MaxTrades >= 0, "MaxTrades must not be negative")
	f.Require(withinDay(r.MaxSpan), "MaxSpan must be from zero to a day")
	f.Require(withinDay(r.Window.Leverage) && withinDay(r.Window.Investment), "Window must be from zero to a day for both classes")
	f.Require(r.Samples >= 0, "Samples must not be negative")
	return f.Err("mistrade rules")
}

// Deadline returns the last instant, in Rome time, at which a member may contest a trade. For a
// trade after the cut-off, that is before the trade itself.
func (r Rules) Deadline(executed time.Time) time.Time {
	r = r.WithDefaults()
	limit, cutOff := executed.Add(r.TimeLimit), calendar.DateOf(executed).At(r.CutOff)
	if limit.After(cutOff) {
		return cutOff
	}
	return limit.In(calendar.Rome())
}

// String prints every figure, with the defaults filled in.
func (r Rules) String() string {
	r = r.WithDefaults()
	return fmt.Sprintf("within %s and by %s; %d trades in %s; %d samples within %s/%s; %s",
		r.TimeLimit, r.CutOff, r.MaxTrades, r.MaxSpan, r.Samples, r.Window.Leverage, r.Window.Investment, r.Thresholds)
}
