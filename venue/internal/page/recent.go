package page

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/exchange"
)

const (
	kept     = 20      // trades and RFEs of each instrument
	lookBack = 100_000 // events, when no one has looked for a while
)

type endedRFE struct {
	Number  rfe.Number  `json:"number"`
	Time    time.Time   `json:"time"`
	Outcome rfe.Outcome `json:"outcome"`
	Elapsed duration    `json:"elapsed"`
}

// recent has each instrument's latest trades and RFEs, newest first. The market keeps no past RFE, and
// trading would wait while it copied a long register at each refresh. So these follow from the events,
// which are read only when someone looks.
type recent struct {
	mu     sync.Mutex
	seq    uint64
	trades map[trading.ISIN][]mistrade.Record // only of the instruments whose register has been read
	rfes   map[trading.ISIN][]endedRFE
}

func (r *recent) of(ctx context.Context, m exchange.Market, isin trading.ISIN) ([]mistrade.Record, []endedRFE, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.rfes == nil {
		r.trades, r.rfes = map[trading.ISIN][]mistrade.Record{}, map[trading.ISIN][]endedRFE{}
	}
	if err := r.catchUp(ctx, m); err != nil {
		return nil, nil, err
	}
	if _, read := r.trades[isin]; !read {
		all, err := register(ctx, m, isin)
		if err != nil {
			return nil, nil, err
		}
		r.trades[isin] = slices.Clone(all[max(0, len(all)-kept):])
		slices.Reverse(r.trades[isin])
	}
	return append([]mistrade.Record{}, r.trades[isin]...), append([]endedRFE{}, r.rfes[isin]...), nil
}

func register(ctx context.Context, m exchange.Market, isin trading.ISIN) (all []mistrade.Record, err error) {
	err = m.Do(ctx, func(v market.View) (err error) {
		all, err = v.Trades(isin)
		return err
	})
	return all, err
}

func (r *recent) catchUp(ctx context.Context, m exchange.Market) error {
	var last uint64
	err := m.Do(ctx, func(v market.View) error {
		last = v.LastSeq()
		return nil
	})
	if err != nil || last <= r.seq {
		return err
	}
	ctx, unsubscribe := context.WithCancel(ctx)
	defer unsubscribe()
	after := max(r.seq, last-min(last, lookBack))
	stream, err := m.Resume(ctx, "", after, lookBack)
	var forgotten *live.ResumeError
	if errors.As(err, &forgotten) {
		after = forgotten.Oldest
		stream, err = m.Resume(ctx, "", after, lookBack)
	}
	if err != nil {
		return err
	}
	if after != r.seq {
		clear(r.trades)
		r.seq = after
	}
	for r.seq < last {
		e, open := <-stream.Events
		if !open {
			return cmp.Or(stream.Err(), exchange.ErrUnavailable)
		}
		r.receive(&e)
	}
	return nil
}

func (r *recent) receive(e *book.Event) {
	r.seq = e.Seq
	trades, read := r.trades[e.ISIN]
	switch e.Kind {
	case book.RFEClosed:
		r.rfes[e.ISIN] = push(r.rfes[e.ISIN], endedRFE{e.RFE.Number, e.Time, e.Result.Outcome, duration(e.Result.Elapsed)})
	case book.Traded:
		if read && (len(trades) == 0 || e.Trade.Number > trades[0].Trade.Number) { // the register may have had it
			r.trades[e.ISIN] = push(trades, mistrade.Record{Trade: e.Trade})
		}
	case book.Busted:
		if i := slices.IndexFunc(trades, func(t mistrade.Record) bool { return t.Trade.Number == e.Trade.Number }); i >= 0 {
			trades[i].Busted = true
		}
	case book.PhaseChanged:
		delete(r.trades, e.ISIN) // by a new day, some have settled and left the register
	case book.Freed:
		delete(r.trades, e.ISIN)
		delete(r.rfes, e.ISIN)
	default:
	}
}

func push[Item any](latest []Item, item Item) []Item {
	return slices.Insert(latest[:min(len(latest), kept-1)], 0, item)
}
