package book

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// TickRule says which prices are allowed, as a [ticks.Table] does. String must tell apart any two
// rules that differ, for a snapshot remembers its rules by it.
type TickRule interface {
	Check(price.Price) error
	Down(price.Price) (price.Price, bool)
	Up(price.Price) (price.Price, bool)
	fmt.Stringer
}

// LimitRule gives the day's limits, as a [limits.Table] does. String must tell apart any two rules
// that differ.
type LimitRule interface {
	Terms(class trading.Class, reference price.Price) limits.Terms
	fmt.Stringer
}

// Rules is what a venue applies to all its instruments. A field left zero has the value of the
// Trading Guide of 11 April 2022. For one instrument, or during the day, see [Notice].
type Rules struct {
	// Ticks and Limits are in the JSON if they are the library's tables: see [Rules.MarshalJSON].
	Ticks  TickRule  `json:"-"`
	Limits LimitRule `json:"-"`
	// Calendar has the trading days: Milan if zero. Settlement is TARGET if zero.
	Calendar   calendar.Calendar `json:"calendar,omitzero"`
	Settlement calendar.Calendar `json:"settlement,omitzero"`
	Timing     Timing            `json:"timing,omitzero"`
	Averaging  limits.Averaging  `json:"averaging,omitzero"`
	// Hours, if set, are those of every instrument in place of its own. With [calendar.EveryDay] they make
	// a test venue that is open when it is needed.
	Hours calendar.Hours `json:"hours,omitzero"`
	// DelistingDays is how many settlement days before its maturity an instrument is delisted, up to
	// 30: 2 if zero (art. 20).
	DelistingDays int `json:"delistingDays,omitzero"`
	// MaxOrders is how many live orders a book holds, up to 100,000,000: 10,000,000 if zero.
	MaxOrders int `json:"maxOrders,omitzero"`
}

// Timing is the durations and times of day in the rules. No duration may exceed a day.
type Timing struct {
	PreTrading time.Duration `json:"preTrading,omitzero"` // 15 minutes (art. 12)
	RFEWindow  time.Duration `json:"rfeWindow,omitzero"`  // 600 ms (art. 15)
	Suspension time.Duration `json:"suspension,omitzero"` // 90 seconds (art. 19)
	// Refreshes is when the dynamic price is refreshed, in rising order (Trading Guide §4). For
	// none, give an empty slice that is not nil.
	Refreshes []calendar.TimeOfDay `json:"refreshes,omitzero"`
}

// over returns t, with base in the fields that it leaves zero.
func (t Timing) over(base Timing) Timing {
	if t.Refreshes == nil {
		t.Refreshes = base.Refreshes
	}
	return Timing{
		cmp.Or(t.PreTrading, base.PreTrading), cmp.Or(t.RFEWindow, base.RFEWindow),
		cmp.Or(t.Suspension, base.Suspension), t.Refreshes,
	}
}

func (t Timing) check(f *faults.List) {
	withinDay := func(d time.Duration) bool { return d >= 0 && d <= 24*time.Hour }
	f.Require(withinDay(t.PreTrading), "PreTrading must be from zero to a day")
	f.Require(withinDay(t.RFEWindow), "RFEWindow must be from zero to a day")
	f.Require(withinDay(t.Suspension), "Suspension must be from zero to a day")
	rising := true
	for i, at := range t.Refreshes {
		rising = rising && at.IsValid() && (i == 0 || t.Refreshes[i-1] < at)
	}
	f.Require(rising, "Refreshes must be times of day in rising order")
}

// WithDefaults returns r with its zero fields filled in.
func (r Rules) WithDefaults() Rules {
	if r.Ticks == nil {
		r.Ticks = ticks.Guide()
	}
	if r.Limits == nil {
		r.Limits = limits.Guide()
	}
	if r.Settlement.IsZero() {
		r.Settlement = calendar.TARGET()
	}
	r.Timing = r.Timing.over(Timing{
		calendar.Schedule{}.WithDefaults().PreTrading, rfe.Window, 90 * time.Second, limits.GuideRefreshes(),
	})
	r.Timing.Refreshes = slices.Clone(r.Timing.Refreshes)
	r.Averaging = r.Averaging.WithDefaults()
	r.DelistingDays = cmp.Or(r.DelistingDays, 2)
	r.MaxOrders = cmp.Or(r.MaxOrders, 10_000_000)
	return r
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault, or nil.
func (r Rules) Validate() error {
	var f faults.List
	r.checkNils(&f)
	r.Timing.check(&f)
	f.Add(r.Averaging.Validate())
	if r.Hours != (calendar.Hours{}) {
		f.Add(calendar.Schedule{Hours: r.Hours, PreTrading: r.Timing.PreTrading}.Validate())
	}
	f.Require(r.DelistingDays >= 0 && r.DelistingDays <= 30, "DelistingDays must be from 1 to 30")
	f.Require(r.MaxOrders >= 0 && r.MaxOrders <= 100_000_000, "MaxOrders must be from 1 to 100000000")
	return f.Err("rules")
}

// checkNils refuses a nil pointer or function as a rule. It is not taken for the default, since it
// most likely stands for a rule that the host failed to load.
func (r Rules) checkNils(f *faults.List) {
	f.Require(r.Ticks == nil || !nils.Is(r.Ticks), fmt.Sprintf("Ticks is a nil %T", r.Ticks))
	f.Require(r.Limits == nil || !nils.Is(r.Limits), fmt.Sprintf("Limits is a nil %T", r.Limits))
}

// String prints every figure, one rule a line.
func (r Rules) String() string {
	r = r.WithDefaults()
	t, settlement := r.Timing, r.Settlement.String()
	// A snapshot recognises its rules by this text. Older ones have no DelistingDays in it, so the
	// default must not be printed, or they would no longer open.
	if r.DelistingDays != 2 {
		settlement += fmt.Sprintf(", delisting %d days before maturity", r.DelistingDays)
	}
	days := r.Calendar.String()
	if r.Hours != (calendar.Hours{}) {
		days += ", hours " + r.Hours.String()
	}
	return fmt.Sprintf("ticks: %s\nlimits: %s\ncalendar: %s\nsettlement: %s\n", ruleText(r.Ticks), ruleText(r.Limits), days, settlement) +
		fmt.Sprintf("timing: pre-trading %s, RFE %s, suspension %s, refreshes %s\n", t.PreTrading, t.RFEWindow, t.Suspension, t.Refreshes) +
		fmt.Sprintf("averaging: %s\norders: %d", averagingText(r.Averaging), r.MaxOrders)
}

// averagingText prints MinSamples only if it is not the default. Older snapshots have none in the text
// of their rules, and would otherwise no longer open.
func averagingText(a limits.Averaging) string {
	text := fmt.Sprintf("%d samples, %d decimals", a.Samples, a.Decimals)
	if a.MinSamples > 1 {
		text += fmt.Sprintf(", at least %d for the reference price", a.MinSamples)
	}
	return text
}

func ruleText(rule fmt.Stringer) string {
	if nils.Is(rule) {
		return "<nil>"
	}
	return fmt.Sprint(rule)
}

// ruleSet is rules with their defaults filled in, shared by many books.
type ruleSet struct {
	Rules
	fingerprint func() uint64
}

func newRuleSet(r Rules) *ruleSet {
	r = r.WithDefaults()
	return &ruleSet{r, sync.OnceValue(func() uint64 { return fingerprint(r) })}
}
