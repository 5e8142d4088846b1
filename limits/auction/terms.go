package auction

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
)

// The figures that the articles do give.
const (
	observationPeriods = 6  // art. 63
	noticeDays         = 15 // art. 63, 71
	revisionMonths     = 3  // art. 63, 71
	controlPeriods     = 3  // art. 72 b
	controlMonths      = 2  // art. 72 b
)

// Terms is what the venue sets. The articles give none of it, so there are no defaults.
type Terms struct {
	// Months is the length of an intermediate observation period (Periodo intermedio di
	// osservazione), from 1 to 12.
	Months int `json:"months"`
	// Prevalence is the least part of the quantity in the book at which one side clearly prevails
	// (netta prevalenza, art. 72 b): above 50%, and up to 100%.
	Prevalence price.Percent `json:"prevalence"`
	Ranges     Ranges        `json:"ranges"`
}

func (t Terms) check(f *faults.List) {
	f.Require(1 <= t.Months && t.Months <= 12, "Months must be from 1 to 12")
	f.Require(t.Prevalence.CompareRatio(1, 2) > 0 && t.Prevalence.CompareRatio(1, 1) <= 0,
		"Prevalence must be above 50% and at most 100%")
	t.Ranges.check(f)
}

// Ranges is the intervals (intervalli) that the venue publishes for the issuer's [Choices].
type Ranges struct {
	Minimum   Range `json:"minimum"`
	Reference Range `json:"reference"`
	Entry     Range `json:"entry"`
	Auction   Range `json:"auction"`
	// Widening bounds what one widening adds to either limit.
	Widening Range `json:"widening"`
}

func (r Ranges) check(f *faults.List) {
	check := func(name string, r Range) {
		f.Require(!r.High.IsZero() && r.Low.Compare(r.High) <= 0, "Ranges."+name+" needs a High above 0% and not below Low")
	}
	check("Minimum", r.Minimum)
	check("Reference", r.Reference)
	check("Entry", r.Entry)
	check("Auction", r.Auction)
	check("Widening", r.Widening)
}

// Range is the percentages from Low to High, both included.
type Range struct {
	Low  price.Percent `json:"low"`
	High price.Percent `json:"high"`
}

// String prints r as "1% to 5%".
func (r Range) String() string { return fmt.Sprintf("%s to %s", r.Low, r.High) }

func (r Range) require(f *faults.List, name string, p price.Percent) {
	if p.IsZero() {
		f.Require(false, name+" must be a percentage above 0%")
		return
	}
	f.Require(r.Low.Compare(p) <= 0 && p.Compare(r.High) <= 0, fmt.Sprintf("%s is %s, outside the venue's %s", name, p, r))
}

// Listing is a share at the start of an observation period.
type Listing struct {
	// Start is the period's first day.
	Start calendar.Date `json:"start"`
	// Notified is, for a first listing (prima quotazione), the day on which the venue got the
	// choices: 15 days or more before Start (art. 63, 71). Otherwise leave it zero.
	Notified calendar.Date `json:"notified,omitzero"`
	// Reference is the reference price (Prezzo di riferimento).
	Reference price.Price `json:"reference"`
	// Shares is how many are in issue. Times the reference price at the start of an observation
	// period, it is that period's market capitalisation (Capitalizzazione di Mercato).
	Shares  int64   `json:"shares"`
	Choices Choices `json:"choices"`
}

func (l Listing) check(f *faults.List, r Ranges) {
	checkDate(f, "Start", l.Start)
	f.Require(l.Notified.IsZero() || l.Start.Sub(l.Notified) >= noticeDays, "Notified must be 15 days or more before Start (art. 63, 71)")
	f.Require(l.Reference.IsPositive(), "Reference must be above zero")
	f.Require(l.Shares > 0, "Shares must be above zero")
	l.Choices.check(f, r)
}

// checkDate leaves room for whole periods before the calendar ends.
func checkDate(f *faults.List, name string, d calendar.Date) {
	f.Require(!d.IsZero() && d.Before(calendar.NewDate(9990, 1, 1)), name+" must be a date before the year 9990")
}
