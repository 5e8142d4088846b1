package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// nearPresence is how far above the presence owed a day still is a near miss.
var nearPresence = price.MustParsePercent("5%")

func (a *auditor) findings(d *day) (found []Finding) {
	add := func(breach bool, member trading.Member, rule, text string) {
		if d.InDoubt {
			text += "; in doubt"
		}
		found = append(found, Finding{breach, d.Date, d.ISIN, member, rule, text})
	}
	// A day that is cut short is lost only once the presence owed is out of reach.
	if p := d.Presence; !d.Unseen && !p.Times.Meets(p.Required.Add(nearPresence)) && p.Times.Compliant < p.Times.Owed {
		add(!p.Met && p.Slack < 0, d.Specialist, "art. 8", fmt.Sprintf("presence %s%% of %s owed; lost %s", share(p.Share), p.Required, losses(d.Gaps)))
	}
	table := a.rulesOn(d.Date).OTR
	for _, o := range d.OTR {
		role, more := trading.OrderFlowProvider, o.Verdict.Counts
		if o.Member == d.Specialist {
			role = trading.Specialist
		}
		more.Orders, more.Volume = more.Orders+more.Orders/4, max(more.Volume, more.Volume+more.Volume/4)
		if table.Judge(role, d.lot, more).Violation {
			add(o.Verdict.Violation, o.Member, "Trading Guide §8", ratiosText(o.Verdict))
		}
	}
	return found
}

// share prints a percentage cut to two decimals, so that one just short of 50% never reads as 50.00.
func share(p price.Percent) string { return fmt.Sprintf("%.2f", p.Cut(2)) }

// losses says when the three largest losses were, in order of time.
func losses(gaps []Gap) string {
	gaps = slices.DeleteFunc(slices.Clone(gaps), func(g Gap) bool { return g.Lost == 0 })
	slices.SortStableFunc(gaps, func(x, y Gap) int { return cmp.Compare(y.Lost, x.Lost) })
	largest, rest := gaps[:min(len(gaps), 3)], time.Duration(0)
	for _, g := range gaps[len(largest):] {
		rest += g.Lost
	}
	slices.SortFunc(largest, func(x, y Gap) int { return cmp.Compare(x.From, y.From) })
	var parts []string
	for _, g := range largest {
		parts = append(parts, fmt.Sprintf("%s in %.8s-%.8s (%s)", span(g.Lost), g.From.String(), g.To.String(), g.Faults))
	}
	if rest > 0 {
		parts = append(parts, span(rest)+" at other times")
	}
	return strings.Join(parts, ", ")
}

// span prints a duration to the second, or finer if it is less.
func span(d time.Duration) string {
	if d < time.Second {
		return d.String()
	}
	return d.Truncate(time.Second).String()
}

func ratiosText(v otr.Verdict) string {
	return fmt.Sprintf("order-to-trade ratio %s by number (limit %d) and %s by volume (limit %d), with %d orders (judged from %d)",
		v.Number, v.Number.Limit, v.Volume, v.Volume.Limit, v.Counts.Orders, v.MinOrders)
}
