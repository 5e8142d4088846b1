package audit_test

import (
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"html"
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/spread"
)

func pageOf(t *testing.T, r *audit.Report) string {
	t.Helper()
	var page strings.Builder
	ok(t, r.WriteHTML(&page))
	return page.String()
}

// between returns the text after the first start, up to the next end.
func between(t *testing.T, text, start, end string) string {
	t.Helper()
	_, rest, started := strings.Cut(text, start)
	inside, _, ended := strings.Cut(rest, end)
	if !started || !ended {
		t.Fatalf("nothing between %q and %q", start, end)
	}
	return inside
}

// threeDays loses Monday from 10:46, is 52% present on Tuesday, and ends at noon on Wednesday.
func threeDays(t *testing.T) *audit.Report {
	t.Helper()
	rows := strings.ReplaceAll(`time,isin,member,event,bid_quantity,bid_price,ask_quantity,ask_price
2026-03-02 09:00:00,WHO,quote,1000,2.00,1000,2.02
2026-03-02 10:46:00,WHO,unquote,,,,
2026-03-03 09:00:00,WHO,quote,1000,2.00,1000,2.02
2026-03-03 13:30:00,WHO,quote,1000,2.00,1000,4.00
2026-03-04 09:00:00,WHO,quote,1000,2.00,1000,2.02
2026-03-04 12:00:00,,,end,,,,
`, "WHO", call.ISIN.String()+","+string(call.Specialist))
	return run(t, strings.NewReader(rows))
}

func TestThePageHasTheAnswerBeforeAnyScript(t *testing.T) {
	rest := between(t, pageOf(t, threeDays(t)), "<body>", "<script")
	for _, want := range []string{"1 breach and 1 near miss", "Breaches (1)", "art. 8", "presence 20.00%", "10:46:00-17:30:00",
		"Near misses (1)", "presence 52.47%", "The log ends at 12:00:00", "in 2026-03", "met on 1 of 2 instrument-days"} {
		_, after, found := strings.Cut(rest, want)
		if !found {
			t.Fatalf("%q is missing or out of order in %s", want, rest)
		}
		rest = after
	}
}

func TestThePageHasEachDaysVerdictAndGaps(t *testing.T) {
	page := pageOf(t, threeDays(t))
	same(t, "2b20 3n52 4m100 ", between(t, page, `"cells":"`, `"`))

	packed := between(t, page, `id="pack-2026-03-0">"`, `"`)
	unzipped, err := gzip.NewReader(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(packed)))
	ok(t, err)
	var rows [][]struct {
		Hours [3]int
		Times [7]int
		Gaps  [][5]int
	}
	ok(t, json.NewDecoder(unzipped).Decode(&rows))
	const minute, hour = 60_000, 3_600_000
	days := rows[0]
	same(t, [][5]int{{10*hour + 46*minute, 404 * minute, 0, 0, int(spread.Absent)}}, days[0].Gaps)
	same(t, [7]int{505 * minute, 265 * minute, 0, 4 * hour}, days[1].Times)
	same(t, 17*hour+30*minute, days[1].Hours[2])
	same(t, [3]int{9*hour + 5*minute, 17*hour + 30*minute, 12 * hour}, days[2].Hours)
}

func TestTheCalendarTellsWhatIsNotJudged(t *testing.T) {
	march31 := calendar.NewDate(2026, 3, 31)
	page := pageOf(t, &audit.Report{Days: []audit.Day{
		{Date: march31, ISIN: call.ISIN, Unseen: true}, {Date: march31.AddDays(1), ISIN: call.ISIN, InDoubt: true},
	}})
	same(t, "31u ", between(t, between(t, page, `id="rows-2026-03"`, "</script>"), `"cells":"`, `"`))
	same(t, "1z? ", between(t, between(t, page, `id="rows-2026-04"`, "</script>"), `"cells":"`, `"`))
}

func TestTextFromALogStaysTextInThePage(t *testing.T) {
	const text = `</script><!--<img src=x>"'&`
	r := threeDays(t)
	r.Days[0].Specialist, r.Days[0].OTR[0].Member, r.Months[0].Member = text, text, text
	r.Findings[0].Member, r.Findings[0].Text, r.Notes = text, text, []string{text}
	r.Problems = []audit.Problem{{File: text, Text: text, Doubt: text}}
	page := pageOf(t, r)
	same(t, []string(nil), regexp.MustCompile(`<img|<!--|innerHTML`).FindAllString(page, -1))
	same(t, 7, strings.Count(html.UnescapeString(between(t, page, "<body>", "</main>")), text))

	var month struct{ Rows []struct{ Specialist string } }
	ok(t, json.Unmarshal([]byte(between(t, page, `id="rows-2026-03">`, "</script>")), &month))
	same(t, text, month.Rows[0].Specialist)
}

func TestThePageAllowsOnlyItsOwnScriptAndStyle(t *testing.T) {
	page := pageOf(t, threeDays(t))
	hash := func(tag string) string {
		sum := sha256.Sum256([]byte(between(t, page, "<"+tag+">", "</"+tag+">")))
		return tag + "-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	same(t, "default-src 'none'; base-uri 'none'; form-action 'none'; "+hash("style")+"; "+hash("script"),
		html.UnescapeString(between(t, page, `"Content-Security-Policy" content="`, `"`)))
	same(t, []string(nil), regexp.MustCompile(`https?:|src=|url\(|href="[^#]`).FindAllString(page, -1))
}

func TestAnEmptyReportIsAPageAndAFailedWriteAnError(t *testing.T) {
	same(t, true, strings.Contains(pageOf(t, &audit.Report{}), "No breach"))
	reader, writer := io.Pipe()
	ok(t, reader.Close())
	same(t, true, errors.Is(threeDays(t).WriteHTML(writer), io.ErrClosedPipe))
}

func TestALargeReportMakesASmallPage(t *testing.T) {
	var r audit.Report
	instruments, first := thousand(), calendar.NewDate(2026, 3, 1)
	for day := range 22 {
		for n, i := range instruments {
			d := audit.Day{Date: first.AddDays(day), ISIN: i.ISIN, Specialist: i.Specialist, Hours: calendar.StandardHours(),
				OTR: []market.MemberOTR{{Member: i.Specialist}}}
			for g := range 4 {
				lost := time.Duration((n+1)*(day+7)*(g+3)*7919%3_600_000) * time.Millisecond
				from := calendar.NewTimeOfDay(10+g, 0, n%60)
				d.Gaps = append(d.Gaps, audit.Gap{From: from, To: from + calendar.TimeOfDay(lost), Lost: lost, Faults: spread.Absent})
			}
			r.Days = append(r.Days, d)
			r.Findings = append(r.Findings, audit.Finding{Breach: true, Date: d.Date, ISIN: d.ISIN, Member: "A"})
		}
	}
	page := pageOf(t, &r)
	if each := len(page) / len(r.Days); each > 100 {
		t.Errorf("the page takes %d bytes for each instrument and day", each)
	}
	same(t, len(instruments), strings.Count(page, `"cells":`))
	same(t, 100, strings.Count(page, "<li>"))
	same(t, true, strings.Contains(page, "And 21900 more"))
}
