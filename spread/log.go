package spread

import (
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Log is one Specialist's record in one instrument, for a verdict after the fact. It takes lines
// of any days in any order, and keeps that order only within an instant. The zero value is empty.
type Log struct{ lines []line }

type line struct {
	at time.Time
	// A lasting line holds across the close, as stress and a halt do.
	lasting bool
	apply   func(*replay) (fault string)
}

type replay struct {
	Monitor
	suspensions int
}

// Quote notes a quote that the venue accepted.
func (l *Log) Quote(at time.Time, q trading.Quote) {
	l.lines = append(l.lines, line{at, false, func(r *replay) string {
		if r.Quote = q; q.Bid.IsZero() || !q.Ask.IsZero() && !q.Bid.Price.Less(q.Ask.Price) {
			return fmt.Sprintf("quote %s is crossed, or has no bid", q)
		}
		return ""
	}})
}

// Unquote notes the quote's removal, by the Specialist or the venue. The close needs none.
func (l *Log) Unquote(at time.Time) {
	l.lines = append(l.lines, line{at, false, func(r *replay) string {
		r.Quote = trading.Quote{}
		return ""
	}})
}

// Fill notes that the quote traded: its bid if the Specialist's side is [trading.Buy].
func (l *Log) Fill(at time.Time, side trading.Side, quantity trading.Quantity) {
	l.lines = append(l.lines, line{at, false, func(r *replay) string {
		t, open := trading.Trade{Quantity: quantity}, r.Quote.Ask.Quantity
		if t.Buyer.Quote, t.Seller.Quote = side == trading.Buy, side == trading.Sell; t.Buyer.Quote {
			open = r.Quote.Bid.Quantity
		}
		if !side.IsValid() || quantity <= 0 || quantity > open {
			return fmt.Sprintf("a fill to %s %d does not fit the quote %s", side, quantity, r.Quote)
		}
		r.Quote = r.Quote.After(t)
		return ""
	}})
}

// Suspend notes a time in which trading was suspended or halted.
func (l *Log) Suspend(from, to time.Time) {
	l.lines = append(l.lines, line{from, true, func(r *replay) string {
		if r.suspensions++; to.Before(from) {
			return "a suspension ends before it starts"
		}
		return ""
	}}, line{to, true, func(r *replay) string {
		r.suspensions--
		return ""
	}})
}

// SetConditions notes that stress or exceptional circumstances start or end.
func (l *Log) SetConditions(at time.Time, c trading.Conditions) {
	l.lines = append(l.lines, line{at, true, func(r *replay) string {
		r.Conditions = c
		return ""
	}})
}

// Day returns the verdict on a whole session, which [calendar.Schedule.Session] gives. It refuses
// a line that cannot be right, with [trading.ErrInvalid] and the line's time.
func (l *Log) Day(terms Terms, session calendar.Session) (Day, error) {
	var f faults.List
	f.Require(!terms.MaxSpread.IsZero(), "the terms have no MaxSpread")
	f.Require(calendar.Check(session.PreTrading) == nil && !session.Open.Before(session.PreTrading) && session.Open.Before(session.Close),
		"the session must have its PreTrading, Open and Close in order")
	f.Require(!slices.ContainsFunc(l.lines, func(n line) bool { return calendar.Check(n.at) != nil }), "a line has no time, or one out of range")
	if err := f.Err("log"); err != nil {
		return Day{}, err
	}
	lines := []line{{session.Open, false, func(*replay) string { return "" }}}
	for _, n := range l.lines {
		if n.at.Before(session.Close) && (n.lasting || !n.at.Before(session.PreTrading)) {
			lines = append(lines, n)
		}
	}
	slices.SortStableFunc(lines, func(a, b line) int { return a.at.Compare(b.at) })
	r := replay{Monitor: Monitor{Terms: terms}}
	for _, n := range lines {
		if fault := n.apply(&r); fault != "" {
			return Day{}, faults.Invalid("log", fmt.Sprintf("at %s %s, %s", calendar.DateOf(n.at), calendar.TimeOfDayOf(n.at), fault))
		}
		phase := calendar.Continuous
		if n.at.Before(session.Open) || r.suspensions > 0 {
			phase = calendar.Suspended
		}
		r.SetPhase(n.at, phase)
	}
	return r.Day(session.Close, 0), nil
}
