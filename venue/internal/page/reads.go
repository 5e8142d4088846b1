package page

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/gateway"
)

// listed is an instrument and how it stands.
type listed struct {
	Instrument trading.Instrument `json:"instrument"`
	Phase      calendar.Phase     `json:"phase"`
	Stress     bool               `json:"stress"`
	Exempt     bool               `json:"exempt"`
	Quote      trading.Quote      `json:"quote,omitzero"`
	RFE        rfe.Request        `json:"rfe,omitzero"` // the one that is open
}

func describe(v market.View, isin trading.ISIN) (listed, error) {
	b, err := v.Book(isin)
	if err != nil {
		return listed{}, err
	}
	report, err := v.Report(isin)
	if err != nil {
		return listed{}, err
	}
	conditions := report.Instruments[0].Conditions
	l := listed{Instrument: b.Instrument(), Phase: b.Phase(), Stress: conditions.Stress, Exempt: conditions.Exempt}
	if quote, quoted := b.CurrentQuote(); quoted {
		l.Quote = quote
	}
	if request, open := b.RFE(); open {
		l.RFE = request
	}
	return l, nil
}

// eachInstrument looks at the instruments that a query asks for. The search is made while trading goes on.
func eachInstrument[Item any](ctx context.Context, p *page, q Query,
	look func(market.View, trading.ISIN) (Item, error),
) (found part[Item], err error) {
	var all []trading.ISIN
	err = p.market.Do(ctx, func(v market.View) error {
		all = v.ISINs()
		return nil
	})
	if err != nil {
		return found, err
	}
	isins := cut(matching(all, q, trading.ISIN.String), q)
	found = part[Item]{isins.Total, make([]Item, 0, len(isins.Items))}
	err = p.market.Do(ctx, func(v market.View) error {
		for _, isin := range isins.Items {
			item, err := look(v, isin)
			if err != nil {
				return err
			}
			found.Items = append(found.Items, item)
		}
		return nil
	})
	return found, err
}

func (p *page) instruments(ctx context.Context, q Query) (part[listed], error) {
	return eachInstrument(ctx, p, q, describe)
}

// display is one instrument in full. Bids and Asks include the quote.
type display struct {
	Time time.Time `json:"time"`
	listed
	Static  price.Price       `json:"static"`
	Dynamic price.Price       `json:"dynamic"`
	Limit1  price.Band        `json:"limit1"`
	Limit2  price.Band        `json:"limit2"`
	Bids    []book.Level      `json:"bids"`
	Asks    []book.Level      `json:"asks"`
	Trades  []mistrade.Record `json:"trades"`
	RFEs    []endedRFE        `json:"rfes"`
}

func (p *page) book(ctx context.Context, q Query) (d display, err error) {
	err = p.market.Do(ctx, func(v market.View) error {
		b, err := v.Book(q.isin)
		if err != nil {
			return err
		}
		terms := b.Terms()
		d = display{
			Time: v.Now(), Static: terms.Static, Dynamic: terms.Dynamic, Limit1: terms.Limit1, Limit2: terms.Limit2,
			Bids: append([]book.Level{}, b.Depth(trading.Buy, q.limit)...),
			Asks: append([]book.Level{}, b.Depth(trading.Sell, q.limit)...),
		}
		d.listed, err = describe(v, q.isin)
		return err
	})
	if err == nil {
		d.Trades, d.RFEs, err = p.recent.of(ctx, p.market, q.isin)
	}
	return d, err
}

func (p *page) trades(ctx context.Context, q Query) (part[mistrade.Record], error) {
	all, err := register(ctx, p.market, q.isin)
	slices.Reverse(all)
	return cut(all, q), err
}

// figures is an instrument's surveillance figures in its latest session.
type figures struct {
	ISIN       trading.ISIN       `json:"isin"`
	Date       calendar.Date      `json:"date,omitzero"`
	Specialist trading.Member     `json:"specialist"`
	Presence   presence           `json:"presence"`
	RFE        rfeCounts          `json:"rfe"`
	OTR        []market.MemberOTR `json:"otr"`
}

type presence struct {
	Share     price.Percent `json:"share"`
	Required  price.Percent `json:"required"`
	Met       bool          `json:"met"`
	Owed      duration      `json:"owed"`
	Compliant duration      `json:"compliant"`
}

type rfeCounts struct {
	Opened    int64 `json:"opened"`
	Validated int64 `json:"validated"`
	Missed    int64 `json:"missed"`
}

func (p *page) report(ctx context.Context, q Query) (part[figures], error) {
	return eachInstrument(ctx, p, q, func(v market.View, isin trading.ISIN) (figures, error) {
		report, err := v.Report(isin)
		if err != nil {
			return figures{}, err
		}
		r := report.Instruments[0]
		day := r.Presence
		return figures{
			ISIN: isin, Date: r.Date, Specialist: r.Specialist, OTR: append([]market.MemberOTR{}, r.OTR...),
			Presence: presence{day.Share, day.Required, day.Met, duration(day.Times.Owed), duration(day.Times.Compliant)},
			RFE:      rfeCounts{r.RFE.Opened, r.RFE.Validated, r.RFE.Missed()},
		}, nil
	})
}

func (p *page) sessions(_ context.Context, q Query) (part[gateway.Session], error) {
	found := cut(matching(p.Sessions(), q, func(s gateway.Session) string { return string(s.Member) }), q)
	for i := range found.Items {
		s := &found.Items[i]
		for _, lines := range []*[]gateway.Line{&s.In, &s.Out, &s.Refusals} {
			*lines = append([]gateway.Line{}, *lines...) // an empty list, and never null
		}
	}
	return found, nil
}

func (p *page) robot(ctx context.Context, q Query) (robotSetting, error) {
	s, err := p.Exchange.Robot(ctx, q.isin)
	if err != nil {
		return robotSetting{}, err
	}
	return robotSetting{s.ISIN, s.Answer, nonZero(s.Fair), nonZero(duration(s.Delay))}, nil
}

func nonZero[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

// download sends one of the two files that "hicert audit" reads.
func (p *page) download(instruments bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		q, err := parseQuery(r, "date")
		if err != nil {
			refuse(w, err)
			return
		}
		file, err := p.Exchange.DayLog(r.Context(), q.date, instruments)
		if errors.Is(err, fs.ErrNotExist) {
			err = &trading.Refusal{Reason: trading.ErrUnknown, Detail: "the venue has no log of that day"}
		}
		if err != nil {
			refuse(w, err)
			return
		}
		defer func() { _ = file.Close() }() // it was only read
		name := "log.csv"
		if instruments {
			name = "instruments.csv"
		}
		w.Header().Set("Content-Type", "text/csv; charset=utf-8")
		w.Header().Set("Content-Disposition", fmt.Sprintf("attachment; filename=%q", name))
		if _, err := io.Copy(w, file); err != nil {
			panic(http.ErrAbortHandler) // so that half a log does not pass for a whole one
		}
	})
}
