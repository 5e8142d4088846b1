package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
)

func hicert(stdin string, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = cli{iotest.HalfReader(strings.NewReader(stdin)), &out, &errs}.main(args)
	return status, out.String(), errs.String()
}

// scenarios returns the project's own, and those beside the checkout if there are any.
func scenarios(t *testing.T) map[string]string {
	t.Helper()
	texts := map[string]string{}
	for _, pattern := range []string{"../../scenarios/*.txt", "../../../shared/scenarios/*.txt", "../../../shared/scenarios/generated/*.txt"} {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			data, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			texts[file] = string(data)
		}
	}
	if len(texts) < 25 {
		t.Fatalf("found only %d scenarios", len(texts))
	}
	return texts
}

func TestScenarios(t *testing.T) {
	for file, text := range scenarios(t) {
		if status, stdout, stderr := hicert("", "check", file); status != 0 {
			t.Errorf("check exits %d:\n%s%s", status, stdout, stderr)
		}
		if _, stdout, _ := hicert(text, "run", "-"); stdout != text {
			t.Errorf("run changes %s:\n%s", file, cmp.Diff(text, stdout))
		}
	}
}

func TestScenariosWithARestartAfterEveryLine(t *testing.T) {
	for file, text := range scenarios(t) {
		var restarted strings.Builder
		for line := range strings.Lines(text) {
			restarted.WriteString(line)
			if first, _, _ := strings.Cut(line, " "); first == "day" {
				restarted.WriteString("00:00 restart\n")
			} else if strings.Contains(first, ":") {
				restarted.WriteString(first + " restart\n")
			}
		}
		_, stdout, stderr := hicert(restarted.String(), "run", "-")
		if got, want := answers(stdout), answers(text); stderr != "" || !cmp.Equal(got, want) {
			t.Errorf("%s: %s%s", file, stderr, cmp.Diff(want, got))
		}
	}
}

func answers(scenario string) (lines []string) {
	for line := range strings.Lines(scenario) {
		if answer, ok := strings.CutPrefix(line, "> "); ok {
			lines = append(lines, strings.TrimSpace(answer))
		}
	}
	return lines
}

const header = "instrument IT00HICERT04 type=INV-CP ref=100\nday 2026-03-02\n"

func TestCheckShowsTheDifference(t *testing.T) {
	status, stdout, _ := hicert(header+"08:55 buy a 1@100\n> phase pre-trading\n", "check", "-")
	want := "stdin:3: 08:55 buy a 1@100\n- > phase pre-trading\n+ > 08:50:00 phase pre-trading\n+ > accepted a\n"
	if status != 1 || stdout != want {
		t.Errorf("exit %d:\n%s", status, stdout)
	}
	status, stdout, _ = hicert("> stray\n"+header+strings.Repeat("08:00 unquote\n", 12), "check", "-")
	if status != 1 || !strings.Contains(stdout, "- > stray") || !strings.Contains(stdout, "and 3 more") {
		t.Errorf("exit %d:\n%s", status, stdout)
	}
}

func TestUnreadableLines(t *testing.T) {
	for line, cause := range map[string]string{
		"10:00 buy a 1.000@100":                  `quantity "1.000" is ambiguous`,
		"10:00 buy a 99999999999999999999@100":   "too large",
		"10:00 buy a ten@100":                    "not a whole number",
		"10:00 buy a 1@1.00,50":                  "thousands separator",
		"10:00 buy a 1@1.000000001":              "more than 8 decimals",
		"10:00 buy a 100":                        "is not QUANTITY@PRICE",
		"10:00 buy a":                            "QUANTITY@PRICE is missing",
		"10:00 buy a 1@100 ioc fok":              "only one of",
		"10:00 buy a 1@100 by=A by=B":            "by is given twice",
		"10:00 buy a 1@100 by=":                  "must be 1 to 64 bytes",
		"10:00 buy a 1@100 by=\"A":               "not closed",
		"10:00 buy a 1@100 by=caff\xe8":          "save the file as UTF-8",
		"10:00 buy a 1@100 soon":                 `unexpected "soon"`,
		"10:00 set":                              "needs reference=",
		"10:00 mistrade 1":                       "needs joint or theoretical=",
		"10:00 mistrade 1,x joint":               "not the number of a trade",
		"10:00 stress maybe":                     "neither on nor off",
		"10:00 notice limit1=0":                  "above zero",
		"use IT00HICERT12":                       "not declared",
		"instrument IT00HICERT04 type=PUT ref=1": "declared twice",
		"10:00 dance":                            `unknown command "dance"`,
		"10:00":                                  "the command is missing",
		"25:00 wait":                             "not a time of day",
		"buy a 1@100":                            "a line starts with",
		"10:00 wait\x01":                         "control character",
		"day 03/04/2026":                         "either the day or the month",
		"day 2026-02-30":                         "not a real day",
		"day 2026-03-01":                         "time goes back",
		"day 9999-01-01":                         "outside the years",
		"instrument IT00HICERT05 type=PUT ref=1": "check digit 4",
		"instrument IT00HICERT12 type=CAT ref=1": `unknown type "CAT"`,
		"instrument IT00HICERT12 type=PUT":       "needs type= and ref=",
		"#" + strings.Repeat("x", 65536):         "limit of 65536 bytes",
	} {
		for _, command := range []string{"run", "check"} {
			status, _, stderr := hicert(header+line+"\n", command, "-")
			if status != 2 || !strings.HasPrefix(stderr, "hicert: stdin:3: ") || !strings.Contains(stderr, cause) {
				t.Errorf("%s %.50q: exit %d, %s", command, line, status, stderr)
			}
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	plain := "# caffè €\n" + header + "09:05 quote 10@99.50 10@100.50\n09:06 buy a 4@market ioc\n"
	want := []string{"08:50:00 phase pre-trading", "phase continuous", "quoted", "accepted a", "trade 1 4@100.50 buy=a sell=quote"}
	wide := func(s string, low int) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune(s)) {
			data = append(data, byte(unit>>(8*low)), byte(unit>>(8-8*low)))
		}
		return string(data)
	}
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plain) }
	for name, text := range map[string]string{
		"byte-order mark": "\uFEFF" + plain,
		"UTF-16LE":        wide("\uFEFF#😀\r\n"+plain, 0),
		"UTF-16BE":        wide("\uFEFF"+plain, 1),
		"unmarked UTF-16": wide(plain, 0),
		"Windows-1252":    replace("è", "\xe8", "€", "\x80"),
		"CRLF":            replace("\n", "\r\n"),
		"CR":              replace("\n", "\r"),
		"no last newline": strings.TrimSpace(plain),
		"spaces":          replace("\n", " \n\t", "quote ", "quote\t\u00a0", "@", " @ ", "=", " = "),
		"case":            replace("instrument", "Instrument", "type=INV-CP", "TYPE=inv-cp", "buy", "BUY", "market ioc", "Market IOC"),
		"Guide's type":    replace("INV-CP", `"INV CP"`),
		"underscore":      replace("INV-CP", "INV_CP"),
		"short hour":      replace("09:", "9:"),
		"decimal comma":   replace(".50", ",50"),
	} {
		status, stdout, stderr := hicert(text, "run", "-")
		if status != 0 || !cmp.Equal(want, answers(stdout)) || !strings.Contains(stdout, "# caffè €") {
			t.Errorf("%s: exit %d\n%s%s", name, status, stdout, stderr)
		}
	}
}

func TestUsage(t *testing.T) {
	for args, want := range map[string]int{
		"--help": 0, "run -h": 0, "": 2, "dance": 2, "run": 2, "run a b": 2, "check": 2, "check --fast -": 2, "check missing.txt": 2, "run .": 2,
	} {
		status, stdout, stderr := hicert("", strings.Fields(args)...)
		if status != want || (want == 0) != strings.Contains(stdout, "Usage:") || (want == 0) != (stderr == "") {
			t.Errorf("hicert %s: exit %d\n%s%s", args, status, stdout, stderr)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestOutputThatFails(t *testing.T) {
	var stderr strings.Builder
	if status := (cli{strings.NewReader(header), fullDisk{}, &stderr}).main([]string{"run", "-"}); status != 2 || !strings.Contains(stderr.String(), "disk full") {
		t.Errorf("exit %d: %s", status, &stderr)
	}
}

func TestCheckRefusesAFileWithNothingToCheck(t *testing.T) {
	for _, text := range []string{"", "\uFEFF", " \n\n", "# a comment\n", "> quoted\n", header} {
		status, _, stderr := hicert(text, "check", "-")
		if want := "hicert: stdin: nothing to check: the scenario has no command\n"; status != 2 || stderr != want {
			t.Errorf("%q exits %d: %s", text, status, stderr)
		}
	}
	// A command may rightly have no answer, and a day that passes has answers with no command.
	_, days, _ := hicert(header+"day 2026-03-03\n", "run", "-")
	for _, text := range []string{header + "08:00 wait\n", days} {
		if status, _, stderr := hicert(text, "check", "-"); status != 0 {
			t.Errorf("%q exits %d: %s", text, status, stderr)
		}
	}
}
