package book

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/trading"
)

// link is what a market gives a book as its clock. Through it the two share what the public API leaves
// out: the market's revision, and the book's controls.
type link = inside.Link[Book, inside.BookControls[Notice, Option]]

// has reports whether the book must repeat a fault, because its market replays an old journal.
func (b *Book) has(fault revision.Fault) bool {
	l, inMarket := b.clock.(*link)
	return inMarket && l.Revision.Has(fault)
}

// controls is a book as its market sees it. The methods are those of inside.BookControls.
type controls Book

func (c *controls) Waiting(side trading.Side) bool { return *c.staging.waiting.of(side) > 0 }

// Touch brings the fields that a quote needs into the processor's cache, ahead of a batch of commands.
// It reads one field in every 64 bytes, the size of a cache line. The sum means nothing, and only keeps
// the compiler from dropping the reads.
func (c *controls) Touch() uint64 {
	sum := c.now
	sum += c.quote.sides[0].Price.Units() + c.quote.sides[1].Price.Units() + int64(c.quote.changed[1])
	sum += int64(c.prices.Averaging.Samples) + c.samples[2].Low.Units() + c.samples[6].Low.Units() + c.samples[9].High.Units()
	sum += int64(len(c.instrument.Specialist)) + int64(c.instrument.Method) + int64(c.checker.usual.quantity)
	return uint64(sum) + uint64(c.rfe.Opened.Nanosecond()+c.orders.Len())
}

func (c *controls) Halted() bool { return c.day.halted }

func (c *controls) Notice() *Notice {
	if c.notice == &noNotice {
		return nil
	}
	n := c.notice.Notice
	n.Ticks, n.Timing.Refreshes = slices.Clone(n.Ticks), slices.Clone(n.Timing.Refreshes)
	return &n
}

func (c *controls) GoDown(dropQuote bool) {
	b := (*Book)(c)
	b.look()
	b.day.down = true
	b.stopTrading()
	if dropQuote && b.quote.exists() {
		b.removeQuote(CauseOutage)
	}
}

func (c *controls) ComeBack() {
	b := (*Book)(c)
	b.look()
	b.day.down = false
	b.restartTrading()
}

func (c *controls) Amend(options []Option) {
	b := (*Book)(c)
	// The time is set without Advance, which would fire a timer due at midnight under the old rules.
	b.now = b.manual.UnixNano()
	b.rules = configure(options).rules
	b.prices.Averaging = b.rules.Averaging
	b.prices.Samples = b.prices.Samples[:0] // the close clears them, but a delisting does not
	// A longer pre-trading cannot start before midnight, however early a notice has set the open.
	if s := b.schedule(b.notice); s.PreTrading > time.Duration(s.WithDefaults().Hours.Open) {
		n := *b.notice
		n.Timing.PreTrading = time.Duration(s.WithDefaults().Hours.Open)
		b.notice = &n
	}
	b.deriveTerms()
	if b.phase != calendar.Delisted {
		b.day.date = b.rules.Calendar.OnOrAfter(b.day.date)
		b.plan()
		b.emit(TermsChanged)
		b.fire(b.now)
	}
}
