package breaker_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/limits/breaker"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var terms = breaker.Terms{Limit1: limits.Of(price.MustParsePercent("10")), Limit2: limits.Of(price.MustParsePercent("5"))}

func at(second int) time.Time { return time.Date(2022, 4, 11, 10, 0, second, 0, calendar.Rome()) }

func match(p, centre2 string) breaker.Match {
	return breaker.Match{
		Price: price.MustParse(p), Centre1: price.MustParse("100"), Centre2: price.MustParse(centre2),
		Incoming: trading.Party{Member: "ALFA", Order: 7, Open: 300},
	}
}

func is(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

func emits(t *testing.T, b *breaker.Breaker, want ...string) {
	t.Helper()
	var got []string
	for e := range b.Events() {
		got = append(got, e.String())
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// tripped returns a breaker that was tripped at 10:00:00, with no events waiting.
func tripped(t *testing.T) *breaker.Breaker {
	t.Helper()
	b, _ := breaker.New(terms)
	_, err := b.Try(at(0), match("106", "100"))
	is(t, err, nil)
	emits(t, b, "10:00:00 suspended until 10:02:00", "10:00:00 cancelled 300 of ALFA/7: 106.00 is beyond Limit 2")
	return b
}

func TestEitherLimit(t *testing.T) {
	for _, c := range []struct{ price, centre2, broken string }{
		{"110", "108", ""}, {"110.00000001", "108", "Limit 1"},
		{"90", "92", ""}, {"89.99999999", "92", "Limit 1"},
		{"105", "100", ""}, {"105.00000001", "100", "Limit 2"},
		{"95", "100", ""}, {"94.99999999", "100", "Limit 2"},
		{price.Max().String(), "100", "both limits"},
	} {
		b, _ := breaker.New(terms)
		if ok, err := b.Try(at(0), match(c.price, c.centre2)); err != nil || ok != (c.broken == "") {
			t.Errorf("%v: got %t, %v", c, ok, err)
		}
		if c.broken == "" {
			emits(t, b)
		} else {
			emits(t, b, "10:00:00 suspended until 10:02:00", "10:00:00 cancelled 300 of ALFA/7: "+c.price+" is beyond "+c.broken)
		}
	}
}

func TestTwoMinutesWithNoEntry(t *testing.T) {
	b := tripped(t)
	if due, ok := b.NextDeadline(); !ok || !due.Equal(at(120)) {
		t.Errorf("due at %s, %t", due, ok)
	}
	is(t, b.CheckEntry(at(120).Add(-1)), trading.ErrPhase)
	_, err := b.Try(at(119), match("100", "100"))
	is(t, err, trading.ErrPhase)
	emits(t, b)
	is(t, b.CheckEntry(at(120)), nil)
	emits(t, b, "10:02:00 resumed")
	if due, ok := b.NextDeadline(); ok {
		t.Errorf("still due at %s", due)
	}
}

func TestVenueEndsIt(t *testing.T) {
	b := tripped(t)
	is(t, b.Resume(at(30)), nil)
	is(t, b.CheckEntry(at(30)), nil)
	is(t, b.Resume(at(31)), trading.ErrPhase)
	is(t, b.Extend(at(200), at(500)), trading.ErrPhase)
	emits(t, b, "10:00:30 resumed")
}

func TestVenueExtendsIt(t *testing.T) {
	b := tripped(t)
	is(t, b.Extend(at(10), at(120)), trading.ErrInvalid)
	is(t, b.Extend(at(10), at(300)), nil)
	is(t, b.CheckEntry(at(299)), trading.ErrPhase)
	is(t, b.Extend(at(299), time.Time{}), nil)
	is(t, b.CheckEntry(at(3600)), trading.ErrPhase)
	is(t, b.Extend(at(3600), at(3600)), trading.ErrInvalid)
	is(t, b.Extend(at(0), at(3660)), nil) // a clock that steps back stands still
	is(t, b.Extend(at(4000), at(5000)), trading.ErrPhase)
	emits(t, b, "10:00:10 extended until 10:05:00", "10:04:59 extended until further notice",
		"11:00:00 extended until 11:01:00", "11:01:00 resumed")
}

func TestLimitsSwitchedOff(t *testing.T) {
	b := tripped(t)
	is(t, b.SetTerms(breaker.Terms{Limit1: limits.Off(), Limit2: limits.Off()}), nil)
	is(t, b.SetTerms(breaker.Terms{}), trading.ErrInvalid)
	is(t, b.CheckEntry(at(1)), trading.ErrPhase)
	if ok, err := b.Try(at(120), breaker.Match{Price: price.Max(), Incoming: trading.Party{Quote: true, Open: 1}}); !ok {
		t.Error(err)
	}
}

func TestEveryFaultIsNamed(t *testing.T) {
	_, noTerms := breaker.New(breaker.Terms{})
	_, zeroValue := new(breaker.Breaker).Try(time.Time{}, match("100", "100"))
	_, noMatch := tripped(t).Try(at(0), breaker.Match{})
	for err, names := range map[error]string{
		noTerms: "Limit1 Limit2", zeroValue: "Limit1 Limit2", noMatch: "Price Centre1 Centre2 Open Order member",
	} {
		for name := range strings.FieldsSeq(names) {
			if !errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), name) {
				t.Errorf("%v does not refuse %s", err, name)
			}
		}
	}
}

func TestEventsWaitAndMarshal(t *testing.T) {
	b, _ := breaker.New(terms)
	_, err := b.Try(at(0), match("120", "100"))
	is(t, err, nil)
	for e := range b.Events() {
		if diff := cmp.Diff(breaker.Event{Kind: breaker.Suspended, Time: at(0), Until: at(120)}, e); diff != "" {
			t.Errorf("the public event must not tell of the order: %s", diff)
		}
		break
	}
	rest := slices.Collect(b.Events())
	data, err := json.Marshal(rest)
	is(t, err, nil)
	var back []breaker.Event
	is(t, json.Unmarshal(data, &back), nil)
	if len(rest) != 1 || !strings.Contains(string(data), `"kind":"cancelled"`) || !cmp.Equal(rest, back) {
		t.Errorf("got %s", data)
	}
}

func TestAgreesWithAModel(t *testing.T) {
	beyond := func(p, centre, percent int64) bool {
		return new(big.Rat).Abs(big.NewRat(p-centre, centre)).Cmp(big.NewRat(percent, 100)) > 0
	}
	rapid.Check(t, func(t *rapid.T) {
		b, _ := breaker.New(terms)
		var now, end int
		var want, got []string
		for range 20 {
			now += rapid.SampledFrom([]int{0, 1, 60, 119, 120, 500}).Draw(t, "wait")
			p, centre := rapid.Int64Range(85, 115).Draw(t, "price"), rapid.Int64Range(90, 110).Draw(t, "centre")
			halted, breach := now < end, beyond(p, 100, 10) || beyond(p, centre, 5)
			ok, err := b.Try(at(now), match(fmt.Sprint(p), fmt.Sprint(centre)))
			if ok != (!halted && !breach) || errors.Is(err, trading.ErrPhase) != halted {
				t.Fatalf("got %t, %v; halted %t, breach %t", ok, err, halted, breach)
			}
			if !halted && breach {
				end = now + 120
				want = append(want, fmt.Sprint("suspended ", at(now)), fmt.Sprint("cancelled ", at(now)), fmt.Sprint("resumed ", at(end)))
			}
		}
		b.Advance(at(now + 1000))
		for e := range b.Events() {
			got = append(got, fmt.Sprint(e.Kind, e.Time))
		}
		if !slices.Equal(got, want) {
			t.Fatal(cmp.Diff(want, got))
		}
	})
}
