package audit

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	_ "embed" // for the page
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/internal/nils"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
	//go:embed page.js
	pageJS string
)

// openLines is how much of a list shows before it is unfolded.
const openLines = 8

// WriteHTML writes one file that needs no network. It starts with the answer, as [Report.WriteText] does,
// which shows even with scripts off. Then comes a calendar of every instrument by days and, for the day that
// is chosen, a strip of when the quote complied and why not, with each member's figures.
func (r *Report) WriteHTML(w io.Writer) error {
	if nils.Is(w) {
		return errNoWriter()
	}
	page, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return err
	}
	// A browser drops carriage returns before it checks a hash, and a checkout on Windows may add them.
	style, script := strings.ReplaceAll(pageCSS, "\r", ""), strings.ReplaceAll(pageJS, "\r", "")
	breaches := r.Breaches()
	view := pageView{
		Report: r, Headline: r.headline(),
		Style: template.CSS(style), Script: template.JS(script), //nolint:gosec // our own files
		Policy: fmt.Sprintf("default-src 'none'; base-uri 'none'; form-action 'none'; style-src %s; script-src %s",
			policyHash(style), policyHash(script)),
		Breached: fold(r.Findings[:breaches], 0), Near: fold(r.Findings[breaches:], 0), Wrong: fold(r.Problems, r.MoreProblems),
	}
	for _, m := range r.Months {
		view.Members = append(view.Members, viewMonth(m))
	}
	view.Calendars, err = r.calendars()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	return cmp.Or(page.Execute(out, view), out.Flush())
}

// policyHash is how a Content Security Policy allows one text, and no other, to run.
func policyHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// pageView is what page.html is filled with.
type pageView struct {
	Report           *Report
	Headline, Policy string
	Style            template.CSS
	Script           template.JS
	Breached, Near   folded[Finding]
	Wrong            folded[Problem]
	Members          []monthView
	Calendars        []*monthCalendar
}

// folded is a list of which the start shows, the next part can be unfolded, and the rest is only counted.
type folded[T any] struct {
	Open, Folded []T
	More, Total  int
}

func fold[T any](lines []T, more int) folded[T] {
	open, kept := min(len(lines), openLines), min(len(lines), maxLines)
	return folded[T]{lines[:open], lines[open:kept], len(lines) - kept + more, len(lines) + more}
}

// monthView is a member's month in the words of the plain text.
type monthView struct {
	Title, Gist string
	Totals      []string
	Instruments folded[[]string]
}

// viewMonth puts first the instruments with most days missed, since a long list is cut.
func viewMonth(m Month) monthView {
	m.Instruments = slices.Clone(m.Instruments)
	slices.SortStableFunc(m.Instruments, func(x, y InstrumentMonth) int {
		return cmp.Compare(y.Month.Days-y.Month.DaysMet, x.Month.Days-x.Month.DaysMet)
	})
	lines := m.lines()
	totals := len(lines) - len(m.Instruments)
	var rows [][]string
	for _, line := range lines[totals:] {
		rows = append(rows, strings.Split(line, "\t"))
	}
	gist, days, met := plural(m.Violations, "OTR violation"), 0, 0
	for _, i := range m.Instruments {
		days, met = days+i.Month.Days, met+i.Month.DaysMet
	}
	if days > 0 {
		gist = fmt.Sprintf("presence met on %d of %s, %s", met, plural(days, "instrument-day"), gist)
	}
	return monthView{fmt.Sprintf("%s in %.7s", m.Member, m.First.String()), gist, lines[:totals], fold(rows, 0)}
}
