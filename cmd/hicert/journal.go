package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/logfile"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
)

func (c cli) journal(args []string) int {
	args, err := parse(flag.NewFlagSet("journal", flag.ContinueOnError), args)
	if err != nil {
		return c.fail(err)
	}
	var do func(journalFile, io.Writer) error
	switch {
	case len(args) == 2 && args[0] == "verify":
		do = journalFile.verify
	case len(args) == 2 && args[0] == "print":
		do = func(j journalFile, out io.Writer) error { return j.print(out, c.stderr) }
	case len(args) == 3 && args[0] == "repair" && args[2] != "-":
		do = func(j journalFile, out io.Writer) error { return j.repair(args[2], out) }
	default:
		return c.fail(errors.New("journal takes verify FILE, print FILE, or repair FILE COPY, where COPY is a new file"))
	}
	err = c.read(args[1], func(name string, r io.Reader) error {
		j, err := journalOf(r)
		if err == nil {
			out := bufio.NewWriter(c.stdout)
			err = do(j, out)
			err = cmp.Or(out.Flush(), err)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return nil
	})
	status := c.fail(err)
	if errors.Is(err, market.ErrDamaged) || errors.Is(err, journal.ErrDiverged) {
		return exitNo
	}
	return status
}

// journalFile is the bytes that a journal had when the command started, to be read more than once.
type journalFile struct {
	data io.ReaderAt
	size int64
}

func journalOf(r io.Reader) (journalFile, error) {
	if f, ok := r.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return journalFile{f, info.Size()}, nil
		}
	}
	data, err := io.ReadAll(r)
	return journalFile{bytes.NewReader(data), int64(len(data))}, err
}

func (j journalFile) reader() io.Reader { return io.NewSectionReader(j.data, 0, j.size) }

// soundPart is a journal up to its end, or to the first write that is torn or damaged.
type soundPart struct {
	size, records int64
	last          time.Time
	damage        error
}

func (s soundPart) String() string {
	text := fmt.Sprintf("%d bytes, a snapshot and %s", s.size, count(s.records, "record"))
	if s.records > 0 {
		text += ", the last at " + s.last.In(calendar.Rome()).Format(time.RFC3339Nano)
	}
	return text
}

func count(n int64, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}

// scan finds the sound part, and calls each, unless that is nil, with every record. It needs no rules.
func (j journalFile) scan(each func(market.Record) error) (soundPart, error) {
	r, err := logfile.NewReader(j.reader())
	if err != nil {
		return soundPart{}, fmt.Errorf("its head cannot be read, so nothing can be recovered: %w", err)
	}
	// A write may hold many records, and is kept or left out as a whole.
	var read, beforeThisWrite soundPart
	for entry := new(logfile.Entry); ; {
		err := r.Next(entry)
		if r.At != beforeThisWrite.size {
			beforeThisWrite = soundPart{size: r.At, records: read.records, last: read.last}
		}
		switch {
		case errors.Is(err, logfile.ErrEnd):
			return beforeThisWrite, nil
		case errors.Is(err, market.ErrDamaged):
			beforeThisWrite.damage = fmt.Errorf("record %d, at byte %d: %w", read.records+1, r.At, err)
			return beforeThisWrite, nil
		case err == nil && each != nil:
			err = each(entry.Record)
		}
		if err != nil {
			return soundPart{}, err
		}
		read.records, read.last = read.records+1, entry.Time
	}
}

// ending returns the damage that follows the sound part, or else tells of a torn write.
func (j journalFile) ending(sound soundPart, notes io.Writer) error {
	if sound.damage == nil && sound.size < j.size {
		fmt.Fprintf(notes, "torn: %s from byte %d, an unfinished last write that opening the journal moves aside\n", count(j.size-sound.size, "byte"), sound.size)
	}
	return sound.damage
}

func (j journalFile) verify(out io.Writer) error {
	sound, err := j.scan(nil)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "sound:", sound)
	if err := j.ending(sound, out); err != nil {
		return err
	}
	return j.replay(out)
}

func (j journalFile) replay(out io.Writer) error {
	_, _, err := journal.Replay(j.reader(), new(calendar.ManualClock), nil)
	switch {
	case errors.Is(err, market.ErrRules):
		fmt.Fprintln(out, "not replayed: it was made under other rules than the default")
	case err != nil:
		return fmt.Errorf("it does not replay with the default rules and options: %w", err)
	default:
		fmt.Fprintln(out, "replayed: with no difference")
	}
	return nil
}

func (j journalFile) print(out, notes io.Writer) error {
	lines := json.NewEncoder(out)
	sound, err := j.scan(func(r market.Record) error { return lines.Encode(r) })
	if err != nil {
		return err
	}
	return j.ending(sound, notes)
}
