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
	// Rounded is the price on the tick within the order's limit, if nothing else is wrong.
	Rounded price.Price `json:"rounded,omitzero"`

	MarketToLimit bool          `json:"marketToLimit,omitzero"`
	Validity      book.Validity `json:"validity,omitzero"`
}

func (c cli) rules(args []string) int {
	flags := flag.NewFlagSet("rules", flag.ContinueOnError)
	asJSON, lot := flags.Bool("json", false, ""), flags.String("lot", "1", "")
	words, err := parse(flags, args)
	if err != nil {
		return c.fail(err)
	}
	question, err := scenario.ParseQuestion(words)
	if err != nil {
		return c.fail(err)
	}
	for _, warning := range question.Warnings {
		c.warn(warning)
	}
	t, err := lookUp(question, *lot)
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

func lookUp(q scenario.Question, lot string) (t terms, err error) {
	i := trading.Instrument{Type: q.Type, Reference: q.Reference}
	if i.Lot, err = scenario.ParsePositive(lot); err != nil {
		return t, fmt.Errorf("--lot: %w", err)
	}
	checker, err := book.NewChecker(i)
	if err != nil {
		return t, err
	}
	t = termsOf(i)
	if q.Order != nil {
		t.Order = judge(checker, *q.Order)
	}
	return t, nil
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

func judge(checker book.Checker, o book.Order) *verdict {
	v := &verdict{Side: o.Side, Quantity: o.Quantity, Price: o.Price, MarketToLimit: o.MarketToLimit, Validity: o.Validity}
	v.Accepted = !errors.As(checker.Check(o), &v.Refusal)
	if v.Accepted {
		return v
	}
	v.Nearest, _ = checker.Nearest(o)
	v.Within, _ = checker.Within(o)
	if rounded, err := checker.Round(o); err == nil {
		v.Rounded = rounded.Price
	}
	return v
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
	if v.MarketToLimit {
		s = fmt.Sprintf("%s %d@market", v.Side, v.Quantity)
	}
	if v.Validity != book.Day {
		s += " " + v.Validity.String()
	}
	switch {
	case !v.Accepted:
		return s + fmt.Sprintf(" would be refused: %v.\n%s", v.Refusal, v.advice())
	case v.MarketToLimit:
		return s + " would be accepted in continuous trading, while the Specialist quotes.\n" +
			"It takes the best opposite price as its limit: there must be one, within Limit 1 and the maximum turnover."
	case v.Validity != book.Day:
		return s + " would be accepted in continuous trading, while the Specialist quotes."
	}
	return s + " would be accepted, in pre-trading or while the Specialist quotes."
}

// advice says what would make a refused order pass.
func (v verdict) advice() string {
	nearest := "The nearest price that would do is " + v.Nearest.String()
	switch {
	case !v.MarketToLimit && !v.Price.IsPositive():
		return `Give a price above zero, or "market".`
	case v.Nearest.IsZero():
		return "No price would do for that quantity."
	case v.Within.IsZero():
		return nearest + ", which is beyond the order's limit."
	case v.Rounded.IsZero():
		return nearest + ".\nThat is more than a rounding to the tick, so check the order for a slip."
	case v.Rounded != v.Nearest:
		return nearest + fmt.Sprintf(", or %s within the order's limit.", v.Rounded)
	}
	return nearest + "."
}
