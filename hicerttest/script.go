package hicerttest

import (
	"math/rand/v2"
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/scenario"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Script is a few days of commands for one instrument.
type Script struct {
	Instrument trading.Instrument `json:"instrument"`
	// Day is the first day. The script starts at its midnight.
	Day calendar.Date `json:"day"`
	// Records is in order of time. A [market.Wait] only moves the time.
	Records []market.Record `json:"records"`
}

// String prints the script as a scenario, for "hicert run".
func (s Script) String() string { return scenario.Format(s.Instrument, s.Day, s.Records) }

// Scripts generates whole days of commands. They follow the state of the book, and so often reach
// the hard places: RFEs with several staged orders, the 600 ms edge, suspensions, the open and
// the close. Give them to [Check].
func Scripts() *rapid.Generator[Script] {
	// rapid's slices are short, and three levels of them make a few hundred commands.
	seeds := rapid.SliceOf(rapid.SliceOf(rapid.SliceOfN(rapid.Uint64(), 1, -1)))
	return rapid.Custom(func(t *rapid.T) Script {
		salt := rapid.Uint64().Draw(t, "salt")
		source := rand.NewPCG(salt, 0)
		w := newWriter(Instruments().Draw(t, "instrument"), rand.New(source).IntN)
		for _, seed := range slices.Concat(slices.Concat(seeds.Draw(t, "commands")...)...) {
			// The time keeps equal seeds, which rapid is fond of, from giving equal commands.
			source.Seed(seed, salt^uint64(w.clock.Now().UnixNano())+uint64(len(w.script.Records)))
			w.write()
		}
		return w.script
	})
}

// RandomScript returns a script like those of [Scripts], of so many commands, from a seed alone.
func RandomScript(seed uint64, commands int) Script {
	d := dice(rand.New(rand.NewPCG(seed, 0x486943657274)).IntN)
	w := newWriter(d.instrument(), d)
	for range commands {
		w.write()
	}
	return w.script
}

// writer writes a script, and plays it on a book as it goes, only to see what would be telling.
type writer struct {
	bookEngine
	dice
	script Script
	step   int64
	recent []book.Order
	halted bool
	plan   []market.Command // what is left of a contest
}

func newWriter(instrument trading.Instrument, d dice) *writer {
	// Before a plain week, both changes of the clocks, Easter and the year's end.
	day := calendar.MustParseDate(pick(d, "2026-03-02", "2026-03-27", "2026-04-02", "2026-10-23", "2026-12-30"))
	if d.oneIn(20) {
		instrument.Maturity.Date = calendar.TARGET().Add(day, 3+d(2))
	}
	engine, _ := NewBook(instrument, day.At(0)) // the instrument is valid
	w := &writer{bookEngine: engine.(bookEngine), dice: d, script: Script{Instrument: instrument, Day: day}}
	// In some scripts a few steps span Limit 2.
	limit2, _ := openingScene(instrument).limits.Limit2.Percent()
	tick := ticksFrom(instrument.Reference, 1).Units() - ticksFrom(instrument.Reference, 0).Units()
	w.step = max(min(limit2.Of(instrument.Reference).Units(), instrument.Reference.Units())/tick/pick[int64](d, 1000, 1000, 12, 6), 1)
	return w
}

func (w *writer) write() {
	w.clock.Set(w.nextTime())
	command := w.nextCommand()
	if c, ok := command.(market.Submit); w.apply(command) == nil && ok {
		w.recent = append(w.recent[max(len(w.recent)-11, 0):], c.Order)
	}
	for range w.Events() {
	}
	w.script.Records = append(w.script.Records, market.Record{Time: w.clock.Now(), Command: command})
}

// patience is about how many commands come in a phase before the time jumps to the next timer.
var patience = [...]int{calendar.Closed: 2, calendar.PreTrading: 10, calendar.Continuous: 50, calendar.Suspended: 3}

func (w *writer) nextTime() time.Time {
	now, phase := w.clock.Now(), w.Phase()
	timer, hasTimer := w.NextDeadline()
	edge := func(t time.Time) time.Time {
		return slices.MaxFunc([]time.Time{now, t.Add(pick(w.dice, 0, 0, -1, 1, -time.Millisecond, time.Millisecond))}, time.Time.Compare)
	}
	request, open := w.RFE()
	switch {
	case open && w.oneIn(9):
		return edge(request.Deadline)
	case open:
		return now.Add(time.Duration(w.dice(3)) * 25 * time.Millisecond)
	case hasTimer && w.oneIn(patience[phase]):
		return edge(timer)
	case phase == calendar.Continuous && w.oneIn(120):
		if late := w.Terms().Session.Close.Add(-time.Duration(1+w.dice(12)) * 100 * time.Millisecond); late.After(now) {
			return late
		}
	case w.oneIn(3):
		return now.Add(pick(w.dice, time.Millisecond, 100*time.Millisecond, time.Second, 20*time.Second))
	}
	return now
}

func (w *writer) nextCommand() market.Command {
	s := openingScene(w.Instrument())
	var isQuoted bool
	s.quote, isQuoted = w.CurrentQuote()
	s.dynamic, s.step = w.Terms().Dynamic, w.step
	isin := s.instrument.ISIN
	request, open := w.RFE()
	roll := w.dice(100)
	if len(w.plan) == 0 && !open && w.Phase() == calendar.Continuous && w.oneIn(60) {
		w.plan = w.contest(s)
	}
	switch {
	case len(w.plan) > 0 && !w.oneIn(8):
		return w.nextPlanned(request.Number)
	case w.halted && w.oneIn(3):
		w.halted = false
		return market.Resume{Group: market.Only(isin)}
	case open && w.oneIn(5) || roll < 1:
		c := market.Validate{ISIN: isin, Member: specialist, RFE: max(request.Number, 1)}
		if w.oneIn(12) {
			c.RFE += rfe.Number(w.around(1))
		}
		if w.oneIn(2) {
			q := w.quote(s)
			q.RFE = false
			return market.ValidateWith{ISIN: isin, Member: specialist, RFE: c.RFE, Quote: q}
		}
		return c
	case !isQuoted && !w.oneIn(4) || roll < 14 && (!open || w.oneIn(4)):
		return market.Quote{ISIN: isin, Member: specialist, Quote: w.quote(s)}
	case roll < 70 || len(w.recent) == 0:
		return market.Submit{ISIN: isin, Order: w.timedOrder(s)}
	case roll < 96:
		return w.amendment(s, roll < 85)
	}
	return w.rareCommand(s)
}

// contest plans a run of commands that chance alone seldom gives: an RFE whose validation moves one
// side of the quote to the price of an order that came during it, with an order on display that
// both could meet. The quote must trade first (art. 15 ii).
func (w *writer) contest(s scene) []market.Command {
	if !s.instrument.RFE || s.instrument.Method == trading.BidOnly {
		return nil
	}
	isin, side := s.instrument.ISIN, pick(w.dice, trading.Buy, trading.Sell)
	// Prices are in ticks from the contested one, and a higher number is better for that side.
	at := func(n int64) trading.QuoteSide {
		if side == trading.Sell {
			n = -n
		}
		return trading.QuoteSide{Quantity: s.instrument.Lot * trading.Quantity(1+w.dice(10)), Price: ticksFrom(s.dynamic, n)}
	}
	quote := func(own, facing int64) trading.Quote {
		if side == trading.Sell {
			own, facing = facing, own
		}
		return trading.Quote{Bid: at(own), Ask: at(facing), RFE: true}
	}
	order := func(side trading.Side, n int64, validity book.Validity) market.Command {
		o, terms := w.order(s), at(n)
		o.Side, o.Quantity, o.Price, o.MarketToLimit, o.Validity = side, terms.Quantity, terms.Price, false, validity
		return market.Submit{ISIN: isin, Order: o}
	}
	answer := quote(0, 1)
	answer.RFE = false
	return []market.Command{
		market.Quote{ISIN: isin, Member: specialist, Quote: quote(-2, 2)},
		order(side, -1, book.Day),
		order(side.Opposite(), 0, book.Day),
		market.Quote{ISIN: isin, Member: specialist, Quote: quote(-2, -1)}, // the first order reaches it
		order(side, 0, pick(w.dice, book.Day, book.Day, book.IOC, book.FOK)),
		market.ValidateWith{ISIN: isin, Member: specialist, Quote: answer},
	}
}

func (w *writer) nextPlanned(latest rfe.Number) market.Command {
	command := w.plan[0]
	w.plan = w.plan[1:]
	if c, ok := command.(market.ValidateWith); ok {
		c.RFE = max(latest, 1)
		return c
	}
	return command
}

func (w *writer) timedOrder(s scene) book.Order {
	o, now := w.order(s), w.clock.Now()
	if o.Validity != book.Day || !w.oneIn(4) {
		return o
	}
	closes := calendar.DateOf(now).At(s.instrument.Hours.Close)
	until := pick(w.dice, now, closes, closes.Add(time.Millisecond), now.Truncate(time.Minute).Add(time.Minute),
		now.Add(50*time.Millisecond), now.Add(rfe.Window), now.Add(time.Second))
	if calendar.DateOf(until) == calendar.DateOf(now) {
		o.Validity, o.Until = book.GoodTill, until
	}
	return o
}

func (w *writer) amendment(s scene, modify bool) market.Command {
	o := w.recent[len(w.recent)-1] // which may have opened an RFE
	if live := w.Orders(); len(live) > 0 && !w.oneIn(3) {
		o = pick(w.dice, live...).Order
	} else if w.oneIn(3) {
		o = pick(w.dice, w.recent...)
	}
	if !modify {
		return market.Cancel{ISIN: s.instrument.ISIN, Member: o.Member, ID: o.ID}
	}
	if w.oneIn(2) {
		o.Price = w.price(s)
	}
	if w.oneIn(2) {
		o.Quantity = w.quantity(s, o.Price, 10)
	}
	return market.Modify{ISIN: s.instrument.ISIN, Change: book.Change{Member: o.Member, ID: o.ID, Quantity: o.Quantity, Price: o.Price}}
}

func (w *writer) rareCommand(s scene) market.Command {
	isin := s.instrument.ISIN
	switch roll := w.dice(200); {
	case roll < 70:
		return market.Unquote{ISIN: isin, Member: specialist}
	case roll < 120:
		return market.SetPrice{ISIN: isin, Dynamic: pick(w.dice, s.instrument.Reference, w.oddPrice(s))}
	case roll < 150:
		return market.CancelAll{ISIN: isin, Member: w.member()}
	case roll < 165:
		w.halted = true
		return market.Halt{Group: market.Only(isin)}
	case roll < 175:
		return market.Resume{Group: market.Only(isin)}
	case roll < 176:
		return market.Delist{ISIN: isin}
	}
	return market.Wait{}
}
