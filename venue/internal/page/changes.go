package page

import (
	"context"
	"net/http"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/exchange"
)

// done is the answer of a change that has nothing to tell.
type done struct{}

// apply makes a call that sends one command straight to the market.
func apply[Body any](p *page, command func(Body) (market.Command, error)) http.Handler {
	return Change(func(ctx context.Context, body Body) (done, error) {
		c, err := command(body)
		if err != nil {
			return done{}, err
		}
		return done{}, p.market.Apply(ctx, c)
	})
}

func required(name string, given bool) error {
	if given {
		return nil
	}
	return invalid("%s is required", name)
}

// scope is one instrument or all. To leave the ISIN out by mistake must not halt the whole market.
type scope struct {
	ISIN trading.ISIN `json:"isin"`
	All  bool         `json:"all"`
}

func (s scope) group() (market.Group, error) {
	switch {
	case s.All != s.ISIN.IsZero():
		return market.Group{}, invalid(`give either an isin or "all": true`)
	case s.All:
		return market.Group{All: true}, nil
	}
	return market.Only(s.ISIN), nil
}

func halt(s scope) (market.Command, error) {
	group, err := s.group()
	return market.Halt{Group: group}, err
}

func resume(s scope) (market.Command, error) {
	group, err := s.group()
	return market.Resume{Group: group}, err
}

type declaration struct {
	scope
	On *bool `json:"on"`
}

func stress(d declaration) (market.Command, error) {
	if d.On == nil {
		return nil, invalid("on is required")
	}
	group, err := d.group()
	return market.Stress{Group: group, On: *d.On}, err
}

func exempt(d declaration) (market.Command, error) {
	if d.On == nil {
		return nil, invalid("on is required")
	}
	group, err := d.group()
	return market.Exempt{Group: group, On: *d.On}, err
}

type contested struct {
	ISIN  trading.ISIN        `json:"isin"`
	Trade trading.TradeNumber `json:"trade"`
}

// bust is the venue's own procedure, which has no time limit (art. 22).
func bust(c contested) (market.Command, error) {
	request := mistrade.Request{Procedure: mistrade.ByVenue, Trades: []trading.TradeNumber{c.Trade}}
	return market.Mistrade{ISIN: c.ISIN, Request: request}, required("an isin with a trade", !c.ISIN.IsZero() && c.Trade != 0)
}

func (p *page) cancel(ctx context.Context, c market.Cancel) (done, error) {
	if c.ISIN.IsZero() {
		return done{}, invalid("isin is required")
	}
	return done{}, p.Exchange.Cancel(ctx, c)
}

func setPrice(c market.SetPrice) (market.Command, error) {
	return c, required("an isin with a price", !c.ISIN.IsZero() && c != market.SetPrice{ISIN: c.ISIN})
}

func list(i trading.Instrument) (market.Command, error) { return market.List{Instrument: i}, nil }

func (p *page) knockOut(ctx context.Context, c market.KnockOut) (done, error) {
	err := required("isin", !c.ISIN.IsZero())
	if err == nil && c.At.IsZero() {
		err = p.market.Do(ctx, func(v market.View) error {
			c.At = v.Now()
			return nil
		})
	}
	if err != nil {
		return done{}, err
	}
	return done{}, p.market.Apply(ctx, c)
}

type newOrder struct {
	ISIN trading.ISIN `json:"isin"`
	book.Order
}

type entered struct {
	ID trading.OrderID `json:"id"`
}

func (p *page) order(ctx context.Context, o newOrder) (entered, error) {
	switch {
	case o.ISIN.IsZero():
		return entered{}, invalid("isin is required")
	case o.ID != 0:
		return entered{}, invalid("leave the id out, since the venue gives it")
	}
	id, err := p.Exchange.Enter(ctx, o.ISIN, o.Order)
	return entered{id}, err
}

// robotSetting has pointers so that a zero, which the exchange takes for no change, can be refused.
type robotSetting struct {
	ISIN   trading.ISIN `json:"isin"`
	Answer sim.Answer   `json:"answer"`
	Fair   *price.Price `json:"fair,omitzero"`
	Delay  *duration    `json:"delay,omitzero"`
}

func (p *page) setRobot(ctx context.Context, s robotSetting) (done, error) {
	setting := exchange.RobotSetting{ISIN: s.ISIN, Answer: s.Answer}
	if s.Fair != nil {
		setting.Fair = *s.Fair
	}
	if s.Delay != nil {
		setting.Delay = time.Duration(*s.Delay)
	}
	switch {
	case s.Fair != nil && !setting.Fair.IsPositive(), s.Delay != nil && setting.Delay <= 0:
		return done{}, invalid("a fair price and a delay must be above zero")
	case s.Answer == "" && s.Fair == nil && s.Delay == nil:
		return done{}, invalid("give an answer, a fair price or a delay")
	}
	return done{}, p.Exchange.SetRobot(ctx, setting)
}
