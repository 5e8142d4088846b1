package audit

import (
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
)

// rowsPerPack is how many instruments' days are compressed together. The page unpacks only the pack of the
// day that is chosen, so the gaps of a large report cost it next to nothing to open.
const rowsPerPack = 50

// monthCalendar is one month of the data that page.js reads.
type monthCalendar struct {
	Month       string         `json:"-"`
	Rows        []*calendarRow `json:"rows"`
	RowsPerPack int            `json:"rowsPerPack"`
	// Packs has, for each row and each of its days, a dayDetail: as JSON, gzipped, in base 64.
	Packs []string `json:"-"`
}

// calendarRow is one instrument's month.
type calendarRow struct {
	ISIN       trading.ISIN   `json:"isin"`
	Specialist trading.Member `json:"specialist"`
	// Month is the days met, the presence and the MiFID test, in words.
	Month string `json:"month"`
	// Cells has a word for each day, such as "2b31?": the day of the month, the verdict, the presence in whole
	// percent if any was owed, and a question mark if it is in doubt.
	Cells string `json:"cells"`
	days  []*Day
}

// dayDetail is what the page shows of a chosen day. Times are in milliseconds, and counts are text, since a
// script's numbers cannot hold every int64.
type dayDetail struct {
	// Hours is the open, the close, and the time up to which the day is judged.
	Hours    [3]int64 `json:"hours"`
	Share    string   `json:"share"`
	Required string   `json:"required"`
	// Times is the time owed, the time compliant, and that lost to each fault in the order of their bits.
	Times [7]int64 `json:"times"`
	// Gaps has for each: the time since the last ended, its length, the parts not lost and excused, its faults.
	// Written so, most of the numbers are small or zero.
	Gaps     [][5]int64   `json:"gaps,omitempty"`
	OTR      [][11]string `json:"otr,omitempty"`
	RFE      []string     `json:"rfe,omitempty"`
	Findings []Finding    `json:"findings,omitempty"`
	Unseen   bool         `json:"unseen,omitzero"`
}

type dayKey struct {
	date calendar.Date
	isin trading.ISIN
}

// calendars arranges the days by month and instrument.
func (r *Report) calendars() (months []*monthCalendar, err error) {
	found := map[dayKey][]Finding{}
	for _, f := range r.Findings {
		found[dayKey{f.Date, f.ISIN}] = append(found[dayKey{f.Date, f.ISIN}], f)
	}
	rows := map[dayKey]*calendarRow{}
	for i := range r.Days {
		d := &r.Days[i]
		key := dayKey{d.Date.FirstOfMonth(), d.ISIN}
		if i == 0 || r.Days[i-1].Date.FirstOfMonth() != key.date {
			months = append(months, &monthCalendar{Month: fmt.Sprintf("%.7s", key.date.String()), RowsPerPack: rowsPerPack})
		}
		if rows[key] == nil {
			rows[key] = &calendarRow{ISIN: d.ISIN, Specialist: d.Specialist}
			last := months[len(months)-1]
			last.Rows = append(last.Rows, rows[key])
		}
		rows[key].Cells += calendarCell(d, found[dayKey{d.Date, d.ISIN}])
		rows[key].days = append(rows[key].days, d)
	}
	for _, m := range r.Months {
		lines := m.lines()
		for i, line := range lines[len(lines)-len(m.Instruments):] {
			if row := rows[dayKey{m.First, m.Instruments[i].ISIN}]; row != nil {
				row.Month = strings.Join(strings.Split(line, "\t")[1:], "; ")
			}
		}
	}
	for _, m := range months {
		for some := range slices.Chunk(m.Rows, rowsPerPack) {
			pack, err := r.pack(some, found)
			if err != nil {
				return nil, err
			}
			m.Packs = append(m.Packs, pack)
		}
	}
	return months, nil
}

// calendarCell gives a day its worst verdict, of any member: breach, near miss, unseen, zero owed, or met.
func calendarCell(d *Day, found []Finding) string {
	verdict, presence, doubt := "m", "", ""
	switch {
	case slices.ContainsFunc(found, func(f Finding) bool { return f.Breach }):
		verdict = "b"
	case len(found) > 0:
		verdict = "n"
	case d.Unseen:
		verdict = "u"
	case d.Presence.Times.Owed == 0:
		verdict = "z"
	}
	if d.Presence.Times.Owed > 0 {
		presence, _, _ = strings.Cut(share(d.Presence.Share), ".")
	}
	if d.InDoubt {
		doubt = "?"
	}
	_, _, date := d.Date.Date()
	return fmt.Sprintf("%d%s%s%s ", date, verdict, presence, doubt)
}

func (r *Report) pack(rows []*calendarRow, found map[dayKey][]Finding) (string, error) {
	details := make([][]dayDetail, len(rows))
	for i, row := range rows {
		for _, d := range row.days {
			details[i] = append(details[i], r.detail(d, found[dayKey{d.Date, d.ISIN}]))
		}
	}
	var text strings.Builder
	encoded := base64.NewEncoder(base64.RawURLEncoding, &text) // an alphabet that HTML need not escape
	zipped := gzip.NewWriter(encoded)
	err := cmp.Or(json.NewEncoder(zipped).Encode(details), zipped.Close(), encoded.Close())
	return text.String(), err
}

func (r *Report) detail(d *Day, found []Finding) dayDetail {
	p, lost := d.Presence, d.Presence.Times.Lost
	detail := dayDetail{Share: share(p.Share), Required: p.Required.String(), Findings: found, Unseen: d.Unseen}
	for i, t := range [...]time.Duration{p.Times.Owed, p.Times.Compliant, lost.Absent, lost.TooWide, lost.TooSmall, lost.UnlikeSizes, lost.Flagged} {
		detail.Times[i] = t.Milliseconds()
	}
	var last int64
	accounted := p.Times.Owed
	for _, g := range d.Gaps {
		from, to := millis(g.From), millis(g.To)
		notLost := time.Duration(g.To-g.From) - g.Lost
		detail.Gaps = append(detail.Gaps, [5]int64{from - last, to - from, notLost.Milliseconds(), g.Excused.Milliseconds(), int64(g.Faults)})
		last, accounted = to, accounted+g.Excused
	}
	detail.Hours = [3]int64{millis(d.Hours.Open), millis(d.Hours.Close), millis(d.Hours.Close)}
	// An end row may cut the last day short. The hours after it have no gap, and must not look compliant.
	if d.Date == r.Last {
		detail.Hours[2] = min(max(detail.Hours[0]+accounted.Milliseconds(), last), detail.Hours[1])
	}
	for _, o := range d.OTR {
		v, c := o.Verdict, o.Verdict.Counts
		detail.OTR = append(detail.OTR, [11]string{string(o.Member), whole(c.Orders), whole(c.Volume), whole(c.Trades), whole(c.Traded),
			v.Number.String(), whole(v.Number.Limit), v.Volume.String(), whole(v.Volume.Limit), whole(v.MinOrders), yesNo(v.Violation)})
	}
	if f := d.RFE; f.Opened > 0 {
		detail.RFE = []string{whole(f.Opened), whole(f.Validated), whole(f.Timeout), whole(f.Unquoted), whole(f.Withdrawn), whole(f.Aborted),
			whole(f.Missed()), whole(f.MissedStress + f.MissedExempt)}
		if f.SlowestReply > 0 {
			detail.RFE = append(detail.RFE, f.MeanReply().Round(time.Microsecond).String(), f.SlowestReply.String())
		}
	}
	return detail
}

func millis(t calendar.TimeOfDay) int64 { return time.Duration(t).Milliseconds() }
