package journal_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/trading"
)

func TestAJournalCompactsItself(t *testing.T) {
	const quotes = 2000
	isin := trading.MustParseISIN("IT00HICERT04")
	for _, draftsFail := range []bool{false, true} {
		var drafts atomic.Int64
		path, clock := filepath.Join(t.TempDir(), "journal"), calendar.NewManualClock(at(2, "10:00"))
		j, _, err := journal.Open(path, clock, nil, market.WithRetention(1))
		check(t, errors.Join(err, j.Close()))
		j, _, err = journal.Open(path, clock, nil, market.WithRetention(1)) // so that only a draft has a draft's name
		check(t, err)
		journal.WatchDisk(t, func(_, name string) error {
			if draftsFail && strings.HasSuffix(name, ".new") {
				drafts.Add(1)
				return errDisk
			}
			return nil
		})
		check(t, errors.Join(j.CompactAfter(10_000), j.Apply(list(isin, trading.Call))))
		for range quotes {
			check(t, j.Apply(quote(isin, false)))
			for range j.Events() {
			}
		}
		want := must(j.Snapshot())
		check(t, j.Close())
		m, recovery, err := journal.Replay(bytes.NewReader(must(os.ReadFile(path))), clock, nil)
		check(t, err)
		if !bytes.Equal(want, must(m.Snapshot())) || (recovery.Records > quotes) != draftsFail || (drafts.Load() > 1) != draftsFail {
			t.Errorf("with failing drafts %t: %d records are left after %d failures", draftsFail, recovery.Records, drafts.Load())
		}
	}
}

func TestABatchIsOneWriteAndReplaysToItsEvents(t *testing.T) {
	isin, clock, d := trading.MustParseISIN("IT00HICERT04"), calendar.NewManualClock(at(2, "10:00")), new(countingDisk)
	j := must(journal.New(d, must(market.New(clock))))
	early := market.Keyed{Key: "early", Command: buy(isin, 1, "2.01")}
	answers := j.ApplyBatch([]market.Command{list(isin, trading.Call), early, quote(isin, false), nil, early, buy(isin, 1, "2.01")})
	if !slices.EqualFunc(answers, []error{nil, trading.ErrNoQuote, nil, trading.ErrInvalid, trading.ErrNoQuote, nil}, errors.Is) || d.syncs != 2 {
		t.Errorf("got %v with %d syncs, the head's among them", answers, d.syncs)
	}
	var told []book.Event
	m, _, err := journal.Replay(d, clock, func(e book.Event) { told = append(told, e) })
	check(t, err)
	if seen := slices.Collect(j.Events()); !slices.Equal(seen, told) || !errors.Is(m.Apply(early), trading.ErrNoQuote) {
		t.Errorf("saw %v\nreplayed %v", seen, told)
	}
}

type countingDisk struct {
	bytes.Buffer
	syncs int
}

func (d *countingDisk) Sync() error {
	d.syncs++
	return nil
}
