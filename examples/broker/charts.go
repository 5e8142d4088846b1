package main

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// charts records the first day of the first few products, for the page.
type charts []*chart

type chart struct {
	*product
	session     calendar.Session
	limit1      price.Band
	samples     []sample
	trades      []trading.Trade
	suspensions []time.Time
	delisted    time.Time
}

type sample struct {
	at     time.Time
	quote  trading.Quote
	limit2 price.Band
}

func newCharts(products []*product) (c charts) {
	for _, p := range products[:min(len(products), 4)] {
		c = append(c, &chart{product: p})
	}
	return c
}

// look takes a sample of each product, and returns when the next is due.
func (c charts) look(v *venue) time.Duration {
	for _, ch := range c {
		b := v.book(ch.product)
		if quote, quoted := b.CurrentQuote(); quoted && b.Phase() == calendar.Continuous {
			ch.session, ch.limit1 = v.session, b.Terms().Limit1
			ch.samples = append(ch.samples, sample{v.Now(), quote, b.Terms().Limit2})
		}
	}
	return 30 * time.Second
}

func (c charts) see(e book.Event) {
	i := slices.IndexFunc(c, func(ch *chart) bool { return ch.ISIN == e.ISIN })
	if i < 0 || calendar.DateOf(e.Time) != firstDay {
		return
	}
	switch ch := c[i]; {
	case e.Kind == book.Traded:
		ch.trades = append(ch.trades, e.Trade)
	case e.Kind == book.Busted:
		ch.trades = slices.DeleteFunc(ch.trades, func(t trading.Trade) bool { return t.Number == e.Trade.Number })
	case e.Kind == book.Breached:
		ch.suspensions = append(ch.suspensions, e.Time)
	case e.Kind == book.PhaseChanged && e.Phase == calendar.Delisted:
		ch.delisted = e.Time
	}
}
