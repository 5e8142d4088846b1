package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/scenario"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// terms is what "hicert rules" answers. The bands are those at the start of the day.
type terms struct {
	Type        trading.Type       `json:"type"`
	Class       trading.Class      `json:"class"`
	Reference   price.Price        `json:"reference"`
	Ticks       ticks.Table        `json:"ticks"`
	Tick        price.Price        `json:"tick"`
	Limit1      limit              `json:"limit1"`
	Limit2      limit              `json:"limit2"`
	MaxQuantity trading.Quantity   `json:"maxQuantity"`
	MaxTurnover price.Price        `json:"maxTurnover"`
	MaxSpread   price.Percent      `json:"maxSpread"`
	Mistrade    mistrade.Threshold `json:"mistrade"`
	NoCancel    price.Band         `json:"noCancelRange"`
	Order       *verdict           `json:"order,omitzero"`
}

type limit struct {
	Limit limits.Limit `json:"limit"`
	Band  price.Band   `json:"band"`
}

type verdict struct {
	Side     trading.Side     `json:"side"`
	Quantity trading.Quantity `json:"quantity"`
	Price    price.Price      `json:"price"`
	Accepted bool             `json:"accepted"`
	Refusal  *trading.Refusal `json:"refusal,omitzero"`
	Nearest  price.Price      `json:"nearest,omitzero"`
	// Within is the nearest price that honours the order's limit.
	Within price.Price `json:"within,omitzero"`
}

func (c cli) rules(args []string) int {
	flags := flag.NewFlagSet("rules", flag.ContinueOnError)
	asJSON, lot := flags.Bool("json", false, ""), flags.String("lot", "1", "")
	words, err := parse(flags, args)
	if err != nil {
		return c.fail(err)
	}
	t, err := lookUp(words, *lot)
	if err != nil {
		return c.fail(err)
	}
	if *asJSON {
		encoder := json.NewEncoder(c.stdout)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(t)
	} else {
		_, err = fmt.Fprint(c.stdout, t)
	}
	if err == nil && t.Order != nil && !t.Order.Accepted {
		return exitNo
	}
	return c.fail(err)
}

func lookUp(words []string, lot string) (t terms, err error) {
	if len(words) != 2 && len(words) != 4 {
		return t, errors.New(`rules takes a type and a reference price, and perhaps an order: hicert rules "INV CP" 100 buy 400@101.50`)
	}
	var i trading.Instrument
	if err := i.Type.UnmarshalText([]byte(words[0])); err != nil {
		return t, err
	}
	if i.Reference, err = scenario.ParsePrice(words[1]); err != nil {
		return t, err
	}
	if i.Lot, err = scenario.ParsePositive(lot); err != nil {
		return t, fmt.Errorf("--lot: %w", err)
	}
	checker, err := book.NewChecker(i)
	if err != nil {
		return t, err
	}
	if t = termsOf(i); len(words) > 2 {
		t.Order, err = judge(checker, words[2], words[3])
	}
	return t, err
}

func termsOf(i trading.Instrument) terms {
	class, at := i.Type.Class(), i.Reference
	l := limits.Guide().Terms(class, at)
	return terms{
		Type: i.Type, Class: class, Reference: at, Tick: ticks.Guide().Tick(at),
		Limit1: limit{l.Limit1, l.Limit1.Band(at)}, Limit2: limit{l.Limit2, l.Limit2.Band(at)},
		MaxQuantity: l.MaxQuantity, MaxTurnover: l.MaxTurnover, MaxSpread: spread.Guide().MaxSpread(at),
		Mistrade: mistrade.Guide().Threshold(class, at), NoCancel: mistrade.Guide().Range(class, at),
	}
}

func judge(checker book.Checker, side, size string) (*verdict, error) {
	var o book.Order
	if err := o.Side.UnmarshalText([]byte(side)); err != nil || !o.Side.IsValid() {
		return nil, fmt.Errorf("an order starts with buy or sell, not with %.40q", side)
	}
	parsed, err := scenario.ParseSize(size)
	if err != nil {
		return nil, err
	}
	o.Quantity, o.Price = parsed.Quantity, parsed.Price
	v := &verdict{Side: o.Side, Quantity: o.Quantity, Price: o.Price}
	if v.Accepted = !errors.As(checker.Check(o), &v.Refusal); !v.Accepted {
		v.Nearest, _ = checker.Nearest(o)
		v.Within, _ = checker.Within(o)
	}
	return v, nil
}

func (t terms) String() string {
	var s strings.Builder
	row := func(name, rule, value string) { fmt.Fprintf(&s, "%-17s %-10s %s\n", name, rule, value) }
	fmt.Fprintf(&s, "%s (%s) at a reference price of %s\n\n", t.Type, t.Class, t.Reference)
	row("Tick", "§4", t.Tick.String())
	row("All ticks", "§4", t.Ticks.String())
	row("Limit 1", "art. 19 a", fmt.Sprintf("%s: orders and quotes from %s", t.Limit1.Limit, t.Limit1.Band))
	row("Limit 2", "art. 19 b", fmt.Sprintf("%s: the first trade from %s", t.Limit2.Limit, t.Limit2.Band))
	row("Maximum quantity", "§7", fmt.Sprint(t.MaxQuantity))
	row("Maximum turnover", "§7", t.MaxTurnover.String())
	row("Maximum spread", "§5", t.MaxSpread.String()+" of the ask")
	row("Mistrade", "§10", fmt.Sprintf("%s: no cancellation from %s", t.Mistrade, t.NoCancel))
	if t.Order != nil {
		fmt.Fprintf(&s, "\n%s\n", t.Order)
	}
	return s.String()
}

func (v verdict) String() string {
	s := fmt.Sprintf("%s %d@%s", v.Side, v.Quantity, v.Price)
	if v.Accepted {
		return s + " would be accepted, in pre-trading or while the Specialist quotes."
	}
	s += fmt.Sprintf(" would be refused: %v.\n", v.Refusal)
	switch {
	case v.Nearest.IsZero():
		return s + "No price would do for that quantity."
	case v.Within.IsZero():
		return s + fmt.Sprintf("The nearest price that would do is %s, which is beyond the order's limit.", v.Nearest)
	case v.Within != v.Nearest:
		return s + fmt.Sprintf("The nearest price that would do is %s, or %s within the order's limit.", v.Nearest, v.Within)
	}
	return s + fmt.Sprintf("The nearest price that would do is %s.", v.Nearest)
}
