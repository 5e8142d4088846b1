package exchange

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

// ErrUnavailable is the error of a call that this exchange cannot take now: it has stopped, or does not lead.
var ErrUnavailable = errors.New("the venue is not available")

// call runs f between two rounds, and returns the result that f or a reply of the next round gives. After an
// error f may still be running, so read what it has set only if there is none.
func (x *Exchange) call(ctx context.Context, f func(done func(error))) error {
	result := make(chan error, 1)
	ctx, cancel := context.WithTimeoutCause(ctx, 10*time.Second, fmt.Errorf("%w: it has not answered", ErrUnavailable))
	defer cancel()
	done := func(err error) {
		select {
		case result <- err:
		default: // the first result stands
		}
	}
	calls := x.calls
	for {
		select {
		case calls <- func() { x.caller = done; f(done) }:
			calls = nil
		case err := <-result:
			return err
		case <-x.done:
			return fmt.Errorf("%w: it has stopped", ErrUnavailable)
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func (x *Exchange) unavailable() error {
	if x.leads {
		return nil
	}
	return fmt.Errorf("%w: %s", ErrUnavailable, x.refusing)
}

// callLeader is call for what only an exchange that leads can do.
func (x *Exchange) callLeader(ctx context.Context, f func(done func(error))) error {
	return x.call(ctx, func(done func(error)) {
		if !x.leads {
			done(x.unavailable())
			return
		}
		f(done)
	})
}

// Health returns nil if the exchange takes members' messages, and otherwise why it does not.
func (x *Exchange) Health(ctx context.Context) error {
	return x.call(ctx, func(done func(error)) { done(x.unavailable()) })
}

// Enter sends an order in any member's name, and returns the ID that it was given. If that member has a
// session, it gets the reports, with no ClOrdID.
func (x *Exchange) Enter(ctx context.Context, isin trading.ISIN, o book.Order) (trading.OrderID, error) {
	if err := o.Member.Validate(); err != nil {
		return 0, err
	}
	err := x.callLeader(ctx, func(done func(error)) {
		o.ID = x.state.nextOrder(o.Member)
		x.request(action{
			note:     note{Type: noteOrder, Member: o.Member, ISIN: isin, Order: o.ID},
			commands: []market.Command{market.Submit{ISIN: isin, Order: o}},
			reply:    func(answers []error) { done(answers[0]) },
		})
	})
	if err != nil {
		return 0, err
	}
	return o.ID, nil
}

// Cancel cancels an order in any member's name.
func (x *Exchange) Cancel(ctx context.Context, c market.Cancel) error {
	return x.callLeader(ctx, func(done func(error)) { x.send(c, done) })
}

// SetRobot instructs the robot. Any answer but [sim.Away] gives it back an instrument that a member has taken.
func (x *Exchange) SetRobot(ctx context.Context, s RobotSetting) error {
	invalid := func(text string) error { return &trading.Refusal{Reason: trading.ErrInvalid, Detail: text} }
	switch err := new(sim.Robot).SetAnswer(s.ISIN, cmp.Or(s.Answer, sim.Follow)); {
	case err != nil:
		return err
	case !s.Fair.IsZero() && (s.ISIN.IsZero() || !s.Fair.IsPositive()):
		return invalid("a fair price needs an ISIN, and must be above zero")
	case s.Delay < 0 || s.Delay > time.Minute:
		return invalid("the robot's delay may be up to a minute")
	}
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return x.callLeader(ctx, func(done func(error)) {
		switch in := x.state.Instruments[s.ISIN]; {
		case in == nil && !s.ISIN.IsZero():
			done(&trading.Refusal{Reason: trading.ErrUnknown, Detail: s.ISIN.String() + " is not listed"})
		case in != nil && !x.hasRobot(in):
			done(invalid(fmt.Sprintf("%s is quoted by the member %s, and has no robot", s.ISIN, in.Terms.Instrument.Specialist)))
		default:
			x.request(action{
				note: note{Type: noteRobot, Extra: string(text)}, commands: []market.Command{market.Wait{}},
				reply: func(answers []error) { done(answers[0]) },
			})
		}
	})
}

// Robot returns what the robot has been told about an instrument.
func (x *Exchange) Robot(ctx context.Context, isin trading.ISIN) (RobotSetting, error) {
	var found RobotSetting
	err := x.call(ctx, func(done func(error)) {
		in := x.state.Instruments[isin]
		if in == nil || !x.hasRobot(in) {
			done(&trading.Refusal{Reason: trading.ErrUnknown, Detail: isin.String() + " has no robot"})
			return
		}
		found = RobotSetting{isin, cmp.Or(in.Answer, sim.Follow), in.Fair, cmp.Or(x.state.RobotDelay, 100*time.Millisecond)}
		done(nil)
	})
	if err != nil {
		return RobotSetting{}, err
	}
	return found, nil
}

// DayLog opens one of the two files that "hicert audit" reads: a day's log, or its instruments. The zero
// date is that of the latest event. A day that the venue has no log of gives [io/fs.ErrNotExist].
func (x *Exchange) DayLog(ctx context.Context, date calendar.Date, instruments bool) (io.ReadCloser, error) {
	var file io.ReadCloser
	err := x.call(ctx, func(done func(error)) {
		var now time.Time
		err := x.Market.Do(x.ctx, func(v market.View) error {
			now = v.Now()
			return nil
		})
		if err = cmp.Or(err, x.catchUp()); err != nil {
			done(err)
			return
		}
		file, err = x.log.open(cmp.Or(date, x.state.Date), instruments, now)
		done(err)
	})
	if err != nil {
		return nil, err
	}
	return file, nil
}
