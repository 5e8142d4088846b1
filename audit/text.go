package audit

import (
	"bufio"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/trading"
)

// maxLines is the most that the text gives of any one list.
const maxLines = 100

// WriteText writes the answer first: the breaches and the near misses. Then come the rows that cannot be
// right, the months and the days, each list cut to 100 lines.
func (r *Report) WriteText(w io.Writer) error {
	if nils.Is(w) {
		return errNoWriter()
	}
	buffered := bufio.NewWriter(w)
	out := tabwriter.NewWriter(buffered, 0, 0, 2, ' ', 0)
	fmt.Fprintln(out, r.headline())
	breaches := r.Breaches()
	section(out, "Breaches", r.Findings[:breaches], 0)
	section(out, "Near misses", r.Findings[breaches:], 0)
	section(out, "Rows that cannot be right", r.Problems, r.MoreProblems)
	section(out, "Notes", r.Notes, 0)
	for _, m := range r.Months {
		section(out, fmt.Sprintf("%s in %.7s", m.Member, m.First.String()), m.lines(), 0)
	}
	r.writeDays(out)
	_ = out.Flush() // its only errors are the buffer's
	return buffered.Flush()
}

func (r *Report) headline() string {
	breaches, problems := r.Breaches(), len(r.Problems)+r.MoreProblems
	text, nearMisses := plural(breaches, "breach"), plural(len(r.Findings)-breaches, "near miss")
	if breaches == 0 {
		text = "No breach"
	}
	if len(r.Findings) == breaches {
		nearMisses = "no near miss"
	}
	text += fmt.Sprintf(" and %s in %s, from %s to %s.", nearMisses, plural(int(r.Rows), "row"), r.First, r.Last)
	if problems > 0 {
		text += fmt.Sprintf(" Some figures are in doubt: %s cannot be right.", plural(problems, "row"))
	}
	return text
}

func section[T Finding | Problem | string](out io.Writer, title string, lines []T, more int) {
	if len(lines) == 0 {
		return
	}
	fmt.Fprintf(out, "\n%s\n", title)
	for _, line := range lines[:min(len(lines), maxLines)] {
		fmt.Fprintf(out, "  %v\n", line)
	}
	more += max(len(lines)-maxLines, 0)
	if more > 0 {
		fmt.Fprintf(out, "  and %d more\n", more)
	}
}

func (m *Month) lines() (lines []string) {
	violations := "No violation of the order-to-trade limits (Trading Guide §8)"
	if m.Violations > 0 {
		violations = fmt.Sprintf("%s of the order-to-trade limits, on %s", plural(m.Violations, "violation"), plural(m.ViolationDays, "day"))
		if m.Violations > 1 {
			violations += ": the venue may act on repeated ones"
		}
		violations += " (Trading Guide §8)"
	}
	lines = append(lines, violations)
	if f := m.RFE; f.Opened > 0 {
		lines = append(lines, fmt.Sprintf("%s: %d validated, %d timed out, %d unquoted, %d withdrawn, %d aborted; %s%% missed, leaving out %d under stress or exemption (art. 23)",
			plural(int(f.Opened), "RFE"), f.Validated, f.Timeout, f.Unquoted, f.Withdrawn, f.Aborted, share(f.MissedShare()), f.MissedStress+f.MissedExempt))
	}
	for _, i := range m.Instruments {
		if i.Month.Days == 0 {
			lines = append(lines, i.ISIN.String()+"\tno session has finished")
			continue
		}
		next := "stays voluntary"
		switch {
		case i.MiFID && i.Next == trading.MiFID:
			next = "the MiFID agreement binds it next month"
		case i.Next == trading.MiFID:
			next = "stays under the MiFID agreement"
		}
		lines = append(lines, fmt.Sprintf("%s\tmet on %d of %s\tpresence %s%%\tfirm on %d of the month's %d: %s (art. 3, 8)",
			i.ISIN, i.Month.DaysMet, plural(i.Month.Days, "day"), share(i.Month.Presence.Share()), i.Month.FirmDays, m.TradingDays, next))
	}
	return lines
}

func (r *Report) writeDays(out io.Writer) {
	fmt.Fprint(out, "\nDays\n  date\tisin\tmember\tpresence\torders\tvolume\ttrades\ttraded\tby number\tby volume\tRFEs missed\n")
	lines := 0
	for i := range r.Days {
		d := &r.Days[i]
		for _, o := range d.OTR {
			lines++
			if lines > maxLines {
				continue
			}
			own, rfes, c := "", "-", o.Verdict.Counts
			if o.Member == d.Specialist && !d.Unseen {
				own, rfes = share(d.Presence.Share)+"%", fmt.Sprintf("%d of %d", d.RFE.Missed(), d.RFE.Opened)
			}
			fmt.Fprintf(out, "  %s\t%s\t%s\t%s\t%d\t%d\t%d\t%d\t%s\t%s\t%s\n", d.Date, d.ISIN, o.Member, own,
				c.Orders, c.Volume, c.Trades, c.Traded, o.Verdict.Number, o.Verdict.Volume, rfes)
		}
	}
	if lines > maxLines {
		fmt.Fprintf(out, "  and %d more, which the CSV, the JSON and the HTML have\n", lines-maxLines)
	}
}
