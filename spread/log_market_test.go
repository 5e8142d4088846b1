package spread_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/hicerttest"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// recorder plays a market, and notes its events as lines for a log.
type recorder struct {
	market     *market.Market
	clock      *calendar.ManualClock
	instrument trading.Instrument
	// mixed has the quotes and the fills in their true order.
	mixed, quotes, fills, others lines
	suspended                    time.Time
	// interleaved has the days on which a quote or an unquote followed a fill.
	filled, interleaved map[calendar.Date]bool
}

func (r *recorder) note(e book.Event) {
	date := calendar.DateOf(e.Time)
	quoting := func(add func(*spread.Log)) {
		r.mixed, r.quotes, r.interleaved[date] = append(r.mixed, add), append(r.quotes, add), r.filled[date]
	}
	switch e.Kind {
	case book.Quoted:
		quoting(func(l *spread.Log) { l.Quote(e.Time, e.Quote) })
	case book.Unquoted:
		quoting(func(l *spread.Log) { l.Unquote(e.Time) })
	case book.Traded:
		side := trading.Buy
		if e.Trade.Seller.Quote {
			side = trading.Sell
		}
		if e.Trade.Buyer.Quote || e.Trade.Seller.Quote {
			add := func(l *spread.Log) { l.Fill(e.Time, side, e.Trade.Quantity) }
			r.mixed, r.fills, r.filled[date] = append(r.mixed, add), append(r.fills, add), true
		}
	case book.StressChanged, book.ExemptionChanged:
		r.others = append(r.others, func(l *spread.Log) { l.SetConditions(e.Time, e.Conditions) })
	case book.PhaseChanged:
		if from := r.suspended; !from.IsZero() {
			r.others = append(r.others, func(l *spread.Log) { l.Suspend(from, e.Time) })
		}
		r.suspended = time.Time{}
		if e.Phase == calendar.Suspended {
			r.suspended = e.Time
		}
		if e.Phase == calendar.Delisted {
			r.others = append(r.others, func(l *spread.Log) { l.Delist(e.Time) })
		}
	default:
	}
}

// apply carries out a command at a time, and reports whether it was accepted.
func (r *recorder) apply(now time.Time, command market.Command) bool {
	r.clock.Set(now)
	err := r.market.Apply(command)
	for e := range r.market.Events() {
		r.note(e)
	}
	return err == nil
}

// playDay plays a day of a script, with notices and declarations among its commands. It returns the
// terms that the day started with, and the market's report.
func (r *recorder) playDay(t *rapid.T, date calendar.Date, records []market.Record) (spread.Terms, market.InstrumentReport) {
	isin := r.instrument.ISIN
	r.apply(date.At(0), market.Wait{})
	published := func() spread.Terms {
		listing := must(r.market.Picture()).Displays[0].Listing
		return must(spread.Rules{}.Terms(listing.Instrument))
	}
	first := published()
	current := first
	for i, record := range records {
		if calendar.DateOf(record.Time) != date {
			continue
		}
		r.apply(record.Time, record.Command)
		if i%15 == 14 {
			on := rapid.Bool().Draw(t, "on")
			r.apply(record.Time, rapid.SampledFrom([]market.Command{
				market.Stress{Group: market.Only(isin), On: on}, market.Exempt{Group: market.Only(isin), On: on},
				market.Notify{ISIN: isin, MinQuantity: rapid.SampledFrom([]trading.Quantity{1, 50, 5000}).Draw(t, "minimum")},
			}).Draw(t, "command"))
		}
		if terms := published(); terms != current {
			current, r.others = terms, append(r.others, func(l *spread.Log) { l.SetTerms(record.Time, terms) })
		}
	}
	r.apply(date.AddDays(1).At(0).Add(-1), market.Wait{})
	return first, must(r.market.Report(isin)).Instruments[0]
}

func TestLogAgreesWithTheMarket(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		script := hicerttest.RandomScript(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(20, 300).Draw(t, "commands"))
		clock := calendar.NewManualClock(script.Day.At(0))
		r := recorder{
			market: must(market.New(clock)), clock: clock, instrument: script.Instrument,
			filled: map[calendar.Date]bool{}, interleaved: map[calendar.Date]bool{},
		}
		if !r.apply(clock.Now(), market.List{Instrument: script.Instrument}) {
			t.Fatal("the instrument was refused")
		}
		last := calendar.DateOf(script.Records[len(script.Records)-1].Time)
		for date := script.Day; !date.After(last); date = date.AddDays(1) {
			terms, report := r.playDay(t, date, script.Records)
			session, trades := calendar.Schedule{Hours: script.Instrument.Hours}.Session(date)
			if !trades || report.Date != date {
				continue
			}
			judge := func(added ...lines) (day spread.Day, sure bool) {
				l := slices.Concat(added...).log()
				day, err := l.Day(terms, session)
				assumed, _, _ := l.Ties(session)
				if err != nil {
					t.Fatal(err)
				}
				if len(assumed) == 0 && day != report.Presence {
					t.Fatalf("on %s the log gives\n%+v, and the market\n%+v", date, day, report.Presence)
				}
				return day, len(assumed) == 0
			}
			if _, sure := judge(r.mixed, r.others); !sure && r.interleaved[date] {
				t.Fatalf("on %s the true order was not kept", date)
			}
			quotesFirst, _ := judge(r.quotes, r.others, r.fills)
			if fillsFirst, _ := judge(r.others, r.fills, r.quotes); fillsFirst != quotesFirst {
				t.Fatalf("on %s fills first gives\n%+v, and quotes first\n%+v", date, fillsFirst, quotesFirst)
			}
		}
	})
}
