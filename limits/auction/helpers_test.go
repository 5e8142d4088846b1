package auction_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/limits/auction"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var (
	day = calendar.MustParseDate
	eur = price.MustParse
	pct = price.MustParsePercent
)

func both(entry, theoretical string) auction.Limits {
	return auction.Limits{Entry: limits.Of(pct(entry)), Auction: limits.Of(pct(theoretical))}
}

func rates(minimum, reference string) auction.Rates {
	return auction.Rates{Minimum: pct(minimum), Reference: pct(reference)}
}

func between(low, high string) auction.Range { return auction.Range{Low: pct(low), High: pct(high)} }

func terms() auction.Terms {
	return auction.Terms{Months: 2, Prevalence: pct("75"), Ranges: auction.Ranges{
		Minimum: between("0.05", "0.5"), Reference: between("0.3", "5"),
		Entry: between("5", "20"), Auction: between("4", "15"), Widening: between("1", "10"),
	}}
}

// listing is worth 10,000,000, so its thresholds are 10,000 a period, 60,000 for liquidity and
// 100,000 for a new reference price.
func listing() auction.Listing {
	return auction.Listing{Start: day("2026-01-01"), Reference: eur("10"), Shares: 1_000_000, Choices: auction.Choices{
		Rates: rates("0.1", "1"), Limits: both("10", "8"), Widenings: []auction.Limits{both("5", "4")},
	}}
}

type share struct {
	*auction.Share
	t *testing.T
}

func list(t *testing.T, edits ...func(*auction.Terms, *auction.Listing)) share {
	t.Helper()
	venue, l := terms(), listing()
	for _, edit := range edits {
		edit(&venue, &l)
	}
	s, err := auction.New(venue, l)
	if err != nil {
		t.Fatal(err)
	}
	return share{s, t}
}

// recalculated is the listing once more, from 1 February, after a new reference price of 10.
func recalculated(t *testing.T) share {
	t.Helper()
	return list(t).trade("2026-01-31", 10_000, "10").drain()
}

// controlled is in control from 1 January 2027, at 10 with limits of 35% and 28%.
func controlled(t *testing.T) share {
	t.Helper()
	return list(t).to("2027-01-01").drain()
}

func (s share) ok(err error) share {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
	return s
}

func (s share) to(date string) share {
	s.t.Helper()
	return s.ok(s.Advance(day(date)))
}

func (s share) trade(date string, quantity trading.Quantity, at string) share {
	s.t.Helper()
	return s.ok(s.Record(auction.Result{Date: day(date), Quantity: quantity, Price: eur(at)}))
}

func (s share) drain() share {
	_ = slices.Collect(s.Events())
	return s
}

// want checks all the events not yet taken.
func (s share) want(want ...string) share {
	s.t.Helper()
	var got []string
	for e := range s.Events() {
		got = append(got, e.String())
	}
	if diff := cmp.Diff(want, got); diff != "" {
		s.t.Errorf("events (-want +got):\n%s", diff)
	}
	return s
}

// on checks the events of one day, and ignores those before it.
func (s share) on(date string, want ...string) share {
	s.t.Helper()
	for i := range want {
		want[i] = date + " " + want[i]
	}
	return s.ok(s.Advance(day(date).AddDays(-1))).drain().to(date).want(want...)
}

// thresholds checks the minimum, cumulative, liquidity and reference thresholds.
func (s share) thresholds(want string) share {
	s.t.Helper()
	t := s.State().Thresholds
	if got := strings.Join([]string{t.Minimum.String(), t.Cumulative.String(), t.Liquidity.String(), t.Reference.String()}, " "); got != want {
		s.t.Errorf("thresholds are %s, want %s", got, want)
	}
	return s
}

func refused(t *testing.T, err error, reason trading.Reason, names ...string) {
	t.Helper()
	if !errors.Is(err, reason) {
		t.Fatalf("got %v, want %s", err, reason)
	}
	for _, name := range names {
		if !strings.Contains(err.Error(), name) {
			t.Errorf("%q does not name %s", err, name)
		}
	}
}
