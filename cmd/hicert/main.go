// Hicert prints an instrument's terms for the day, and runs and checks scenario files: the commands
// sent to a Hi-Cert market, as text, with the market's answers. It also verifies, prints and repairs
// a market's journal, and audits a firm's logs against its obligations.
//
// Run "hicert --help" for the commands and the scenario language.
package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/hicert-go/hicert/internal/scenario"
)

//go:embed help.txt
var help string

func main() { os.Exit(cli{os.Stdin, os.Stdout, os.Stderr}.main(os.Args[1:])) }

type cli struct {
	stdin          io.Reader
	stdout, stderr io.Writer
}

// The exit statuses.
const (
	exitOK       = 0
	exitNo       = 1 // the answer is no: a scenario differs, an order is refused, a journal is damaged, or a breach
	exitBadInput = 2
)

func (c cli) main(args []string) int {
	if len(args) == 0 {
		fmt.Fprint(c.stderr, help)
		return exitBadInput
	}
	switch command, args := args[0], args[1:]; command {
	case "run":
		return c.run(args)
	case "check":
		return c.check(args)
	case "rules":
		return c.rules(args)
	case "audit":
		return c.audit(args)
	case "journal":
		return c.journal(args)
	case "version", "-version", "--version":
		return c.version(args)
	case "help", "-h", "-help", "--help":
		return c.fail(flag.ErrHelp)
	default:
		return c.fail(fmt.Errorf("unknown command %q: see hicert --help", command))
	}
}

// fail reports err, if there is one, and returns the exit status for it.
func (c cli) fail(err error) int {
	switch {
	case err == nil:
		return exitOK
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(c.stdout, help)
		return exitOK
	}
	fmt.Fprintln(c.stderr, "hicert:", err)
	return exitBadInput
}

// warn tells of input that may not be read as it was meant. It changes neither output nor exit status.
func (c cli) warn(text string) { fmt.Fprintln(c.stderr, "hicert: warning:", text) }

func (c cli) player() scenario.Player { return scenario.Player{Warn: c.warn} }

// parse reads flags wherever they stand, and returns the other arguments.
func parse(flags *flag.FlagSet, args []string) ([]string, error) {
	flags.SetOutput(io.Discard)
	var rest []string
	for {
		if len(args) > 0 && len(args[0]) > 1 && args[0][0] == '-' && '0' <= args[0][1] && args[0][1] <= '9' {
			rest, args = append(rest, args[0]), args[1:] // a negative number
			continue
		}
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if read := len(args) - flags.NArg(); flags.NArg() == 0 || read > 0 && args[read-1] == "--" {
			return append(rest, flags.Args()...), nil
		}
		rest, args = append(rest, flags.Arg(0)), flags.Args()[1:]
	}
}

func (c cli) run(args []string) int {
	flags, run := flag.NewFlagSet("run", flag.ContinueOnError), c.player().Run
	asJSON := flags.Bool("json", false, "")
	files, err := parse(flags, args)
	if err != nil {
		return c.fail(err)
	}
	if len(files) != 1 {
		return c.fail(errors.New("run takes one file, or - for standard input"))
	}
	if *asJSON {
		run = c.player().RunJSON
	}
	return c.fail(c.read(files[0], func(name string, r io.Reader) error { return run(name, r, c.stdout) }))
}

func (c cli) version(args []string) int {
	if len(args) > 0 {
		return c.fail(errors.New("version takes no arguments"))
	}
	version := "(unknown)"
	if info, ok := debug.ReadBuildInfo(); ok {
		version = info.Main.Version
	}
	_, err := fmt.Fprintf(c.stdout, "hicert %s, %s, rules of 11 April 2022\n", version, runtime.Version())
	return c.fail(err)
}

func (c cli) check(args []string) int {
	files, err := parse(flag.NewFlagSet("check", flag.ContinueOnError), args)
	if err != nil {
		return c.fail(err)
	}
	if len(files) == 0 {
		return c.fail(errors.New("check takes one or more files, or - for standard input"))
	}
	status := exitOK
	for _, file := range files {
		failure := c.fail(c.read(file, func(name string, r io.Reader) error {
			same, err := c.player().Check(name, r, c.stdout)
			if !same {
				status = max(status, exitNo)
			}
			return err
		}))
		status = max(status, failure)
	}
	return status
}

func (c cli) read(file string, use func(name string, r io.Reader) error) error {
	if file == "-" {
		return use("stdin", c.stdin)
	}
	f, err := os.Open(file)
	if err != nil {
		return err
	}
	return errors.Join(use(file, f), f.Close())
}
