package market_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestAnOutageIsNotTheSpecialists(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x), certificate(y))
	v.given(flagged(x, "5000@99", "5000@101"), market.Halt{Group: market.Only(y)})
	v.skipTo("10:30")
	v.given(submit(x, "A", 1, buy, "1@101"))
	v.clock.Set(at("12:00"))
	v.gives(market.Outage{Since: at("10:30")}, "x rfe 1 closed aborted", "x phase suspended outage", "x phase continuous", "x rfe 2 opened")
	r := v.report(x)
	same(t, 30*time.Minute, r.Presence.Times.Owed)
	same(t, 0, int(r.RFE.Missed()))
	same(t, calendar.Suspended, v.phase(y))
	v.refuses(market.Outage{Since: at("11:59")}, trading.ErrInvalid)
	v.refuses(market.Outage{Since: at("12:01")}, trading.ErrInvalid)
	v.clock.Set(at("12:10"))
	v.gives(market.Outage{Since: at("12:00"), DropQuotes: true},
		"x rfe 2 closed aborted", "x phase suspended outage", "x unquoted outage", "x phase continuous")
}

func TestAnOutageOverDaysReplays(t *testing.T) {
	var (
		file bytes.Buffer
		told []book.Event
	)
	v := open(t, market.Rules{}, certificate(x))
	v.given(flagged(x, "10@99", "10@101"), submit(x, "A", 1, buy, "1@101"))
	j := must(journal.New(&file, v.Market))
	v.clock.Set(at("2026-03-04 11:00"))
	same(t, nil, j.Apply(market.Outage{Since: j.Now()}))
	seen := slices.Collect(j.Events())
	_, _, err := journal.Replay(&file, v.clock, func(e book.Event) { told = append(told, e) })
	same(t, nil, err)
	same(t, seen, told)
	same(t, time.Duration(0), v.report(x).Presence.Times.Owed)
	same(t, time.Duration(0), v.report(x).Month.Presence.Owed)
}

// failing is a host's rule that panics once it is told to.
type failing struct {
	limits.Table
	fail *bool
}

func (f failing) Terms(class trading.Class, reference price.Price) limits.Terms {
	if *f.fail {
		panic("the host's own fault")
	}
	return f.Table.Terms(class, reference)
}

func panics(f func()) (did bool) {
	defer func() { did = recover() != nil }()
	f()
	return false
}

func TestAPanicInAHostsRuleStopsWhatItLeftInDoubt(t *testing.T) {
	for _, in := range []string{"command", "timer"} {
		rule := failing{fail: new(bool)}
		v := open(t, market.Rules{Book: book.Rules{Limits: rule}}, certificate(x))
		j := must(journal.New(new(bytes.Buffer), v.Market))
		lone := must(book.New(certificate(x), v.clock, book.WithRules(book.Rules{Limits: rule})))
		if in == "timer" {
			v.clock.Set(at("18:00"))
		}
		*rule.fail = true
		same(t, true, panics(func() { _ = j.Apply(market.SetPrice{ISIN: x, Reference: p("50")}) }))
		same(t, true, panics(func() { _ = lone.SetReference(p("50")) }))
		*rule.fail = false
		_, snapshotErr := v.Snapshot()
		for _, err := range []error{v.Err(), v.Apply(market.Wait{}), snapshotErr, j.Apply(market.Wait{}), lone.Halt()} {
			if !errors.Is(err, book.ErrInDoubt) {
				t.Errorf("after a panic in a %s: got %v", in, err)
			}
		}
		same(t, true, errors.Is(j.Err(), journal.ErrStopped))
		same(t, 0, len(slices.Collect(v.Events())))
	}
}
