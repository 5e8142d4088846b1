package audit

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// Report is the verdict on some logs.
type Report struct {
	// First and Last are the dates of the first row and the last.
	First calendar.Date `json:"first,omitzero"`
	Last  calendar.Date `json:"last,omitzero"`
	Rows  int64         `json:"rows"`
	// Findings has the breaches, and then the near misses, each by date, ISIN and member.
	Findings []Finding `json:"findings"`
	// Problems has the first 100 rows that cannot be right, and MoreProblems counts the rest.
	Problems     []Problem `json:"problems"`
	MoreProblems int       `json:"moreProblems"`
	// Ties counts the instants at which it mattered that the order of rows from different files is not
	// known. A fill then goes before the quote or the modification that may follow from it.
	Ties int `json:"ties"`
	// Notes says what else the audit had to assume.
	Notes []string `json:"notes"`
	// Months is by month and member, and Days by date and ISIN.
	Months []Month `json:"months"`
	Days   []Day   `json:"days"`
}

// Breaches returns how many obligations were not met.
func (r *Report) Breaches() (n int) {
	for n < len(r.Findings) && r.Findings[n].Breach {
		n++
	}
	return n
}

// Finding is an obligation that was not met or, if it is no Breach, a near miss: a presence less than five
// points above what is owed, or orders that would be a violation if there were a quarter more of them.
type Finding struct {
	Breach bool           `json:"breach"`
	Date   calendar.Date  `json:"date"`
	ISIN   trading.ISIN   `json:"isin"`
	Member trading.Member `json:"member"`
	// Rule is the article or the section, and Text has the figures.
	Rule string `json:"rule"`
	Text string `json:"text"`
}

// String prints f on one line.
func (f Finding) String() string {
	return fmt.Sprintf("%s %s %s: %s (%s)", f.Date, f.ISIN, f.Member, f.Text, f.Rule)
}

// Problem is a row that cannot be right. The audit makes what it can of it, and goes on.
type Problem struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
	// Doubt names the figures that may be wrong because of it.
	Doubt string `json:"doubt"`
}

// String prints p on one line.
func (p Problem) String() string {
	return fmt.Sprintf("%s, line %d: %s; in doubt: %s", p.File, p.Line, p.Text, p.Doubt)
}

// Day is one instrument's figures on one trading day.
type Day struct {
	Date       calendar.Date  `json:"date"`
	ISIN       trading.ISIN   `json:"isin"`
	Specialist trading.Member `json:"specialist"`
	Hours      calendar.Hours `json:"hours"`
	// Presence is zero, with Unseen set, if the logs have the rows of only one member, and that is not
	// the Specialist. On a day that a log's end row cuts short, its Slack says what can still be lost.
	Presence spread.Day `json:"presence,omitzero"`
	Unseen   bool       `json:"unseen,omitzero"`
	// Gaps is the times within the hours at which no quote complied or none was owed, in order.
	Gaps []Gap `json:"gaps,omitempty"`
	// RFE has no MovedAway, and has reply times only if the log does.
	RFE rfe.Figures `json:"rfe,omitzero"`
	// OTR has the Specialist, and each other member that had an order or a trade, by name.
	OTR []market.MemberOTR `json:"otr"`
	// InDoubt says that a [Problem] touches this day.
	InDoubt bool `json:"inDoubt,omitzero"`
}

// Gap is a stretch of a day with no compliant quote. A day has at most 48: beyond that, neighbours are
// joined, and the time in a gap that is neither Lost nor Excused was compliant.
type Gap struct {
	From calendar.TimeOfDay `json:"from"`
	To   calendar.TimeOfDay `json:"to"`
	// Lost counts against the Specialist, because of Faults. Excused was not owed (art. 9, 19).
	Lost    time.Duration `json:"lost,omitzero"`
	Faults  spread.Faults `json:"faults,omitzero"`
	Excused time.Duration `json:"excused,omitzero"`
}

// Month is one member's figures over the days of a month that are in the logs.
type Month struct {
	// First is the month's first day.
	First  calendar.Date  `json:"first"`
	Member trading.Member `json:"member"`
	// TradingDays is all of the month's, against which the MiFID test counts.
	TradingDays int `json:"tradingDays"`
	// Instruments has those in which the member is the Specialist, by ISIN.
	Instruments []InstrumentMonth `json:"instruments,omitempty"`
	// RFE is the totals for art. 23, which sets no threshold.
	RFE rfe.Figures `json:"rfe,omitzero"`
	// Violations counts OTR violations, one for each instrument and day, and ViolationDays the days that
	// had any. The venue may act on repeated ones, and sets no number (Trading Guide §8).
	Violations    int `json:"violations"`
	ViolationDays int `json:"violationDays"`
}

// InstrumentMonth is a Specialist's month in one instrument (art. 8).
type InstrumentMonth struct {
	ISIN  trading.ISIN `json:"isin"`
	Month spread.Month `json:"month"`
	// MiFID says that its firm quotes met the test of art. 3, and Next is the agreement that it is under
	// in the month after. The audit holds it to that.
	MiFID bool              `json:"mifid"`
	Next  trading.Agreement `json:"next"`
}
