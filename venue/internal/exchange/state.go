package exchange

import (
	"maps"
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

const (
	maxFinished = 200_000 // orders that are remembered once they have ended
	maxRecent   = 100_000 // messages whose IDs are remembered, although they name no order
	maxChain    = 1000    // of an order's latest ClOrdIDs that are sure to be remembered, besides its first
	bustDays    = 10      // for which an order with fills is kept, which covers any settlement (art. 13)
)

// state is all that follows from the events up to Seq. Its exported fields go into a checkpoint.
type state struct {
	Seq  uint64
	Time time.Time
	Date calendar.Date
	// Epoch starts every OrderID and ExecID, so that those of a venue with no data folder differ from run to run.
	Epoch       string
	Members     map[trading.Member]*member
	Instruments map[trading.ISIN]*instrument
	Note        note // that of the last event, if it was one
	Recent      []requestKey
	RobotDelay  time.Duration
	LogSize     int64

	live     map[orderKey]*order
	finished []*order // oldest first
	byID     map[requestKey]*order
	byFill   map[fillKey]*order
	recent   map[requestKey]int // how often each is in Recent
}

// member counts what one member has had. No count is shared, since its gaps would tell of the others.
type member struct {
	Orders trading.OrderID
	Execs  uint64

	serial   uint64          // of the answers that no event is behind
	reserved trading.OrderID // the last that a batch has been given
	live     map[orderKey]*order
}

type instrument struct {
	Terms      book.Listing
	Phase      calendar.Phase
	Conditions trading.Conditions
	Quote      trading.Quote
	QuoteID    string // empty for the robot's
	RFE        rfe.Request
	LastTrade  trading.Trade // as the public sees it
	// Answer and Fair are what the robot has been told.
	Answer sim.Answer
	Fair   price.Price
}

type orderKey struct {
	member trading.Member
	isin   trading.ISIN
	id     trading.OrderID // 0 for a side of the quote
	side   trading.Side    // 0 for an order
}

type fillKey struct {
	isin   trading.ISIN
	number trading.TradeNumber
	side   trading.Side
}

// order is an order as its member knows it over FIX. A side of a quote has one too, from its first fill.
type order struct {
	ISIN trading.ISIN
	book.Order
	OrderID  string
	ClOrdIDs []string // the chain, whose last is the current one
	Account  string
	// Open, Filled and Busted add up to the book's total. Quantity leaves out what was busted while the
	// order was live, as the member does.
	Open, Filled, Busted trading.Quantity
	Value                int64 // of Filled, in hundred-millionths; the limits on turnover keep it small
	Fills                []fill
	Cause                book.Cause // why it ended, if it did not fill
	Ended                calendar.Date
}

type fill struct {
	Trade  trading.TradeNumber
	ExecID string
}

func (o *order) key() orderKey {
	if o.ID == 0 {
		return orderKey{o.Member, o.ISIN, 0, o.Side}
	}
	return orderKey{o.Member, o.ISIN, o.ID, 0}
}

func (o *order) clOrdID() string {
	if len(o.ClOrdIDs) == 0 {
		return ""
	}
	return o.ClOrdIDs[len(o.ClOrdIDs)-1]
}

// index makes the maps that a checkpoint leaves out. The finished orders must come oldest first.
func (s *state) index(orders []order) {
	s.live, s.byID, s.byFill, s.recent = map[orderKey]*order{}, map[requestKey]*order{}, map[fillKey]*order{}, map[requestKey]int{}
	if s.Members == nil {
		s.Members = map[trading.Member]*member{}
	}
	if s.Instruments == nil {
		s.Instruments = map[trading.ISIN]*instrument{}
	}
	for _, key := range s.Recent {
		s.recent[key]++
	}
	for _, stored := range orders {
		o := &stored
		if o.Ended.IsZero() {
			s.add(o)
		} else {
			s.finished = append(s.finished, o)
		}
		for _, id := range o.ClOrdIDs {
			if o.ID != 0 && (o.Ended.IsZero() || o.Ended == s.Date) {
				s.byID[requestKey{o.Member, noteOrder, id}] = o
			}
		}
		for _, f := range o.Fills {
			s.byFill[fillKey{o.ISIN, f.Trade, o.Side}] = o
		}
	}
}

func (s *state) member(name trading.Member) *member {
	if s.Members[name] == nil {
		s.Members[name] = new(member)
	}
	return s.Members[name]
}

// nextOrder returns the ID for a member's next order.
func (s *state) nextOrder(name trading.Member) trading.OrderID {
	if m := s.Members[name]; m != nil {
		return max(m.Orders, m.reserved) + 1
	}
	return 1
}

func (s *state) add(o *order) {
	s.live[o.key()] = o
	if o.ID == 0 {
		return
	}
	m := s.member(o.Member)
	if m.live == nil {
		m.live = map[orderKey]*order{}
	}
	m.live[o.key()], m.Orders = o, max(m.Orders, o.ID)
}

// liveOrders returns a member's orders in an instrument, or with no ISIN in all, oldest first.
func (s *state) liveOrders(name trading.Member, isin trading.ISIN) []*order {
	m := s.Members[name]
	if m == nil {
		return nil
	}
	orders := slices.DeleteFunc(slices.Collect(maps.Values(m.live)), func(o *order) bool { return !isin.IsZero() && o.ISIN != isin })
	slices.SortFunc(orders, func(a, b *order) int { return int(a.ID - b.ID) })
	return orders
}

// rename adds a ClOrdID to an order's chain. A long chain loses its middle, since an order can be replaced all day.
func (s *state) rename(o *order, id string) {
	if id == "" {
		return
	}
	if len(o.ClOrdIDs) > 2*maxChain {
		kept := len(o.ClOrdIDs) - maxChain
		s.free(o, o.ClOrdIDs[1:kept])
		o.ClOrdIDs = slices.Concat(o.ClOrdIDs[:1], o.ClOrdIDs[kept:])
	}
	o.ClOrdIDs = append(o.ClOrdIDs, id)
	s.byID[requestKey{o.Member, noteOrder, id}] = o
}

// free lets some of an order's ClOrdIDs be used again.
func (s *state) free(o *order, ids []string) {
	for _, id := range ids {
		if key := (requestKey{o.Member, noteOrder, id}); s.byID[key] == o {
			delete(s.byID, key)
		}
	}
}

func (s *state) end(o *order, cause book.Cause) {
	delete(s.live, o.key())
	delete(s.member(o.Member).live, o.key())
	o.Open, o.Cause, o.Ended = 0, cause, s.Date
	s.finished = append(s.finished, o)
	if len(s.finished) > maxFinished {
		s.forget(s.finished[0], true)
		s.finished[0], s.finished = nil, s.finished[1:]
	}
}

// forget frees an order's ClOrdIDs, and its fills too if wholly is set.
func (s *state) forget(o *order, wholly bool) {
	s.free(o, o.ClOrdIDs)
	for _, f := range o.Fills {
		if key := (fillKey{o.ISIN, f.Trade, o.Side}); wholly && s.byFill[key] == o {
			delete(s.byFill, key)
		}
	}
}

// remember notes that a message has had its turn, whatever came of it.
func (s *state) remember(key requestKey) {
	s.Recent = append(s.Recent, key)
	s.recent[key]++
	if len(s.Recent) <= maxRecent {
		return
	}
	oldest := s.Recent[0]
	s.Recent = s.Recent[1:]
	s.recent[oldest]--
	if s.recent[oldest] == 0 {
		delete(s.recent, oldest)
	}
}

// startDay frees yesterday's ClOrdIDs, since FIX asks only that they be unique within a day.
func (s *state) startDay(date calendar.Date) {
	s.Date, s.Recent = date, nil
	clear(s.recent)
	s.finished = slices.DeleteFunc(s.finished, func(o *order) bool {
		done := len(o.Fills) == 0 || date.Sub(o.Ended) > bustDays
		s.forget(o, done)
		return done
	})
}
