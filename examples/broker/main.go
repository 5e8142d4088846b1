// Broker answers a question: what does the Request for Execution cost a broker's clients, and what
// does it save the Specialist? It plays the same seeded days with RFE and without, and compares.
//
// The cast is package sim's robot Specialist, retail clients behind a broker, and a
// fast trader that picks off stale quotes. Their habits are made up, so the figures show how the
// rule works, and not how the real venue trades.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"time"
)

type config struct {
	Seed              uint64
	Instruments, Days int
	Reply             time.Duration
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("broker: ")
	var c config
	flag.Uint64Var(&c.Seed, "seed", 1, "picks the moves of the underlyings, and the clients' orders")
	flag.IntVar(&c.Instruments, "instruments", 36, "how many instruments, from 3 to 1000")
	flag.IntVar(&c.Days, "days", 1, "how many trading days, from 1 to 250")
	flag.DurationVar(&c.Reply, "reply", 150*time.Millisecond, "the Specialist's median time to answer an RFE, up to 10s")
	page := flag.String("html", "", "write a page with charts of the first day to this `file`")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected %q: see -help", flag.Arg(0))
	}
	progress := io.Discard
	if info, err := os.Stderr.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
		progress = os.Stderr
	}
	if err := run(c, *page, os.Stdout, progress); err != nil {
		log.Fatal(err)
	}
}

func (c config) validate() error {
	var faults []error
	if c.Instruments < 3 || c.Instruments > 1000 {
		faults = append(faults, errors.New("-instruments must be from 3 to 1000"))
	}
	if c.Days < 1 || c.Days > 250 {
		faults = append(faults, errors.New("-days must be from 1 to 250"))
	}
	if c.Reply <= 0 || c.Reply > 10*time.Second {
		faults = append(faults, errors.New("-reply must be above 0 and at most 10s"))
	}
	return errors.Join(faults...)
}

func run(c config, page string, out, progress io.Writer) error {
	if err := c.validate(); err != nil {
		return err
	}
	with, without, err := simulate(c, progress)
	if err != nil {
		return err
	}
	rows := compare(with.tally, without.tally)
	if _, err := fmt.Fprintf(out, "%s\n\n%s", c, table(rows)); err != nil || page == "" {
		return err
	}
	var html bytes.Buffer
	if err := writePage(&html, c, rows, with); err != nil {
		return err
	}
	return os.WriteFile(page, html.Bytes(), 0o666)
}

func simulate(c config, progress io.Writer) (with, without *venue, err error) {
	if with, err = newVenue(c, true); err != nil {
		return nil, nil, err
	}
	if without, err = newVenue(c, false); err != nil {
		return nil, nil, err
	}
	defer fmt.Fprintf(progress, "\r%30s\r", "")
	for day := range c.Days {
		for half, v := range [...]*venue{with, without} {
			if err := v.playDay(func(done float64) {
				fmt.Fprintf(progress, "\rday %d of %d, %.0f%%", day+1, c.Days, 100*(float64(2*day+half)+done)/float64(2*c.Days))
			}); err != nil {
				return nil, nil, err
			}
		}
	}
	return with, without, nil
}

func (c config) String() string {
	days := fmt.Sprint(c.Days, " days")
	if c.Days == 1 {
		days = "1 day"
	}
	return fmt.Sprintf("%d instruments, %s, seed %d. The Specialist's median reply takes %s.", c.Instruments, days, c.Seed, c.Reply)
}
