package main

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

const specialistName trading.Member = "SPECIALIST"

// specialist quotes around each product's value, a little late.
type specialist struct {
	*venue
	random *rand.Rand
	reply  time.Duration
}

func newSpecialist(v *venue, c config) *specialist {
	return &specialist{v, newRandom(c, 2), c.Reply}
}

func (s *specialist) see(e *book.Event) {
	switch e.Kind {
	case book.RFEOpened:
		p, number := s.world.byISIN[e.ISIN], e.RFE.Number
		s.after(logNormal(s.random, s.reply, 0.7), func() {
			s.send(market.ValidateWith{ISIN: p.ISIN, Member: specialistName, RFE: number, Quote: s.price(p)})
		})
	case book.Traded, book.Unquoted, book.PhaseChanged:
		s.notice(s.world.byISIN[e.ISIN])
	default:
	}
}

// notice re-quotes the products whose quote is out of date, after a delay.
func (s *specialist) notice(products ...*product) {
	s.after(logNormal(s.random, 80*time.Millisecond, 0.5), func() {
		for _, p := range products {
			b, q := s.book(p), s.price(p)
			standing, _ := b.CurrentQuote()
			if phase := b.Phase(); q != standing && (phase == calendar.PreTrading || phase == calendar.Continuous) {
				s.send(market.Quote{ISIN: p.ISIN, Member: specialistName, Quote: q})
			}
		}
	})
}

func (s *specialist) price(p *product) trading.Quote {
	value, half := p.value(), 0.0008*math.Abs(p.leverage)
	size := trading.Quantity(20_000 / toFloat(p.Reference))
	bid, _ := ticks.Guide().Down(toPrice(value * (1 - half)))
	ask, _ := ticks.Guide().Up(toPrice(value * (1 + half)))
	q := trading.Quote{Bid: trading.QuoteSide{Quantity: size, Price: bid}, RFE: p.RFE}
	if p.Method == trading.BidOffer {
		q.Ask = trading.QuoteSide{Quantity: size, Price: ask}
	}
	return q
}
