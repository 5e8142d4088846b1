package journal_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// planted changes matching without telling: it prints as the Guide's table does.
type planted struct {
	limits.Table
	change func(*limits.Terms)
}

func (p planted) Terms(class trading.Class, reference price.Price) limits.Terms {
	terms := p.Table.Terms(class, reference)
	p.change(&terms)
	return terms
}

func TestAReplayThatMatchesOtherwiseStopsAtThatRecord(t *testing.T) {
	steps := append(slices.Clone(short), step{at(2, "10:00:04"), buy(call, 2, "2.01")})
	data, _ := recorded(t, steps)
	for _, c := range []struct {
		change  func(*limits.Terms)
		records int // that replay as they should
		want    string
	}{
		{func(t *limits.Terms) { t.Limit2 = limits.Of(price.MustParsePercent("0.1%")) }, 4, "record 5, "},
		{func(t *limits.Terms) { t.MaxQuantity = 999 }, 1, "record 2, "},
	} {
		var told []book.Event
		rules := market.WithRules(market.Rules{Book: book.Rules{Limits: planted{change: c.change}}})
		_, _, err := journal.Replay(bytes.NewReader(data), calendar.NewManualClock(start), func(e book.Event) { told = append(told, e) }, rules)
		if !errors.Is(err, journal.ErrDiverged) || errors.Is(err, market.ErrDamaged) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want it to name %s", err, c.want)
		}
		if want := unrecorded(t, steps[:c.records]).Events; !slices.Equal(told, want) {
			t.Errorf("it told of %v, want only %v", told, want)
		}
	}
}

func TestAJournalOfALaterRevisionIsRefused(t *testing.T) {
	snapshot := must(must(market.New(calendar.NewManualClock(start))).Snapshot())
	wantError(t, "revision 99", framed(snapshot, []byte(`{"time":"2026-03-02T10:00:00+01:00","type":"upgrade","command":{"revision":99}}`)), market.ErrVersion)
}
