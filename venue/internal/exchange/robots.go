package exchange

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

// robots plays every Specialist that is not set up as a member's own, while the exchange leads.
type robots struct {
	rules    *market.Rules // nil until they have been briefed
	briefed  uint64        // the last event that the briefing took in
	byMember map[trading.Member]*sim.Robot
	next     time.Time
	zero     time.Time // when their clock started
}

var (
	robotSpread = price.MustParsePercent("1%")
	still       = price.MustParsePercent("0.00000001%") // too little to move a price
)

// now is the robots' clock, which keeps to real time whatever the machine's does.
func (r *robots) now() time.Time { return r.zero.Add(time.Since(r.zero)) }

func (r *robots) idle() time.Duration {
	if r.next.IsZero() {
		return time.Hour
	}
	return r.next.Sub(r.now().Round(0))
}

// hasRobot reports whether the robot can play an instrument's Specialist, even if it is away now.
func (x *Exchange) hasRobot(in *instrument) bool {
	return x.Member(in.Terms.Instrument.Specialist).Role != Specialist
}

func (x *Exchange) robotQuotes(in *instrument) bool { return in.Answer != sim.Away && x.hasRobot(in) }

func (x *Exchange) briefRobots() error {
	r := robots{byMember: map[trading.Member]*sim.Robot{}, zero: time.Now()}
	var briefing []book.Event
	err := x.Market.Do(x.ctx, func(v market.View) error {
		rules, err := v.Rules()
		if err != nil {
			return err
		}
		r.rules, r.briefed = &rules, v.LastSeq()
		briefing, err = sim.Briefing(v, "")
		for _, isin := range v.ISINs() {
			b, _ := v.Book(isin) // it is listed
			if request, open := b.RFE(); open {
				briefing = append(briefing, book.Event{ISIN: isin, Kind: book.RFEOpened, Member: b.Instrument().Specialist, RFE: request})
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	x.robots = r
	for i := range briefing {
		x.robots.follow(x, &briefing[i])
	}
	return nil
}

// of returns the robot of an instrument's Specialist, or nil if it has none.
func (r *robots) of(x *Exchange, isin trading.ISIN) *sim.Robot {
	in := x.state.Instruments[isin]
	if r.rules == nil || in == nil || !x.hasRobot(in) {
		return nil
	}
	name := in.Terms.Instrument.Specialist
	robot := r.byMember[name]
	if robot == nil {
		robot = &sim.Robot{Every: 200 * time.Millisecond, Spread: robotSpread, Volatility: cmp.Or(x.Volatility, still)}
		robot.Sit(sim.Seat{Member: name, Rules: *r.rules, Seed: uint64(r.zero.UnixNano())})
		r.byMember[name] = robot
	}
	return robot
}

func (r *robots) follow(x *Exchange, e *book.Event) {
	robot := r.of(x, e.ISIN)
	if robot == nil || e.Seq != 0 && e.Seq <= r.briefed || e.Kind == book.LevelChanged || e.Kind == book.Accepted {
		return
	}
	if seen, ok := e.For(x.state.Instruments[e.ISIN].Terms.Instrument.Specialist); ok {
		robot.Receive(r.now(), seen)
	}
	if e.Kind == book.Listed {
		r.instruct(x, e.ISIN)
	}
}

// instruct passes on what the robot has been told about an instrument. Both have been checked.
func (r *robots) instruct(x *Exchange, isin trading.ISIN) {
	robot, in := r.of(x, isin), x.state.Instruments[isin]
	if robot == nil {
		return
	}
	_ = robot.SetAnswer(isin, cmp.Or(in.Answer, sim.Follow))
	if in.Fair.IsPositive() {
		_ = robot.SetFair(isin, in.Fair)
	}
}

func (r *robots) act(x *Exchange) {
	r.next = time.Time{}
	for _, robot := range r.byMember {
		robot.Delay = x.state.RobotDelay
		next := robot.Act(r.now(), func(c market.Command) {
			x.send(c, func(err error) {
				if err != nil {
					robot.Refused(r.now(), c, err)
				}
			})
		})
		if r.next.IsZero() || !next.IsZero() && next.Before(r.next) {
			r.next = next
		}
	}
}

// RobotSetting is an instruction to the robot. A field left zero changes nothing.
type RobotSetting struct {
	// ISIN may be left out to give an Answer for every instrument that the robot has not left.
	ISIN   trading.ISIN `json:"isin,omitzero"`
	Answer sim.Answer   `json:"answer,omitzero"`
	Fair   price.Price  `json:"fair,omitzero"`
	// Delay is how long it takes to answer, in every instrument.
	Delay time.Duration `json:"delay,omitzero"`
}

func (x *Exchange) followSetting(text string) {
	var s RobotSetting
	if json.Unmarshal([]byte(text), &s) != nil {
		return
	}
	x.state.RobotDelay = cmp.Or(s.Delay, x.state.RobotDelay)
	for isin, in := range x.state.Instruments {
		if s.ISIN == isin || s.ISIN.IsZero() && in.Answer != sim.Away {
			in.Answer, in.Fair = cmp.Or(s.Answer, in.Answer), cmp.Or(s.Fair, in.Fair)
			x.robots.instruct(x, isin)
		}
	}
}
