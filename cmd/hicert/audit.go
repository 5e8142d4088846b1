package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/internal/sheet"
	"github.com/hicert-go/hicert/trading"
)

// auditJob is what the arguments of "hicert audit" ask for.
type auditJob struct {
	instruments, amendments string
	logs                    []string
	columns                 columnMap
	guide2024               bool
	dates                   string // dayFirst, monthFirst or empty

	csv, json bool
	html      htmlFile
}

// The values of --dates.
const dayFirst, monthFirst = "day-first", "month-first"

func parseAudit(args []string) (job auditJob, err error) {
	flags := flag.NewFlagSet("audit", flag.ContinueOnError)
	flags.BoolVar(&job.csv, "csv", false, "")
	flags.BoolVar(&job.json, "json", false, "")
	flags.Func("html", "", setFile((*string)(&job.html)))
	flags.Func("column", "", job.columns.add)
	flags.Func("amendments", "", setFile(&job.amendments))
	flags.StringVar(&job.dates, "dates", "", "")
	flags.BoolVar(&job.guide2024, "guide-2024", false, "")
	files, err := parse(flags, args)
	switch {
	case err != nil:
		return job, err
	case job.csv && job.json || job.html != "" && (job.csv || job.json):
		return job, errors.New("audit takes only one of --csv, --json and --html")
	case job.dates != "" && job.dates != dayFirst && job.dates != monthFirst:
		return job, fmt.Errorf("--dates takes %s or %s, not %q", dayFirst, monthFirst, job.dates)
	case len(files) < 2:
		return job, errors.New("audit takes a file of instruments, and then one or more logs")
	}
	job.instruments, job.logs = files[0], files[1:]
	return job, nil
}

// setFile reads a flag that names one file. A second would otherwise replace the first in silence.
func setFile(name *string) func(string) error {
	return func(value string) error {
		switch {
		case *name != "":
			return errors.New("the flag is given twice")
		case value == "" || value != "-" && value[0] == '-':
			return errors.New("want the name of a file")
		}
		*name = value
		return nil
	}
}

func (c cli) audit(args []string) int {
	job, err := parseAudit(args)
	if err != nil {
		return c.fail(err)
	}
	report, err := c.runAudit(job)
	if err == nil {
		err = c.writeReport(job, report)
	}
	switch {
	case errors.Is(err, sheet.ErrDateOrder) && job.dates == "":
		return c.fail(fmt.Errorf("%w\nto say which is first, add --dates %s or --dates %s", err, dayFirst, monthFirst))
	case err != nil:
		return c.fail(err)
	case report.Breaches() > 0:
		return exitNo
	case len(report.Problems) > 0:
		return c.fail(errors.New("no breach was found, but the figures are in doubt, as some rows cannot be right"))
	}
	return exitOK
}

func (c cli) runAudit(job auditJob) (*audit.Report, error) {
	files := inputs{cli: c, dates: job.dates}
	defer files.close()
	list, err := files.open(job.instruments)
	if err != nil {
		return nil, err
	}
	logs := make([]io.Reader, len(job.logs))
	for i, name := range job.logs {
		logs[i], err = files.open(name)
		if err != nil {
			return nil, err
		}
	}
	amendments, err := job.readAmendments(&files)
	if err != nil {
		return nil, err
	}
	if err := job.html.check(&files); err != nil {
		return nil, err
	}
	instruments, err := trading.ReadInstruments(sheet.Source{Reader: list, Rename: job.columns.instruments})
	if err != nil {
		return nil, err
	}
	if len(instruments) == 0 {
		return nil, fmt.Errorf("%s has a header and no instruments", list.Name())
	}
	return audit.Run(instruments, audit.Config{Amendments: amendments, Columns: job.columns.log}, logs...)
}

func (c cli) writeReport(job auditJob, report *audit.Report) error {
	switch {
	case job.json:
		return json.NewEncoder(c.stdout).Encode(report)
	case job.csv:
		c.warnOfDoubts(report)
		return report.WriteCSV(c.stdout)
	case job.html == "-":
		c.warnOfDoubts(report)
		return report.WriteHTML(c.stdout)
	case job.html != "":
		c.warnOfDoubts(report)
		if err := job.html.write(report); err != nil {
			return err
		}
		return writeHeadline(c.stdout, report)
	}
	return report.WriteText(c.stdout)
}

// warnOfDoubts is for the outputs that go to a file, where nobody may look for the doubts.
func (c cli) warnOfDoubts(report *audit.Report) {
	for _, p := range report.Problems {
		c.warn(p.String())
	}
	if report.MoreProblems > 0 {
		c.warn(fmt.Sprintf("and %d more", report.MoreProblems))
	}
	for _, note := range report.Notes {
		fmt.Fprintln(c.stderr, "hicert: note:", note)
	}
}

// writeHeadline writes the first line of the plain report.
func writeHeadline(w io.Writer, report *audit.Report) error {
	var text bytes.Buffer
	if err := report.WriteText(&text); err != nil {
		return err
	}
	line, _, _ := bytes.Cut(text.Bytes(), []byte("\n"))
	_, err := fmt.Fprintf(w, "%s\n", line)
	return err
}
