package trading_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

type instrument = trading.Instrument

func warrant() instrument {
	return instrument{ISIN: trading.MustParseISIN("IT0000000015"), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC"}
}

func unusual() instrument {
	i := warrant()
	i.Currency, i.Lot, i.MinQuantity, i.Hours = "USD", 1e9, 1e9, calendar.GuideHours()[0]
	i.Method, i.RFE, i.Segment, i.Maturity.Date = trading.BidOnly, true, trading.ICSD, calendar.MustParseDate("2026-06-19")
	return i
}

func TestValidateNamesEveryFault(t *testing.T) {
	// Each case lists the first word of each fault.
	for want, change := range map[string]func(*instrument){
		"":                               func(i *instrument) { i.Agreement = trading.MiFID },
		"ISIN Type Reference Specialist": func(i *instrument) { *i = instrument{} },
		"Reference Lot":                  func(i *instrument) { i.Reference, i.Lot = price.FromUnits(-1), -1 },
		"Lot":                            func(i *instrument) { i.Lot = 1e9 + 1 },
		"MinQuantity":                    func(i *instrument) { i.MinQuantity = 1e9 + 1 },
		"the":                            func(i *instrument) { i.Method, i.Agreement = trading.BidOnly, trading.MiFID },
		"ISIN Type Reference Specialist Currency Lot MinQuantity Hours Method Agreement Segment Maturity:": func(i *instrument) {
			*i = instrument{Type: 11, Specialist: "\n", Currency: "eur", Lot: -1, MinQuantity: -1, Hours: calendar.Hours{Close: 1},
				Method: 2, Agreement: 2, Segment: 2, Maturity: calendar.Maturity{Fixing: calendar.MustParseDate("2026-06-19")}}
		},
	} {
		i := warrant()
		change(&i)
		var words []string
		err := i.Validate()
		if err != nil {
			for fault := range strings.SplitSeq(strings.TrimPrefix(err.Error(), "invalid instrument: "), "; ") {
				words = append(words, strings.Fields(fault)[0])
			}
		}
		if strings.Join(words, " ") != want || errors.Is(err, trading.ErrInvalid) != (want != "") {
			t.Errorf("got %v, want faults in %q", err, want)
		}
	}
}

func TestWithDefaults(t *testing.T) {
	filled := warrant()
	filled.Currency, filled.Lot, filled.MinQuantity = "EUR", 1, 1
	filled.Hours, _ = calendar.ParseHours("09:05-17:30")
	for i, want := range map[instrument]instrument{warrant(): filled, unusual(): unusual()} {
		if diff := cmp.Diff(want, i.WithDefaults()); diff != "" || i.Validate() != nil {
			t.Errorf("%v\n%s", i.Validate(), diff)
		}
	}
}

func TestCurrency(t *testing.T) {
	for c, want := range map[trading.Currency]bool{"EUR": true, "AZN": true, "": false, "EU": false, "EURO": false, "E1R": false, "EUr": false, "€": false} {
		if c.IsValid() != want {
			t.Errorf("%q is valid: want %t", c, want)
		}
	}
}

func TestMember(t *testing.T) {
	for want, names := range map[error][]string{
		nil:                {"A", "Società ~ 1", "銀行", strings.Repeat("x", 64)},
		trading.ErrInvalid: {"", strings.Repeat("x", 65), strings.Repeat("à", 33), "\xff", "A\n", "A\x7f", "A\u2028", "A\u200b", "\u202eA"},
	} {
		for _, name := range names {
			if err := trading.Member(name).Validate(); !errors.Is(err, want) {
				t.Errorf("%q: %v, want %v", name, err, want)
			}
		}
	}
}
