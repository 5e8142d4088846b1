package book

import (
	"errors"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Each case spoils a book in the middle of an RFE in one way, and its snapshot must not open. The
// cases that say "may" go to the very edge of what can be, and must.
func TestRestoreRefusesImpossibleBooks(t *testing.T) {
	p := price.MustParse
	for name, spoil := range map[string]func(*Book){
		"may be untouched":           func(*Book) {},
		"static price of zero":       func(b *Book) { b.prices.Static = price.Price{} },
		"an eleventh sample":         func(b *Book) { b.prices.Samples = append(b.prices.Samples, b.prices.Samples[0]) },
		"another day":                func(b *Book) { b.day.date = b.day.date.AddDays(1) },
		"closed with orders":         func(b *Book) { b.day.session, b.day.date = calendar.Closed, b.day.date.AddDays(1) },
		"suspended by the timetable": func(b *Book) { b.day.session = calendar.Suspended },
		"halted in an RFE":           func(b *Book) { b.day.halted = true },
		"an RFE past its deadline":   func(b *Book) { b.rfe.Last.Deadline = b.time().Add(-1) },
		"may be at its deadline":     func(b *Book) { b.rfe.Last.Deadline = b.time() },
		"an RFE of over a day":       func(b *Book) { b.rfe.Last.Deadline = b.time().Add(24*time.Hour + 1) },
		"may last a day":             func(b *Book) { b.rfe.Last.Deadline = b.time().Add(24 * time.Hour) },
		"RFE number 0":               func(b *Book) { b.rfe.Last.Number = 0 },
		"an even barrier":            func(b *Book) { b.staging.barrier-- },
		"a barrier to come":          func(b *Book) { b.staging.barrier = b.rank + 3 },
		"may have a barrier last":    func(b *Book) { b.staging.barrier = b.rank + 1 },
		"an RFE for a firm quote":    func(b *Book) { b.quote.flagged = false },
		"a flag with no RFE allowed": func(b *Book) { b.instrument.RFE = false },
		"an ask if bid-only":         func(b *Book) { b.instrument.Method = trading.BidOnly },
		"nothing waiting":            func(b *Book) { b.quote.side(trading.Sell).Price = p("102") },
		"a quote from the future":    func(b *Book) { b.quote.changed[0] = b.rank + 1 },
		"may be changed last":        func(b *Book) { b.quote.changed[0] = b.rank },
		"too large a quote":          func(b *Book) { b.quote.sides[0].Open = int32(trading.MaxQuantity) + 1 },
		"may be the largest quote":   func(b *Book) { b.quote.sides[0].Open = int32(trading.MaxQuantity) },
		"crossed orders":             func(b *Book) { b.live(1).Price = p("100.50") },
		"more open than total":       func(b *Book) { b.live(1).Total = 1 },
		"too large an order":         func(b *Book) { b.live(1).Total = int32(trading.MaxQuantity) + 1 },
		"may be the largest order":   func(b *Book) { b.live(1).Total = int32(trading.MaxQuantity) },
		"two with one ID":            func(b *Book) { b.live(1).ID = 2 },
		"two with one rank":          func(b *Book) { b.live(1).Rank += 2 },
		"an odd rank":                func(b *Book) { b.live(1).Rank++ },
		"a rank to come":             func(b *Book) { b.live(3).Rank += 2 },
		"a resting IOC":              func(b *Book) { b.live(1).Validity = uint8(IOC) },
		"staged for nothing":         func(b *Book) { b.live(1).Staged = true },
		"on display in the RFE":      func(b *Book) { b.live(3).Staged = false },
		"expired":                    func(b *Book) { b.orders.SetExpiry(b.live(2), b.now) },
		"may be about to expire":     func(b *Book) { b.orders.SetExpiry(b.live(2), b.now+1) },
		"may be suspended for a day": func(b *Book) { b.suspendFor(24 * time.Hour) },
		"suspended for longer":       func(b *Book) { b.suspendFor(24*time.Hour + 1) },
		"suspended while delisted":   func(b *Book) { b.delist(); b.day.resumes = b.now + 1 },
		"may be delisted":            func(b *Book) { b.delist() },
		"delisted with orders":       func(b *Book) { b.suspendFor(1); b.day.session, b.day.resumes = calendar.Delisted, never },
		"may have closed early":      func(b *Book) { b.close() },
		"closed for two days":        func(b *Book) { b.close(); b.day.date = b.day.date.AddDays(1) },
		"may be before the day":      func(b *Book) { b.close(); b.now += int64(15 * time.Hour) },
		"another's event":            func(b *Book) { b.own.Events[0].ISIN = trading.ISIN{} },
	} {
		clock := calendar.NewManualClock(time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()))
		b, err := New(trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call, Reference: p("100"), Specialist: "S", RFE: true}, clock)
		for range 10 {
			err = errors.Join(err, b.Quote(trading.Quote{Bid: trading.QuoteSide{Quantity: 9, Price: p("99")}, Ask: trading.QuoteSide{Quantity: 9, Price: p("101")}, RFE: true}))
		}
		err = errors.Join(err, b.Submit(Order{Member: "A", ID: 1, Side: trading.Buy, Quantity: 2, Price: p("100")}),
			b.Submit(Order{Member: "A", ID: 2, Side: trading.Sell, Quantity: 2, Price: p("100.50"), Validity: GoodTill, Until: clock.Now().Add(time.Hour)}),
			b.Submit(Order{Member: "A", ID: 3, Side: trading.Buy, Quantity: 1, Price: p("99.50")}))
		if err != nil {
			t.Fatal(err)
		}
		// The last order goes straight into an RFE, as if it had reached the quote.
		last := b.live(3)
		b.orders.Unlink(last)
		last.Price = p("101")
		b.openRFE(last)

		spoil(b)
		snapshot, err := format.Write(b.code)
		if err == nil {
			_, err = Restore(snapshot, clock)
		}
		if may := name[:4] == "may "; may && err != nil || !may && !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func (b *Book) live(id trading.OrderID) *ladder.Entry {
	e, _ := b.orders.Find("A", id)
	return e
}

func (b *Book) suspendFor(d time.Duration) {
	b.closeRFE(rfe.Aborted)
	b.day.resumes = b.now + int64(d)
	b.updatePhase()
	b.release(&pass{}, b.unstage())
}
