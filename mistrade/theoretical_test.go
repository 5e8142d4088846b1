package mistrade_test

import (
	"errors"
	"math/big"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestTheWindowOfEachClass(t *testing.T) {
	for class, window := range map[trading.Class]time.Duration{trading.Leverage: 10 * time.Minute, trading.Investment: 60 * time.Minute} {
		records := mistrade.Records{record(1, "12:00", "99"), record(2, "12:00", "1"), record(3, "12:00", "4"), record(4, "12:00", "99")}
		for i, offset := range []time.Duration{-window - 1, -window, window, window + 1} {
			records[i].Trade.Time = at("12:00").Add(offset)
		}
		e, err := mistrade.Rules{}.FromTrades(class, at("12:00"), records, nil)
		must(t, err)
		same(t, e.String(), "3.00 from trades: 2×4.00 (trade 3), 1×1.00 (trade 2)")
	}
}

func TestTheLatestTradesHavePriority(t *testing.T) {
	e, err := mistrade.Rules{Samples: 3}.FromTrades(trading.Leverage, at("10:02"), day(), numbers{6, 7})
	must(t, err)
	same(t, e.String(), "9.83166667 from trades: 3×10.00 (trade 5), 2×8.99 (trade 4), 1×11.01 (trade 3)")

	e, err = mistrade.Rules{}.FromTrades(trading.Leverage, at("17:01"), day(), nil)
	must(t, err)
	roundTrip(t, e, `{"price":"12.00","method":"trades","samples":[{"source":"trade 9","time":"2026-03-02T17:00:00+01:00","price":"12.00","weight":1}]}`)
}

func TestTradeAverageAgreesWithExactArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		prices := rapid.SliceOfN(rapid.Int64Min(1), 1, 15).Draw(t, "prices")
		var records mistrade.Records
		for i, units := range prices {
			r := record(trading.TradeNumber(i+1), "10:00", "1")
			r.Trade.Time, r.Trade.Price = r.Trade.Time.Add(time.Duration(i/2)), price.FromUnits(units)
			records = append(records, r)
		}
		prices = prices[max(len(prices)-10, 0):]
		mean, n := new(big.Rat), int64(len(prices))
		for i, units := range prices {
			mean.Add(mean, new(big.Rat).Mul(big.NewRat(units, 1), big.NewRat(int64(i+1), n*(n+1)/2)))
		}
		e, err := mistrade.Rules{}.FromTrades(trading.Leverage, at("10:00"), rapid.Permutation(records).Draw(t, "records"), nil)
		must(t, err)
		off := mean.Sub(mean, big.NewRat(e.Price.Units(), 1)).Abs(mean).Cmp(big.NewRat(1, 2))
		same(t, off < 0 || off == 0 && e.Price.Units()%2 == 0, true)
	})
}

func sent(when time.Time, bid, ask string) mistrade.SentQuote {
	side := func(s string) trading.QuoteSide {
		if s == "" {
			return trading.QuoteSide{}
		}
		return trading.QuoteSide{Quantity: 100, Price: p(s)}
	}
	return mistrade.SentQuote{Time: when, Quote: trading.Quote{Bid: side(bid), Ask: side(ask)}}
}

func TestFromQuotes(t *testing.T) {
	affected := sent(at("12:00"), "90", "99")
	affected.Affected = true
	quotes := []mistrade.SentQuote{
		sent(at("00:00").Add(-1), "90", "99"), sent(at("00:00").UTC(), "7", "9"), sent(at("12:05"), "4", ""), affected,
		sent(at("11:55"), "2", "3"), sent(at("12:00"), "", "99"), sent(at("12:01"), "1", "2"), sent(at("00:00").AddDate(0, 0, 1), "90", "99"),
	}
	before := slices.Clone(quotes)
	for samples, want := range map[int]string{
		2: "2.00 from quotes: 1×1.00 (bid), 1×2.00 (ask), 1×2.00 (bid), 1×3.00 (ask)",
		0: "4.00 from quotes: 1×1.00 (bid), 1×2.00 (ask), 1×2.00 (bid), 1×3.00 (ask), 2×4.00 (bid), 1×7.00 (bid), 1×9.00 (ask)",
	} {
		e, err := mistrade.Rules{Samples: samples}.FromQuotes(at("12:00"), quotes)
		must(t, err)
		same(t, e.String(), want)
		same(t, e.Samples[1].Time, at("12:01"))
	}
	same(t, quotes, before)
}

func TestNothingToAverage(t *testing.T) {
	check := func(method string) func(mistrade.Estimate, error) {
		return func(e mistrade.Estimate, err error) {
			refused(t, err, "no-evidence", "there are no "+method+" that can give a theoretical price (art. 22)")
			same(t, e, mistrade.Estimate{})
		}
	}
	check("trades")(mistrade.Rules{}.FromTrades(trading.Leverage, at("17:00"), day(), numbers{9}))
	check("quotes")(mistrade.Rules{}.FromQuotes(at("17:00"), nil))
	check("valuations")(mistrade.FromValuations([]mistrade.Valuation{{Specialist: "BANK", Price: p("1"), Involved: true}}))
	check("references")(mistrade.FromReferences(nil))
}

func TestBadEvidence(t *testing.T) {
	const rules, when = "invalid estimate: invalid mistrade rules: Samples must not be negative; ", "time 0001-01-01T00:00:00Z is outside the years 1981 to 2199"
	_, err := mistrade.Rules{Samples: -1}.FromTrades(0, time.Time{}, mistrade.Records{{}}, nil)
	refused(t, err, trading.ErrInvalid, rules+"the class is missing or unknown; "+when+"; invalid trades: each price must be above zero")
	_, err = mistrade.Rules{Samples: -1}.FromQuotes(time.Time{}, nil)
	refused(t, err, trading.ErrInvalid, rules+when)
	_, err = mistrade.FromReferences([]mistrade.Reference{{Source: "model"}})
	refused(t, err, trading.ErrInvalid, `invalid references: price 0.00 of "model" is not above zero`)
}

func TestRecordsThatWouldMislead(t *testing.T) {
	if _, err := (mistrade.Rules{}).FromTrades(trading.Leverage, at("10:02"), day(), numbers{60}); !errors.Is(err, trading.ErrUnknown) {
		t.Errorf("a contested trade that is not there: got %v", err)
	}
	mixed := append(day(), day()[0])
	mixed[0].Trade.ISIN = trading.MustParseISIN("IT0005000010")
	if err := (mistrade.Rules{}).Check(mistrade.Request{Procedure: mistrade.ByVenue, Trades: numbers{1}}, at("18:00"), mixed); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("two instruments with one number: got %v", err)
	}
}
