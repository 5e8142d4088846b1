package book

import (
	"fmt"

	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// Checker makes the entry checks that depend on the instrument alone: lot, tick, Limit 1 and size,
// and for a given time its hours and maturity. It does not know the quote, a suspension or the
// member's other orders. A router calls [Checker.Round], and then [Checker.CheckAt].
//
// It is an immutable value, safe for concurrent use. Get one from [NewChecker] or [Book.Checker].
type Checker struct {
	sizeChecks
	timetable timetable
}

// sizeChecks is the checks on a quantity at a price. A book keeps only these, since it knows its phase.
type sizeChecks struct {
	usual  usual
	ticks  TickRule
	terms  limits.Terms
	limit1 price.Band
	static price.Price
	lot    trading.Quantity
}

// usual is the prices around the static one that pass Limit 1 and share a tick, and the
// quantities that pass at any of them. Nearly every order is in it, and needs no look at a table.
type usual struct {
	prices   price.Band
	tick     int64
	quantity trading.Quantity
}

func (c *sizeChecks) findUsual() {
	table, ok := c.ticks.(ticks.Table)
	if !ok || c.lot != 1 {
		return
	}
	row := table.Band(c.static)
	prices := price.Band{Low: row.Clamp(c.limit1.Low), High: row.Clamp(c.limit1.High)}
	quantity := min(c.terms.MaxQuantity, trading.Quantity(c.terms.MaxTurnover.Units()/prices.High.Units()))
	c.usual = usual{prices, table.Tick(c.static).Units(), quantity}
}

func (u *usual) has(quantity trading.Quantity, p price.Price) bool {
	return 0 < quantity && quantity <= u.quantity && u.prices.Contains(p) && p.Units()%u.tick == 0
}

// NewChecker returns the checks for the day after the instrument's reference price. It needs only
// the instrument's Type, Reference and Lot, and for [Checker.CheckAt] its Hours and Maturity.
func NewChecker(instrument trading.Instrument, options ...Option) (Checker, error) {
	c := configure(options)
	if c.err != nil {
		return Checker{}, c.err
	}
	instrument.ISIN, instrument.Specialist = anyISIN, "any"
	if err := instrument.Validate(); err != nil {
		return Checker{}, err
	}
	terms := c.rules.Limits.Terms(instrument.Type.Class(), instrument.Reference)
	instrument = instrument.WithDefaults()
	sizes := newSizeChecks(c.rules.Ticks, terms, instrument.Reference, instrument.Lot)
	return Checker{sizes, newTimetable(&instrument, c.rules)}, nil
}

var anyISIN = trading.MustParseISIN("IT00HICERT04")

func newSizeChecks(rule TickRule, terms limits.Terms, static price.Price, lot trading.Quantity) sizeChecks {
	terms.MaxQuantity = min(terms.MaxQuantity, trading.MaxQuantity)
	c := sizeChecks{ticks: rule, terms: terms, limit1: terms.Limit1.Band(static), static: static, lot: lot}
	c.findUsual()
	return c
}

// Equal reports whether both make the same checks in [Checker.Check]. Hours and maturity are not compared.
func (c Checker) Equal(other Checker) bool { return c.String() == other.String() }

// String prints the figures of [Checker.Check].
func (c Checker) String() string {
	return fmt.Sprintf("lot %d, prices %s, at most %d pieces and a turnover of %s; ticks: %v",
		c.lot, c.limit1, c.terms.MaxQuantity, c.terms.MaxTurnover, c.ticks)
}

// Check returns the refusal that the order would get, or nil. It looks at the price, the
// quantity and the side, so Member and ID may be left out. Of a market-to-limit order, whose
// price is not yet known, it checks the quantity.
func (c Checker) Check(o Order) error {
	if err := wellFormedWithAnyID(o); err != nil {
		return err
	}
	if !o.MarketToLimit {
		return c.check(o.Quantity, o.Price)
	}
	if err := c.checkLot(o.Quantity); err != nil {
		return err
	}
	return c.terms.CheckSize(o.Quantity, price.Price{})
}

// Round returns a client's order with its price on the tick: rounded down for a buy and up for a
// sell, so that the client's limit holds. It mends nothing else. If the rounded order would still be
// refused, as for a price beyond Limit 1 or not above zero, it returns o as it was and that refusal.
// A market-to-limit order has no price to round, and is only checked.
func (c Checker) Round(o Order) (Order, error) {
	if !priced(o) || c.checkLot(o.Quantity) != nil {
		return o, c.Check(o)
	}
	toTick := c.ticks.Down
	if o.Side == trading.Sell {
		toTick = c.ticks.Up
	}
	onTick, ok := toTick(o.Price)
	if !ok {
		return o, c.Check(o)
	}
	if err := c.check(o.Quantity, onTick); err != nil {
		return o, err
	}
	o.Price = onTick
	return o, nil
}

func wellFormedWithAnyID(o Order) error {
	o.ID = 1
	return o.wellFormed()
}

// check is the five checks on an order or a side of a quote, in order (art. 16, 19 a).
func (c *sizeChecks) check(quantity trading.Quantity, p price.Price) error {
	if c.usual.has(quantity, p) {
		return nil
	}
	if err := c.checkLot(quantity); err != nil {
		return err
	}
	if err := c.ticks.Check(p); err != nil {
		return err
	}
	if !p.IsPositive() { // whatever a host's own tick rule says
		return notPositive(p)
	}
	if !c.limit1.Contains(p) {
		return c.terms.CheckLimit1(c.static, p)
	}
	return c.terms.CheckSize(quantity, p)
}

func (c *sizeChecks) checkLot(quantity trading.Quantity) error {
	if c.lot > 0 && quantity > 0 && quantity%c.lot == 0 {
		return nil
	}
	return &trading.Refusal{
		Reason: trading.ErrQuantity, Rule: "art. 16", Quantity: quantity, Lot: c.lot,
		Detail: fmt.Sprintf("quantity %d is not a positive multiple of the lot of %d", quantity, c.lot),
	}
}

func notPositive(p price.Price) error {
	return &trading.Refusal{Reason: trading.ErrTick, Detail: fmt.Sprintf("price %s is not above zero", p), Rule: "art. 16", Price: p}
}

// Prices returns the lowest and the highest price at which quantity passes the checks, and false
// if there is none.
func (c Checker) Prices(quantity trading.Quantity) (price.Band, bool) {
	if c.checkLot(quantity) != nil || quantity > c.terms.MaxQuantity {
		return price.Band{}, false
	}
	low, hasLow := c.ticks.Up(c.limit1.Low)
	high, hasHigh := c.ticks.Down(price.FromUnits(min(c.limit1.High.Units(), c.terms.MaxTurnover.Units()/int64(quantity))))
	if !hasLow || !hasHigh || high.Less(low) {
		return price.Band{}, false
	}
	return price.Band{Low: low, High: high}, true
}

// Nearest returns the price nearest to the order's at which it passes the checks, and false if no
// price would do. Of two that are as near, it takes the one within the order's limit. The nearest
// may be far beyond that limit, so it is a hint to show to a person.
// To send a client's order, use [Checker.Round].
func (c Checker) Nearest(o Order) (price.Price, bool) {
	allowed, ok := c.Prices(o.Quantity)
	if !ok || o.MarketToLimit || wellFormedWithAnyID(o) != nil {
		return price.Price{}, false
	}
	p := allowed.Clamp(o.Price)
	down, _ := c.ticks.Down(p)
	up, _ := c.ticks.Up(p)
	above, below := up.Units()-p.Units(), p.Units()-down.Units()
	if above < below || above == below && o.Side == trading.Sell {
		return up, true
	}
	return down, true
}

// priced reports whether o is a well-formed order with a price. Zero or less is a price left out or
// mistyped, and any price put in its place would be one that the client never gave.
func priced(o Order) bool { return o.Price.IsPositive() && wellFormedWithAnyID(o) == nil }

// Within is [Checker.Nearest] among the prices that honour the order's limit: no higher for a
// buy, and no lower for a sell. It finds none for a limit of zero or less. It may move a price a long way: a buy at 200, typed for 2.00,
// becomes one at the top of Limit 1. To send a client's order, use [Checker.Round], which refuses that.
func (c Checker) Within(o Order) (price.Price, bool) {
	allowed, ok := c.Prices(o.Quantity)
	switch {
	case !ok || !priced(o):
	case o.Side == trading.Buy && !o.Price.Less(allowed.Low):
		return c.ticks.Down(allowed.Clamp(o.Price))
	case o.Side == trading.Sell && !allowed.High.Less(o.Price):
		return c.ticks.Up(allowed.Clamp(o.Price))
	}
	return price.Price{}, false
}
