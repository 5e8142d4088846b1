package spread_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

var (
	p       = price.MustParse
	percent = price.MustParsePercent
)

func equal[T any](t *testing.T, name string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", name, diff)
	}
}

// Trading Guide §5. A reference price between two rows belongs to the upper.
func TestEveryCellOfTheGuide(t *testing.T) {
	for want, references := range map[string]string{
		"200%": "0.00000001 0.0001 0.005",
		"50%":  "0.00500001 0.0051 0.10",
		"30%":  "0.10000001 0.1001 1",
		"20%":  "1.00000001 1.0001 3",
		"10%":  "3.00000001 3.0001 30",
		"6%":   "30.00000001 30.0001 90",
		"4%":   "90.00000001 1000000",
	} {
		for reference := range strings.FieldsSeq(references) {
			equal(t, reference, spread.Guide().MaxSpread(p(reference)), percent(want))
			equal(t, reference, must(spread.Rules{}.Terms(trading.Instrument{Reference: p(reference)})).MaxSpread, percent(want))
		}
	}
}

func ownRules(t *testing.T) spread.Rules {
	t.Helper()
	rows := []spread.Row{{UpTo: p("5"), MaxSpread: percent("8")}, {MaxSpread: percent("2.5")}}
	table, err := spread.NewTable(rows)
	if err != nil {
		t.Fatal(err)
	}
	rows[0], table.Rows()[1] = spread.Row{}, spread.Row{} // neither reaches the table
	return spread.Rules{
		Table: table, BidOfferPresence: percent("60"), BidOnlyPresence: percent("80"),
		Comparable: percent("75"), MiFIDPresence: percent("40"), MiFIDDays: percent("25"),
	}
}

func TestRules(t *testing.T) {
	own, warrant := ownRules(t), trading.Instrument{Reference: p("5"), MinQuantity: 500, Agreement: trading.MiFID}
	equal(t, "own terms", must(own.Terms(warrant)), spread.Terms{
		MaxSpread: percent("8"), MinQuantity: 500, Comparable: percent("75"), Presence: percent("60"), Agreement: trading.MiFID,
	})
	equal(t, "own bid-only terms", must(own.Terms(trading.Instrument{Reference: p("5.01"), Method: trading.BidOnly})), spread.Terms{
		MaxSpread: percent("2.5"), MinQuantity: 1, Comparable: percent("75"), Presence: percent("80"), Method: trading.BidOnly,
	})
	equal(t, "own text", own.String(), "up to 5.00: 8%; above: 2.5%; presence 60%, bid-only 80%; comparable 75%; MiFID 40% on 25% of days")
	// A snapshot remembers its rules by this text, so it must never change.
	equal(t, "default text", spread.Rules{}.String(), "up to 0.005: 200%; up to 0.10: 50%; up to 1.00: 30%; up to 3.00: 20%; "+
		"up to 30.00: 10%; up to 90.00: 6%; above: 4%; presence 50%, bid-only 70%; comparable 50%; MiFID 50% on 50% of days")
	equal(t, "own table is the Guide's", own.Table.Equal(spread.Guide()), false)
}

func TestInvalidRules(t *testing.T) {
	all := func(share price.Percent) spread.Rules {
		return spread.Rules{BidOfferPresence: share, BidOnlyPresence: share, Comparable: share, MiFIDPresence: share, MiFIDDays: share}
	}
	equal(t, "100%", all(percent("100")).Validate(), nil)
	if err := all(percent("100.00000001")).Validate(); !errors.Is(err, trading.ErrInvalid) || strings.Count(err.Error(), "above 100%") != 5 {
		t.Errorf("got %v, want five faults", err)
	}
	for _, rows := range []string{
		`[]`, `[{}]`, `[{"upTo":"1","maxSpread":"5%"}]`,
		`[{"upTo":"1","maxSpread":"5%"},{"upTo":"1","maxSpread":"5%"},{"maxSpread":"5%"}]`,
	} {
		table := ownRules(t).Table
		if err := json.Unmarshal([]byte(rows), &table); !errors.Is(err, trading.ErrInvalid) || !table.Equal(ownRules(t).Table) {
			t.Errorf("%s: got %v, and the table %v", rows, err, table)
		}
	}
}
