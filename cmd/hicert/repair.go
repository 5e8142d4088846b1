package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/hicert-go/hicert/internal/logfile"
	"github.com/hicert-go/hicert/market"
)

// repair copies the sound part of a journal to a new file, and accounts for every byte of the rest.
func (j journalFile) repair(path string, out io.Writer) error {
	sound, err := j.scan(nil)
	if err != nil {
		return err
	}
	repaired := journalFile{j.data, sound.size}
	if err := repaired.save(path); err != nil {
		return fmt.Errorf("no copy is written: %w", err)
	}
	fmt.Fprintf(out, "wrote %s: %v\n", path, sound)
	switch lost := count(j.size-sound.size, "byte"); {
	case sound.damage != nil:
		fmt.Fprintf(out, "damage: %v\nleft out: %s from byte %d, which may have been acknowledged\n", sound.damage, lost, sound.size)
		if err := j.listFrom(sound.size, out); err != nil {
			return err
		}
	case sound.size < j.size:
		fmt.Fprintf(out, "left out: %s from byte %d, an unfinished last write\n", lost, sound.size)
	default:
		fmt.Fprintln(out, "left out: nothing")
	}
	return repaired.replay(out)
}

// save never writes to a file that exists, so no name of the original can do it harm.
func (j journalFile) save(path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = io.CopyN(f, j.reader(), j.size)
	err = errors.Join(err, f.Sync(), f.Close())
	if err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

// listFrom prints the records from an offset on that can be read, and the stretches that cannot.
func (j journalFile) listFrom(offset int64, out io.Writer) error {
	r, err := logfile.NewReader(j.reader())
	for entry := new(logfile.Entry); err == nil; {
		switch err = r.Next(entry); {
		case errors.Is(err, logfile.ErrEnd) && r.At == j.size:
			return nil
		case err == nil && r.At >= offset:
			fmt.Fprintf(out, "  at byte %d: %v\n", r.At, entry.Record)
		case errors.Is(err, logfile.ErrEnd) || errors.Is(err, market.ErrDamaged):
			from := r.At
			err = r.SkipDamage()
			if r.Sound() > from {
				fmt.Fprintf(out, "  at byte %d: %s that cannot be read\n", from, count(r.Sound()-from, "byte"))
			}
		}
	}
	return err
}
