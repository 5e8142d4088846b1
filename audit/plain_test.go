package audit_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/hicerttest"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// plainVenue is a market of one instrument that writes its log without [audit.Writer], as a venue might: 14
// columns, no list, notice, open or end row, and one suspend row for a halt however many days it lasts.
type plainVenue struct {
	t          *testing.T
	market     *market.Market
	clock      *calendar.ManualClock
	instrument trading.Instrument
	// resumeAtClose says whether a suspension of Limit 2 that the close ends gets a resume row.
	resumeAtClose bool

	text            strings.Builder
	phase           calendar.Phase
	halted, stopped bool // stopped is what the log has said
	cutShort        int  // suspensions of Limit 2 that the close has ended
}

// row takes the cells from order on.
func (v *plainVenue) row(at time.Time, member trading.Member, event, format string, args ...any) {
	cells := fmt.Sprintf(format, args...)
	fmt.Fprintf(&v.text, "%s,%s,%s,%s,%s%s\n", at.In(calendar.Rome()).Format("2006-01-02 15:04:05.000-07:00"), v.instrument.ISIN,
		member, event, cells, strings.Repeat(",", 9-strings.Count(cells, ",")))
}

func blankIfZero[T comparable](v T) string {
	if v == *new(T) {
		return ""
	}
	return fmt.Sprint(v)
}

func (v *plainVenue) receive(e book.Event) {
	const detail = ",,,,,,,,,%s"
	o, q, onOff := e.Order, e.Quote, map[bool]string{true: "on", false: "off"}
	switch e.Kind {
	case book.Accepted:
		v.row(e.Time, e.Member, "order", "%d,%s,%d,%s", o.ID, o.Side, o.Quantity, blankIfZero(o.Price))
	case book.Modified:
		v.row(e.Time, e.Member, "modify", "%d,,%d,%s", o.ID, o.Quantity, o.Price)
	case book.Cancelled:
		v.row(e.Time, e.Member, "cancel", "%d"+detail, o.ID, e.Cause)
	case book.Traded:
		for i, p := range []trading.Party{e.Trade.Buyer, e.Trade.Seller} {
			v.row(e.Time, p.Member, "fill", "%s,%s,%d,%s,%d", blankIfZero(p.Order), []string{"buy", "sell"}[i], e.Trade.Quantity, e.Trade.Price, e.Trade.Number)
		}
	case book.Busted:
		v.row(e.Time, "", "bust", ",,,,%d", e.Trade.Number)
	case book.Quoted:
		v.row(e.Time, e.Member, "quote", ",,,,,%d,%s,%s,%s,%s", q.Bid.Quantity, q.Bid.Price,
			blankIfZero(q.Ask.Quantity), blankIfZero(q.Ask.Price), map[bool]string{true: "rfe"}[q.RFE])
	case book.Unquoted:
		v.row(e.Time, e.Member, "unquote", detail, e.Cause)
	case book.RFEClosed:
		v.row(e.Time, e.Member, "rfe", detail, e.Result.Outcome)
	case book.StressChanged:
		v.row(e.Time, "", "stress", detail, onOff[e.Conditions.Stress])
	case book.ExemptionChanged:
		v.row(e.Time, "", "exempt", detail, onOff[e.Conditions.Exempt])
	case book.ReferenceSet:
		v.row(e.Time, "", "reference", ",,,%s", e.Price)
	case book.PhaseChanged:
		if v.stopped && !v.halted && e.Phase == calendar.Closed {
			v.cutShort++
			v.stopped = v.resumeAtClose
		}
		v.phase = e.Phase
		v.tellOfStop(e.Time)
	default:
	}
}

func (v *plainVenue) tellOfStop(at time.Time) {
	if stopped := v.halted || v.phase == calendar.Suspended; stopped != v.stopped {
		v.row(at, "", map[bool]string{true: "suspend", false: "resume"}[stopped], "")
		v.stopped = stopped
	}
}

func (v *plainVenue) drain() {
	for e := range v.market.Events() {
		v.receive(e)
	}
}

func (v *plainVenue) apply(at time.Time, c market.Command) {
	v.clock.Set(at.Truncate(time.Millisecond))
	v.drain()
	_, halts := c.(market.Halt)
	if halts && v.stopped && !v.halted {
		v.row(v.market.Now(), "", "suspend", "") // a halt starts within a suspension
	}
	if v.market.Apply(c) == nil {
		_, resumes := c.(market.Resume)
		v.halted = halts || v.halted && !resumes
	}
	v.drain()
	v.tellOfStop(v.market.Now())
}

// jump trades at prices further and further from the last, until Limit 2 suspends trading.
func (v *plainVenue) jump(at time.Time) {
	i := v.instrument
	b, err := v.market.Book(i.ISIN)
	ok(v.t, err)
	for _, percent := range []int64{110, 85, 120, 75, 140, 55, 190, 30} {
		bid, _ := b.Checker().Nearest(book.Order{Side: trading.Sell, Quantity: i.Lot, Price: price.FromUnits(b.Terms().Static.Units() * percent / 100)})
		q := trading.Quote{Bid: trading.QuoteSide{Price: bid, Quantity: i.Lot}}
		if i.Method == trading.BidOffer {
			q.Ask.Price, _ = b.Checker().Nearest(book.Order{Side: trading.Buy, Quantity: i.Lot, Price: price.FromUnits(bid.Units() * 103 / 100)})
			q.Ask.Quantity = i.Lot
		}
		v.apply(at, market.Quote{ISIN: i.ISIN, Member: i.Specialist, Quote: q})
		v.apply(at, market.Submit{ISIN: i.ISIN, Order: book.Order{Member: "ALFA", ID: 1e6, Side: trading.Sell, Price: bid, Quantity: i.Lot, Validity: book.IOC}})
	}
}

// play gives a random script, and then days that are mostly empty but for halts and what happens near the close.
// It returns the market's report on each trading day.
func (v *plainVenue) play(script hicerttest.Script, chance *rand.Rand) map[calendar.Date]market.InstrumentReport {
	reports, all := map[calendar.Date]market.InstrumentReport{}, market.Group{All: true}
	records, last := script.Records, calendar.DateOf(script.Records[len(script.Records)-1].Time)
	for day := script.Day; !day.After(last.AddDays(8)); day = day.AddDays(1) {
		for ; len(records) > 0 && calendar.DateOf(records[0].Time) == day; records = records[1:] {
			v.apply(records[0].Time, records[0].Command)
		}
		if day.After(last) {
			measures := []market.Command{market.Halt{Group: all}, market.Resume{Group: all}, market.Resume{Group: all}, market.Wait{}, market.Wait{}}
			for _, after := range []time.Duration{3 * time.Hour, 12 * time.Hour} {
				v.apply(day.At(0).Add(after), measures[chance.IntN(len(measures))])
			}
			late := day.At(v.instrument.Hours.Close).Add(-time.Duration(1+chance.IntN(10)) * 10 * time.Second)
			if chance.IntN(2) == 0 {
				v.jump(late)
			}
			if chance.IntN(4) == 0 {
				v.apply(late.Add(time.Second), market.Halt{Group: all})
			}
		}
		v.apply(day.AddDays(1).At(0).Add(-time.Second), market.Wait{})
		report, err := v.market.Report()
		ok(v.t, err)
		reports[report.Instruments[0].Date] = report.Instruments[0]
	}
	return reports
}

func TestAPlainLogGivesTheMarketsOwnReport(t *testing.T) {
	cutShort := 0
	for seed := range uint64(120) {
		script := hicerttest.RandomScript(seed/2, 100)
		v := &plainVenue{t: t, clock: calendar.NewManualClock(script.Day.At(0)), instrument: script.Instrument.WithDefaults(), resumeAtClose: seed%2 == 0}
		var err error
		v.market, err = market.New(v.clock)
		ok(t, err)
		ok(t, v.market.Apply(market.List{Instrument: v.instrument}))
		script.Records = slices.DeleteFunc(script.Records, func(r market.Record) bool {
			switch r.Command.(type) {
			case market.Notify, market.SetPrice, market.SetAgreement, market.Delist:
				return true // they would need a notice row
			}
			return false
		})
		reports := v.play(script, rand.New(rand.NewPCG(seed/2, 0)))
		cutShort += v.cutShort
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r, err := audit.Run([]trading.Instrument{v.instrument}, audit.Config{}, strings.NewReader(header+v.text.String()))
			ok(t, err)
			same(t, []audit.Problem{}, r.Problems)
			for _, d := range r.Days {
				want, held := reports[d.Date]
				if !held || d.Unseen { // it has matured, or the log has only one member's rows
					same(t, time.Duration(0), d.Presence.Times.Owed)
					continue
				}
				same(t, want.Presence, d.Presence)
				same(t, want.RFE.Missed(), d.RFE.Missed())
				if len(want.OTR) > 0 {
					same(t, want.OTR, slices.DeleteFunc(d.OTR, func(o market.MemberOTR) bool { return o.Verdict.Counts.Orders == 0 }))
				}
			}
		})
	}
	if cutShort < 20 {
		t.Errorf("the close ended only %d suspensions", cutShort)
	}
}
