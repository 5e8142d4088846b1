package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/internal/sheet"
	"github.com/hicert-go/hicert/trading"
)

// sampleFigures is worked out by hand. A session has 505 minutes. A new quote is 2 orders, its removal 2, and
// its replacement 4, with the old sizes and the new as volume.
//
//   - On the 2nd the CALL's quote is replaced with 1000 and 600 left: 2000 + 3600. BETA enters 20, modifies
//     to 30 and cancels: 20 + 50 + 30.
//   - On the 3rd the CALL has no quote for 120 minutes, and for 150 one of 26% where 20% is allowed: 235/505.
//     BETA's trade is busted.
//   - On the 4th stress allows that 26%. The notice makes a quote of 2.96% too wide for 240 minutes: 265/505.
const sampleFigures = `date,isin,member,presence,orders,volume,trades,traded
2026-03-02,IT00HICERT04,ALFA,,1,400,1,400
2026-03-02,IT00HICERT04,SPEC,100.00,6,5600,1,400
2026-03-02,IT00SIM00008,BETA,,4,100,0,0
2026-03-02,IT00SIM00008,SPEC,100.00,2,200,0,0
2026-03-03,IT00HICERT04,SPEC,46.53,10,10000,0,0
2026-03-03,IT00SIM00008,BETA,,1,40,0,0
2026-03-03,IT00SIM00008,SPEC,100.00,2,200,0,0
2026-03-04,IT00HICERT04,ALFA,,2,800,0,0
2026-03-04,IT00HICERT04,SPEC,100.00,10,10000,0,0
2026-03-04,IT00SIM00008,SPEC,52.47,6,600,0,0
`

const sampleHeadline = "1 breach and 1 near miss in 30 rows, from 2026-03-02 to 2026-03-04.\n"

func textOf(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func save(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// atDesk moves to a new folder with the sample as i.csv and log.csv, and its first day, which has no breach,
// as monday.csv. It returns the sample's text.
func atDesk(t *testing.T) (instruments, log string) {
	t.Helper()
	instruments, log = textOf(t, "../../examples/audit/instruments.csv"), textOf(t, "../../examples/audit/log.csv")
	t.Chdir(t.TempDir())
	save(t, "i.csv", instruments)
	save(t, "log.csv", log)
	save(t, "monday.csv", rowsWith(log, "2026-03-02", true))
	return instruments, log
}

// rowsWith keeps the header, and the rows that have a text or those that do not.
func rowsWith(log, text string, has bool) string {
	rows := slices.Collect(strings.Lines(log))
	kept := slices.DeleteFunc(rows[1:], func(row string) bool { return strings.Contains(row, text) != has })
	return rows[0] + strings.Join(kept, "")
}

// firstColumns cuts the CSV output to the columns of sampleFigures.
func firstColumns(csv string) string {
	var cut strings.Builder
	for row := range strings.Lines(csv) {
		cut.WriteString(strings.Join(strings.Split(row, ",")[:8], ",") + "\n")
	}
	return cut.String()
}

func runAudit(stdin, args string) (status int, stdout, stderr string) {
	return hicert(stdin, strings.Fields("audit "+args)...)
}

func wantAudit(t *testing.T, args string, status int, inStdout, inStderr string) {
	t.Helper()
	got, stdout, stderr := runAudit("", args)
	if got != status || !strings.Contains(stdout, inStdout) || !strings.Contains(stderr, inStderr) || inStderr == "" && stderr != "" {
		t.Errorf("audit %s exits %d, want %d with %q and %q:\n%s%s", args, got, status, inStdout, inStderr, stdout, stderr)
	}
}

func TestAuditGivesTheSamplesFigures(t *testing.T) {
	instruments, log := atDesk(t)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write([]byte(log)); err != nil || w.Close() != nil {
		t.Fatal("cannot zip", err)
	}
	save(t, "log.gz", zipped.String())
	save(t, "later.csv", rowsWith(log, "2026-03-02", false))
	save(t, "fills.csv", rowsWith(log, ",fill,", true))
	save(t, "rest.csv", rowsWith(log, ",fill,", false))
	save(t, "titoli.csv", strings.NewReplacer("isin", "Titolo", "reference", "Prezzo").Replace(instruments))
	save(t, "righe.csv", strings.NewReplacer("time,isin", "Ora,Titolo", ",price", ",Prezzo").Replace(log))
	save(t, "more.csv", strings.ReplaceAll(strings.Replace(log, "detail\n", "detail,Price\r", 1), "\n", ",x\n"))
	save(t, "uk.csv", regexp.MustCompile(`2026-03-(..)`).ReplaceAllString(log, "$1/03/2026"))
	save(t, "us.csv", regexp.MustCompile(`2026-03-(..)`).ReplaceAllString(log, "03/$1/2026"))
	for args, stdin := range map[string]string{
		"i.csv log.csv --csv":                    "",
		"--csv i.csv log.gz":                     "",
		"i.csv uk.csv --csv --dates day-first":   "",
		"i.csv us.csv --csv --dates month-first": "",
		"i.csv -csv -":                           zipped.String(),
		"- log.csv --csv":                        instruments,
		"i.csv later.csv --csv monday.csv":       "",
		"i.csv rest.csv fills.csv --csv":         "",
		"titoli.csv --column titolo=ISIN,Prezzo=reference righe.csv --column=Prezzo=price --column Ora=time --csv": "",
	} {
		status, stdout, stderr := runAudit(stdin, args)
		if diff := cmp.Diff(sampleFigures, firstColumns(stdout)); status != 1 || diff != "" || stderr != "" {
			t.Errorf("audit %s exits %d:\n%s%s", args, status, stderr, diff)
		}
	}
	wantAudit(t, "i.csv more.csv", 2, "", "columns 8 and 15 are both price")
	wantAudit(t, "i.csv more.csv --dates italian", 2, "", "--dates takes day-first")
	wantAudit(t, "i.csv uk.csv", 2, "", "add --dates day-first")
}

func TestAuditGivesTheSharedFigures(t *testing.T) {
	const dir = "../../../shared/logs/"
	if _, err := os.Stat(dir); err != nil {
		t.Skip("no logs beside the checkout")
	}
	status, stdout, stderr := hicert("", "audit", dir+"instruments.csv", dir+"log.csv", "--csv")
	if diff := cmp.Diff(textOf(t, dir+"figures.csv"), firstColumns(stdout)); status != 1 || diff != "" {
		t.Errorf("exits %d:\n%s%s", status, stderr, diff)
	}
}

func TestTheManualShowsWhatTheAuditPrints(t *testing.T) {
	t.Chdir("../..")
	const args = "examples/audit/instruments.csv examples/audit/log.csv"
	_, stdout, _ := runAudit("", args)
	answer, _, _ := strings.Cut(stdout, "\nSPEC in")
	if !strings.HasPrefix(answer, sampleHeadline) || !strings.Contains(textOf(t, "docs/audit.md"), answer) {
		t.Errorf("docs/audit.md does not show:\n%s", answer)
	}
	if !strings.Contains(textOf(t, "README.md"), "go run ./cmd/hicert audit "+args) {
		t.Error("the README lacks the command")
	}
}

func TestAuditStatusAndDoubts(t *testing.T) {
	_, log := atDesk(t)
	const stray, doubt = " 17:31:00,IT0005000010,SPEC,unquote,,,,,,,,,,\n", "is not among the instruments"
	save(t, "stray.csv", textOf(t, "monday.csv")+"2026-03-02"+stray)
	save(t, "many.csv", textOf(t, "monday.csv")+strings.Repeat("2026-03-02"+stray, 103))
	save(t, "both.csv", log+"2026-03-04"+stray)
	save(t, "late.csv", strings.Replace(log, "2026-03-04 17:30", "2027-03-04 17:30", 1))
	save(t, "alfa.csv", rowsWith(log, "ALFA", true))
	save(t, "causa.csv", strings.Replace(rowsWith(textOf(t, "monday.csv"), ",rfe,", false), "detail", "Causa", 1))
	wantAudit(t, "i.csv monday.csv", 0, "No breach", "")
	wantAudit(t, "i.csv log.csv", 1, sampleHeadline, "")
	wantAudit(t, "i.csv both.csv", 1, doubt, "")
	wantAudit(t, "i.csv stray.csv", 2, doubt, "in doubt")
	wantAudit(t, "i.csv stray.csv --json", 2, doubt, "in doubt")
	wantAudit(t, "i.csv stray.csv --csv", 2, "SPEC,100.00", doubt)
	wantAudit(t, "i.csv many.csv --csv", 2, "SPEC,100.00", "and 3 more")
	wantAudit(t, "i.csv both.csv --html out.html", 1, "1 breach", doubt)
	wantAudit(t, "i.csv alfa.csv --csv", 0, "ALFA", "note: The logs have the rows of ALFA alone")
	wantAudit(t, "i.csv causa.csv", 0, "No breach", `causa.csv lacks detail, and has "Causa"`)
	wantAudit(t, "i.csv causa.csv --column Causa=", 0, "No breach", "")
	wantAudit(t, "i.csv alfa.csv", 0, "there was no bust", "")
	wantAudit(t, "i.csv late.csv", 1, "no row between 2026-03-04 and 2027-03-04 (late.csv, line 31)", "")
	wantAudit(t, "i.csv --help", 0, "--column THEIRS=OURS", "")
}

// The fill is of the old quote, although a modification stands before it in its own file.
func TestAuditTakesAFillBeforeTheNextQuote(t *testing.T) {
	atDesk(t)
	save(t, "quotes.csv", `time,isin,event,bid_quantity,bid_price,ask_quantity,ask_price
2026-03-02 09:00,IT00HICERT04,quote,1000,1.99,1000,2.01
2026-03-02 10:00,IT00HICERT04,quote,1000,2.03,1000,2.05
`)
	save(t, "orders.csv", `time,isin,member,event,order,side,quantity,price,trade
2026-03-02 09:30,IT00HICERT04,ALFA,order,a,buy,900,2.00,
2026-03-02 10:00,IT00HICERT04,ALFA,modify,a,,900,2.01,
2026-03-02 10:00,IT00HICERT04,ALFA,fill,a,buy,900,2.01,1
2026-03-02 10:00,IT00HICERT04,SPEC,fill,,sell,900,2.01,1
`)
	wantAudit(t, "i.csv quotes.csv orders.csv --csv", 1, "IT00HICERT04,SPEC,100.00,6,5100,1,900", "At 1 instant")
}

func TestAuditJSONReadsBack(t *testing.T) {
	atDesk(t)
	_, stdout, _ := runAudit("", "--json i.csv log.csv")
	var report audit.Report
	if err := json.Unmarshal([]byte(stdout), &report); err != nil || report.Breaches() != 1 || len(report.Days) != 6 {
		t.Errorf("%v:\n%s", err, stdout)
	}
}

func TestAuditRefuses(t *testing.T) {
	instruments, log := atDesk(t)
	save(t, "bad.csv", strings.Replace(log, "99.80", "abc", 1))
	save(t, "2199.csv", strings.Replace(log, "2026-03-03", "2199-03-03", 1))
	save(t, "junk.csv", log+strings.Repeat("junk\n", 500))
	save(t, "none.csv", rowsWith(instruments, "IT", false))
	for args, want := range map[string]string{
		"i.csv":                                  "one or more logs",
		"i.csv log.csv --csv --json":             "only one of",
		"i.csv log.csv --json --html a":          "only one of",
		"i.csv log.csv --html a --html b":        "given twice",
		"i.csv log.csv --html --csv":             "name of a file",
		"i.csv missing.csv":                      "missing.csv",
		"i.csv .":                                "is a folder",
		"i.csv log.csv ./log.csv":                "log.csv and ./log.csv are the same file",
		"i.csv 2199.csv":                         `2199.csv, line 12, column "time": 2199-03-03 is too long after`,
		"i.csv junk.csv":                         "and more: the rest was not read",
		"i.csv i.csv":                            "the same file",
		"i.csv - -":                              "standard input is given twice",
		"log.csv i.csv":                          "log.csv, line 1: the header lacks type",
		"none.csv log.csv":                       "none.csv has a header and no instruments",
		"i.csv bad.csv --csv":                    `bad.csv, line 9, column "price": "abc"`,
		"i.csv log.csv --column Ora":             "is not THEIRS=OURS",
		"i.csv log.csv --column Ora=tiem":        `no column "tiem"`,
		"i.csv log.csv --column a=time,A=detail": `cannot be both "time" and "detail"`,
	} {
		if status, stdout, stderr := runAudit("", args); status != 2 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("audit %s exits %d, want 2 with %q:\n%s%s", args, status, want, stdout, stderr)
		}
	}
}

func TestAuditHTMLLosesNothing(t *testing.T) {
	_, log := atDesk(t)
	save(t, "out.html", "earlier")
	save(t, "log", log)
	save(t, "bad.csv", log+"nonsense\n")
	wantAudit(t, "i.csv bad.csv --html out.html", 2, "", "line 32")
	wantAudit(t, "i.csv bad.csv --html new.html", 2, "", "line 32")
	wantAudit(t, "i.csv log --html ./log", 2, "", "is an input")
	wantAudit(t, "i.csv --html log.csv monday.csv", 2, "", "looks like a log")
	wantAudit(t, "i.csv log.csv --html .", 2, "", "is a folder")
	wantAudit(t, "i.csv log.csv --html nowhere/out.html", 2, "", "nowhere")
	if textOf(t, "out.html") != "earlier" || textOf(t, "log") != log || textOf(t, "log.csv") != log {
		t.Error("a refused audit changed a file")
	}
	status, stdout, stderr := runAudit("", "i.csv log.csv --html out.html")
	_, page, _ := runAudit("", "i.csv log.csv --html -")
	if status != 1 || stdout != sampleHeadline || !strings.Contains(page, "IT00HICERT04") || textOf(t, "out.html") != page {
		t.Errorf("exits %d:\n%s%s%.200s", status, stdout, stderr, page)
	}
	files, _ := filepath.Glob("*")
	if want := strings.Fields("bad.csv i.csv log log.csv monday.csv out.html"); !slices.Equal(files, want) {
		t.Errorf("the folder has %v, want %v", files, want)
	}
}

func TestAuditAmendments(t *testing.T) {
	atDesk(t)
	// The sample's presence is 46.53% on the 3rd, and 52.47% on the 4th.
	const lower = `{"from": "2026-03-03", "spread": {"bidOfferPresence": "40%"}}`
	const higher = `{"from": "2026-03-04", "spread": {"bidOfferPresence": "60%"}}`
	for text, want := range map[string]string{
		lower:                                    "No breach",
		higher:                                   "2 breaches",
		higher + "\r\n" + lower + "\r\n":         "52.47% of 60% owed",
		"\ufeff[" + lower + "," + higher + "]":   "1 breach and no near",
		lower + "\n{from}\n" + higher:            "stdin: line 2 is not JSON",
		lower + "\n" + higher[:20]:               "stdin: line 2 is not JSON",
		lower + `{"spraed": {}}`:                 `stdin: amendment 2: "spraed" is not one of from,`,
		`{"spread": {}}`:                         "needs a date",
		"[7]":                                    "is not an object",
		strings.Replace(lower, "40", "140", 1):   "stdin: amendment 1:",
		strings.Repeat(" ", maxAmendmentBytes+1): "may have 1048576 bytes",
	} {
		if _, stdout, stderr := runAudit(text, "i.csv log.csv --amendments -"); !strings.Contains(stdout+stderr, want) {
			t.Errorf("%.200s: want %q in:\n%s%s", text, want, stdout, stderr)
		}
	}
}

func TestAuditUnderTheGuideOf2024(t *testing.T) {
	atDesk(t)
	save(t, "april.csv", "time,isin,member,event,order,side,quantity\n"+
		"2024-04-25 10:00,IT00HICERT04,ALFA,order,a,buy,1\n2024-04-26 10:00,IT00HICERT04,ALFA,order,a,buy,1\n")
	for flag, want := range map[string][]string{"": {"5000", "5000"}, "--guide-2024": {"5000", "4000"}} {
		_, stdout, stderr := runAudit("", "i.csv april.csv --csv "+flag)
		var limits []string
		for row := range strings.Lines(stdout) {
			if cells := strings.Split(row, ","); cells[2] == "ALFA" {
				limits = append(limits, cells[9])
			}
		}
		if !slices.Equal(limits, want) {
			t.Errorf("with %q the limits are %v, want %v\n%s", flag, limits, want, stderr)
		}
	}
}

// headerSpy learns a table's columns, from a header that has only the required ones.
type headerSpy struct {
	*strings.Reader
	columns []string
}

func (s *headerSpy) NoteHeader(_, lacking []string) { s.columns = append(s.columns, lacking...) }

func TestColumnsAreThoseOfTheReaders(t *testing.T) {
	spy := func(header string) *headerSpy {
		return &headerSpy{strings.NewReader(header), strings.Split(header, ",")}
	}
	list, log := spy("isin,type,reference,specialist"), spy("time,isin,event")
	if _, err := trading.ReadInstruments(sheet.Source{Reader: list}); err != nil {
		t.Fatal(err)
	}
	atDesk(t)
	instruments, _ := trading.ReadInstruments(strings.NewReader(textOf(t, "i.csv")))
	if _, err := audit.Run(instruments, audit.Config{}, log); err == nil {
		t.Error("a log with no rows is judged")
	}
	sorted := func(names []string) []string { return slices.Sorted(slices.Values(names)) }
	if diff := cmp.Diff(sorted(list.columns), sorted(instrumentColumns)) + cmp.Diff(sorted(log.columns), sorted(logColumns)); diff != "" {
		t.Error(diff)
	}
}

func TestProgress(t *testing.T) {
	var screen strings.Builder
	p := progress{terminal: &screen, total: 8e6}
	p.advance(2e6)
	p.due = time.Now().Add(time.Hour)
	p.advance(1e6)
	p.due, p.endless = time.Time{}, true
	p.advance(1e6)
	p.erase()
	if want := "\rRead 2 MB of 8, 25%\rRead 4 MB          \r" + strings.Repeat(" ", 19) + "\r"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "errors"))
	if err != nil {
		t.Fatal(err)
	}
	p = progress{}
	p.expect(nil, file)
	if err := file.Close(); err != nil || p.terminal != nil {
		t.Errorf("a file is taken for a terminal, or %v", err)
	}
}
