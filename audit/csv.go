package audit

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/market"
)

var figureColumns = strings.Fields(`date isin member presence orders volume trades traded
	number_ratio number_limit volume_ratio volume_limit min_orders violation in_doubt
	required met owed_s compliant_s absent_s too_wide_s too_small_s unlike_sizes_s flagged_s
	rfe_validated rfe_timeout rfe_unquoted rfe_withdrawn rfe_aborted rfe_missed`)

// WriteCSV writes a row for each day, instrument and member. Presence is in percent, cut to two decimals,
// and times are in seconds. Those columns and the RFE's are empty but for the Specialist. A name that a
// spreadsheet would take for a formula gets an apostrophe before it.
func (r *Report) WriteCSV(w io.Writer) error {
	if nils.Is(w) {
		return errNoWriter()
	}
	out := csv.NewWriter(w)
	_ = out.Write(figureColumns) // Error reports any failure
	for i := range r.Days {
		for _, o := range r.Days[i].OTR {
			_ = out.Write(figures(&r.Days[i], o))
		}
	}
	out.Flush()
	return out.Error()
}

func figures(d *Day, o market.MemberOTR) []string {
	v, p, lost := o.Verdict, d.Presence, d.Presence.Times.Lost
	cells := append(make([]string, 0, len(figureColumns)), d.Date.String(), d.ISIN.String(), toCell(string(o.Member)), "",
		whole(v.Counts.Orders), whole(v.Counts.Volume), whole(v.Counts.Trades), whole(v.Counts.Traded),
		v.Number.String(), whole(v.Number.Limit), v.Volume.String(), whole(v.Volume.Limit), whole(v.MinOrders), yesNo(v.Violation), yesNo(d.InDoubt))
	if o.Member != d.Specialist || d.Unseen {
		return cells[:len(figureColumns)]
	}
	cells[3] = share(p.Share)
	cells = append(cells, share(p.Required), yesNo(p.Met))
	for _, t := range [...]time.Duration{p.Times.Owed, p.Times.Compliant, lost.Absent, lost.TooWide, lost.TooSmall, lost.UnlikeSizes, lost.Flagged} {
		cells = append(cells, fmt.Sprintf("%d.%03d", t/time.Second, t%time.Second/time.Millisecond))
	}
	f := d.RFE
	return append(cells, whole(f.Validated), whole(f.Timeout), whole(f.Unquoted), whole(f.Withdrawn), whole(f.Aborted), whole(f.Missed()))
}

func whole[N ~int64](n N) string { return strconv.FormatInt(int64(n), 10) }

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

// formulaStarts are the characters with which a spreadsheet starts a formula, and the apostrophe that stops it.
const formulaStarts = "=+-@'"

// toCell keeps a name from being run by a spreadsheet. One that splits cells at semicolons would find a
// formula after a semicolon too.
func toCell(name string) string {
	parts := strings.Split(name, ";")
	for i, part := range parts {
		if rest := strings.TrimLeft(part, ` "`); rest != "" && strings.Contains(formulaStarts, rest[:1]) {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}

// fromCell undoes toCell.
func fromCell(cell string) string {
	parts := strings.Split(cell, ";")
	for i, part := range parts {
		if rest, marked := strings.CutPrefix(part, "'"); marked && toCell(rest) == part {
			parts[i] = rest
		}
	}
	return strings.Join(parts, ";")
}
