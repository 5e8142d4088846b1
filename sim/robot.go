package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Robot is an [Agent] that is the Specialist of every instrument listed in its member's name. It
// quotes around a fair price, on the tick, inside Limit 1 and within its obligations (art. 8), quotes
// again after a fill, and answers RFEs. It flags its quotes where the instrument allows that, except
// under the MiFID agreement, where a flagged quote does not count.
//
// The zero value is ready to join a [Sim]. Any other host calls [Robot.Sit] first, since the robot passes
// over every event until then. Its fields may be changed between any two calls, and one that is negative
// counts as zero.
type Robot struct {
	// Fair gives an instrument's fair price: see [Series]. Where it is nil, or gives no price above
	// zero, the fair price is a random walk from the reference price. One beyond Limit 1 is quoted at
	// that limit's edge.
	Fair func(isin trading.ISIN, now time.Time) price.Price
	// Volatility is the walk's standard deviation over a trading day: 2% if zero.
	Volatility price.Percent
	// Every is how often it looks at the fair prices, and quotes anew where they have moved: a second
	// if zero.
	Every time.Duration
	// Delay is how long it takes to answer an RFE, and to quote after a fill: 100 ms if zero.
	Delay time.Duration
	// Spread is what it aims for, and never more than the maximum: half of the maximum if zero.
	Spread price.Percent
	// Size is the quantity on each side, raised to the minimum and cut to the maximum: about 10,000
	// euros' worth if zero.
	Size trading.Quantity

	seat     Seat
	listings []*robotListing // in the order of listing
	byISIN   map[trading.ISIN]*robotListing
	answers  map[trading.ISIN]Answer
	starts   map[trading.ISIN]price.Price // from SetFair, for instruments still to come
	chores   agenda[chore]
	round    int64 // when it next looks at the fair prices, or 0 while every book is closed
}

// Answer is how a [Robot] answers an RFE.
type Answer string

// The answers. After Reprice, PullOut and Silent the robot is back at its usual price at its next look, so an
// order that rests opens another RFE then.
const (
	Follow  Answer = "follow"   // confirm the quote, or replace it if the fair price has moved: the default
	Confirm Answer = "confirm"  // confirm the quote, whatever the fair price
	Reprice Answer = "reprice"  // move both sides at least a tick outwards, away from whoever is waiting
	PullOut Answer = "pull-out" // remove the quote
	Silent  Answer = "silent"   // let the RFE time out
	Away    Answer = "away"     // send nothing at all, quotes included, and leave the instrument to another
)

type robotListing struct {
	isin   trading.ISIN
	walk   price.Price
	chance chance
	sent   trading.Quote // what will stand once the commands on their way have arrived
	rfe    rfe.Number    // the open one, or 0
	listing
}

// chore is an RFE to answer or, with no number, a quote to bring up to date.
type chore struct {
	in    *robotListing
	rfe   rfe.Number
	again bool // the first answer was refused
}

// Sit tells the robot its member, its seed and the rules.
func (r *Robot) Sit(seat Seat) {
	seat.Rules = seat.Rules.WithDefaults()
	r.seat = seat
	for _, l := range r.listings {
		l.derive(&r.seat.Rules)
	}
}

// SetAnswer says how to answer an instrument's RFEs from now on. With the zero ISIN it covers all
// instruments, those that had an answer of their own too.
func (r *Robot) SetAnswer(isin trading.ISIN, a Answer) error {
	if !slices.Contains([]Answer{Follow, Confirm, Reprice, PullOut, Silent, Away}, a) {
		return faults.Invalid("answer", fmt.Sprintf("%q is not follow, confirm, reprice, pull-out, silent or away", a))
	}
	if r.answers == nil || isin.IsZero() {
		r.answers = map[trading.ISIN]Answer{}
	}
	r.answers[isin] = a
	return nil
}

func (r *Robot) answerFor(l *robotListing) Answer {
	if len(r.answers) == 0 {
		return Follow
	}
	return cmp.Or(r.answers[l.isin], r.answers[trading.ISIN{}], Follow)
}

// SetFair moves an instrument's random walk to p, or starts it there if the robot has yet to hear of the
// instrument. The quote follows at the next look, unless Fair gives a price of its own.
func (r *Robot) SetFair(isin trading.ISIN, p price.Price) error {
	if !p.IsPositive() {
		return faults.Invalid("fair price", p.String()+" is not above zero")
	}
	if l := r.byISIN[isin]; l != nil {
		l.walk = p
		return nil
	}
	if r.starts == nil {
		r.starts = map[trading.ISIN]price.Price{}
	}
	r.starts[isin] = p
	return nil
}

// Receive takes in an event.
func (r *Robot) Receive(now time.Time, e book.Event) {
	if e.Kind == book.Listed {
		r.adopt(&e)
	}
	l := r.byISIN[e.ISIN]
	if l == nil {
		return
	}
	l.follow(&e, &r.seat.Rules)
	switch e.Kind {
	case book.Quoted, book.Unquoted:
		l.sent = l.quote
	case book.Traded:
		if e.Trade.Buyer.Quote || e.Trade.Seller.Quote {
			l.sent = l.quote
			r.chores.add(r.afterDelay(now), chore{in: l})
		}
	case book.RFEOpened:
		l.rfe = e.RFE.Number
		r.chores.add(r.afterDelay(now), chore{in: l, rfe: l.rfe})
	case book.RFEClosed:
		l.rfe = 0
	case book.Listed, book.PhaseChanged, book.TermsChanged, book.StaticSet, book.ReferenceSet:
		if l.takesQuotes() {
			r.chores.add(now.UnixNano(), chore{in: l})
			r.round = cmp.Or(r.round, r.nextRound(now.UnixNano()))
		}
	case book.Freed:
		delete(r.byISIN, e.ISIN) // and the next round drops it from the list
		l.phase = calendar.Delisted
	default:
	}
}

// adopt starts on an instrument that is listed in the robot's name. If it knows the instrument, this is a
// briefing, and it keeps only its fair price.
func (r *Robot) adopt(e *book.Event) {
	terms, ok := e.Terms.Listing()
	if !ok || terms.Instrument.Specialist != r.seat.Member || r.seat.Member == "" {
		return
	}
	if l := r.byISIN[e.ISIN]; l != nil {
		l.sent, l.rfe = trading.Quote{}, 0
		return
	}
	if r.byISIN == nil {
		r.byISIN = map[trading.ISIN]*robotListing{}
	}
	l := &robotListing{isin: e.ISIN, walk: cmp.Or(r.starts[e.ISIN], terms.Instrument.Reference), chance: newChance(r.seat, e.ISIN, "fair")}
	delete(r.starts, e.ISIN)
	r.byISIN[e.ISIN], r.listings = l, append(r.listings, l)
}

// Refused takes in a refusal. Most are races that the next look puts right, such as a quote that met an
// RFE on its way.
func (r *Robot) Refused(now time.Time, command market.Command, err error) {
	switch c := command.(type) {
	case market.Quote:
		if l := r.byISIN[c.ISIN]; l != nil {
			l.sent = l.quote
		}
	case market.ValidateWith:
		// A refused answer leaves the RFE open, and the old price is better than a miss (art. 23).
		if l := r.byISIN[c.ISIN]; l != nil && !errors.Is(err, trading.ErrNoRFE) {
			l.sent = l.quote
			r.chores.add(now.UnixNano(), chore{in: l, rfe: c.RFE, again: true})
		}
	}
}

// Act sends the answers and the quotes that are due. With a nil send they stay due.
func (r *Robot) Act(now time.Time, send func(market.Command)) time.Time {
	for send != nil && r.chores.next() <= now.UnixNano() {
		if c := r.chores.take(); c.rfe == 0 {
			r.requote(c.in, now, send)
		} else {
			r.answer(c, now, send)
		}
	}
	if send != nil && r.round != 0 && r.round <= now.UnixNano() {
		r.lookRound(now, send)
	}
	if next := min(r.chores.next(), cmp.Or(r.round, never)); next != never {
		return nanos.Time(next)
	}
	return time.Time{}
}

func (r *Robot) lookRound(now time.Time, send func(market.Command)) {
	step, next := stride(cmp.Or(r.Volatility, defaultVolatility), r.every()), r.nextRound(now.UnixNano())
	r.round = 0
	listed := r.listings[:0]
	for _, l := range r.listings {
		if l.phase != calendar.Delisted {
			listed = append(listed, l)
		}
		if l.phase == calendar.Closed || l.phase == calendar.Delisted {
			continue
		}
		r.round = next
		l.walk = l.band.Clamp(l.chance.walk(l.walk, step))
		r.requote(l, now, send)
	}
	clear(r.listings[len(listed):])
	r.listings = listed
}

var defaultVolatility = price.MustParsePercent("2%")

func (r *Robot) every() time.Duration { return within(r.Every, time.Second) }

// nextRound keeps the rounds on a fixed grid, so that a walk does not depend on when the books opened.
func (r *Robot) nextRound(now int64) int64 { return now - now%int64(r.every()) + int64(r.every()) }

func (r *Robot) afterDelay(now time.Time) int64 {
	return now.UnixNano() + int64(within(r.Delay, 100*time.Millisecond))
}

// within returns d, but at most a day, or usual if d is not above zero.
func within(d, usual time.Duration) time.Duration {
	if d <= 0 {
		return usual
	}
	return min(d, 24*time.Hour)
}

func (r *Robot) requote(l *robotListing, now time.Time, send func(market.Command)) {
	if !l.takesQuotes() || l.rfe != 0 || r.answerFor(l) == Away {
		return
	}
	if q, ok := r.quote(l, now); ok && q != l.sent {
		l.sent = q
		send(market.Quote{ISIN: l.isin, Member: r.seat.Member, Quote: q})
	}
}

func (r *Robot) answer(c chore, now time.Time, send func(market.Command)) {
	l, how := c.in, r.answerFor(c.in)
	if l.rfe != c.rfe || how == Silent || how == Away {
		return
	}
	if how == PullOut {
		send(market.Unquote{ISIN: l.isin, Member: r.seat.Member})
		return
	}
	q, ok := r.quote(l, now)
	if how == Reprice {
		q, ok = r.sized(l, l.outwards(q))
	}
	q.RFE = true // a validated quote stays flagged
	if !ok || how == Confirm || q == l.quote || c.again {
		send(market.Validate{ISIN: l.isin, Member: r.seat.Member, RFE: l.rfe})
		return
	}
	l.sent = q
	send(market.ValidateWith{ISIN: l.isin, Member: r.seat.Member, RFE: l.rfe, Quote: q})
}
