package spread_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// lines is what is added to a log, in order.
type lines []func(*spread.Log)

func (ls lines) log() *spread.Log {
	var l spread.Log
	for _, add := range ls {
		add(&l)
	}
	return &l
}

// quoted is a quote of that size on both sides. Under the tests' terms it complies from 101.
func quoted(clock string, size trading.Quantity) func(*spread.Log) {
	return func(l *spread.Log) { l.Quote(at(clock), quote(size, "1.99", size, "2.01")) }
}

func sold(clock string, quantity trading.Quantity) func(*spread.Log) {
	return func(l *spread.Log) { l.Fill(at(clock), trading.Sell, quantity) }
}

func unquoted(clock string) func(*spread.Log) { return func(l *spread.Log) { l.Unquote(at(clock)) } }

func suspended(from, to string) func(*spread.Log) {
	return func(l *spread.Log) { l.Suspend(at(from), at(to)) }
}

// outcome is the compliant minutes, of the session's 505, and how many ties there are of each sort.
type outcome struct{ Minutes, Assumed, Kept int }

func outcomeOf(t *testing.T, ls lines) outcome {
	t.Helper()
	l := ls.log()
	day, err := l.Day(terms(trading.BidOffer, trading.Voluntary), session)
	if err != nil {
		t.Fatal(err)
	}
	assumed, kept, err := l.Ties(session)
	if err != nil {
		t.Fatal(err)
	}
	return outcome{int(day.Times.Compliant / time.Minute), len(assumed), len(kept)}
}

func TestSeparateListsGiveOneResult(t *testing.T) {
	first := quoted("09:05", 200)
	for name, c := range map[string]struct {
		quotes, fills lines
		want          outcome
	}{
		"a refill":            {lines{first, quoted("10:00", 200)}, lines{sold("10:00", 200)}, outcome{505, 1, 0}},
		"newest first":        {lines{quoted("10:00", 200), first}, lines{sold("11:00", 1), sold("10:00", 200)}, outcome{505, 1, 0}},
		"two fills":           {lines{first, quoted("10:00", 200)}, lines{sold("10:00", 50), sold("10:00", 150)}, outcome{505, 1, 0}},
		"no standing quote":   {lines{quoted("10:00", 200)}, lines{sold("10:00", 200)}, outcome{0, 0, 0}},
		"fits only the new":   {lines{first, quoted("10:00", 300)}, lines{sold("10:00", 300)}, outcome{55, 0, 0}},
		"fits only the old":   {lines{first, quoted("10:00", 150)}, lines{sold("10:00", 200)}, outcome{505, 0, 0}},
		"one for each quote":  {lines{first, quoted("10:00", 200)}, lines{sold("10:00", 200), sold("10:00", 200)}, outcome{55, 0, 0}},
		"between two quotes":  {lines{first, quoted("10:00", 300), quoted("10:00", 300)}, lines{sold("10:00", 300)}, outcome{505, 1, 0}},
		"an unquote":          {lines{first, unquoted("10:00")}, lines{sold("10:00", 1)}, outcome{55, 0, 0}},
		"an unquote, a quote": {lines{first, unquoted("10:00"), quoted("10:00", 200)}, lines{sold("10:00", 200)}, outcome{505, 1, 0}},
		"a quote, an unquote": {lines{quoted("10:00", 200), unquoted("10:00")}, lines{sold("10:00", 200)}, outcome{0, 0, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			equal(t, "quotes first", outcomeOf(t, slices.Concat(c.quotes, c.fills)), c.want)
			equal(t, "fills first", outcomeOf(t, slices.Concat(c.fills, c.quotes)), c.want)
		})
	}
}

func TestOrderIsKeptWhereItIsKnown(t *testing.T) {
	first, next, fill, last := quoted("09:05", 200), quoted("10:00", 200), sold("10:00", 200), quoted("11:00", 200)
	for name, c := range map[string]struct {
		added lines
		want  outcome
	}{
		"a fill, then its refill":      {lines{first, fill, next}, outcome{505, 0, 1}},
		"a validation, then its fill":  {lines{first, next, fill, last}, outcome{445, 0, 1}},
		"after an earlier fill":        {lines{first, sold("09:30", 1), next, sold("10:00", 199)}, outcome{55, 0, 1}},
		"an unquote at the close":      {lines{first, next, fill, unquoted("17:30")}, outcome{55, 0, 1}},
		"another line comes late":      {lines{first, next, fill, last, unquoted("17:00"), sold("12:00", 1)}, outcome{415, 0, 1}},
		"a nanosecond settles it":      {lines{first, next, func(l *spread.Log) { l.Fill(at("10:00").Add(1), trading.Sell, 200) }}, outcome{55, 0, 0}},
		"the fill comes late":          {lines{first, next, last, fill, unquoted("17:00")}, outcome{475, 1, 0}},
		"all newest first":             {lines{last, next, fill, first}, outcome{505, 1, 0}},
		"an order that cannot be true": {lines{first, unquoted("10:00"), fill, last}, outcome{445, 0, 0}},
		"a suspension shows nothing":   {lines{first, next, fill, suspended("12:00", "12:05")}, outcome{500, 1, 0}},
		"a resume, then a suspend":     {lines{first, suspended("10:00", "11:00"), suspended("11:00", "12:00")}, outcome{385, 0, 0}},
		"a suspend, then a resume":     {lines{first, suspended("11:00", "12:00"), suspended("10:00", "11:00")}, outcome{385, 0, 0}},
	} {
		t.Run(name, func(t *testing.T) { equal(t, "outcome", outcomeOf(t, c.added), c.want) })
	}
}
