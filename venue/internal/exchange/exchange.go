// Package exchange joins members' FIX sessions, and the robot Specialist, to a market.
//
// One goroutine does it all, in rounds. A round turns the messages that wait into one batch of commands,
// and then follows the market's events to the end of that batch. Before each command goes a
// [market.Note] with what only FIX knows, such as a ClOrdID. So all that the venue knows of an order
// follows from the events alone, and it knows the same after a crash, and on every node of a cluster.
package exchange

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/gateway"
)

// Market is a [*live.Market], or a node of a cluster.
type Market interface {
	Apply(context.Context, market.Command) error
	ApplyBatch(context.Context, []market.Command) []error
	Do(context.Context, func(market.View) error) error
	Report(context.Context) (market.Report, error)
	Resume(ctx context.Context, member trading.Member, after uint64, buffer int) (*live.Subscription, error)
}

// Role is what a member may send.
type Role string

// The roles. A member with none may send all that a Specialist may, and takes an instrument from the robot
// by quoting it.
const (
	Viewer     Role = "viewer"     // only requests for data
	Broker     Role = "broker"     // orders too
	Specialist Role = "specialist" // quotes too; the robot leaves its instruments alone
)

// Member is how a member is set up.
type Member struct {
	Role               Role
	CancelOnDisconnect bool
}

// Config is what an exchange runs on.
type Config struct {
	Market  Market
	Gateway *gateway.Gateway
	// Dir is for the checkpoint and the days' logs.
	Dir string
	// Fresh says that the market is new, so that sessions stored with an earlier one must start anew.
	Fresh bool
	// Instruments are listed, unless the market has them already.
	Instruments []trading.Instrument
	Member      func(trading.Member) Member
	// Volatility is that of the robot's fair prices over a day. With none they move only when told to.
	Volatility price.Percent
	Log        *slog.Logger

	// Leader is nil for a lone market. For a node it says whether that leads and, if not, where to go.
	Leader func() (leads bool, why string)
	// Saved returns a checkpoint that came with a snapshot from another node, if there is one.
	Saved func() []byte
}

// Retention is how many events the market must keep, so that those since the last checkpoint are among them.
const Retention = 3 * checkpointEvery

const (
	maxRound   = 512                   // messages in a batch
	leaderPoll = 10 * time.Millisecond // and the longest wait for anything else
)

// Exchange is a running venue. Its methods are safe for concurrent use.
type Exchange struct {
	Config
	ctx   context.Context
	calls chan func()
	ready chan struct{} // closed once it has caught up with the market
	done  chan struct{}

	state       *state
	events      *live.Subscription
	unsubscribe context.CancelFunc
	checkpoints checkpoints
	log         dayLog

	// reports says that members are told of events. leads says that their messages are taken too.
	reports, leads bool
	refusing       string
	ordinal        uint64 // of the reports of the event under way
	started        time.Time

	round
	later  map[trading.Member][]func() // long answers, which are sent a little at a time
	robots robots
	data   marketData
}

// New returns an exchange that is ready to run.
func New(config Config) *Exchange {
	x := &Exchange{
		Config: config, calls: make(chan func()), ready: make(chan struct{}), done: make(chan struct{}),
		started: time.Now(), later: map[trading.Member][]func(){},
	}
	x.log.dir, x.checkpoints.dir = config.Dir, config.Dir
	return x
}

// Ready is closed once a lone exchange takes logons, or a node follows its market.
func (x *Exchange) Ready() <-chan struct{} { return x.ready }

// Run runs the exchange until ctx is done, or something fails that it cannot go on without.
func (x *Exchange) Run(ctx context.Context) (err error) {
	defer close(x.done)
	// A round that has begun is seen through, so that what has been carried out is answered.
	var abandon context.CancelFunc
	x.ctx, abandon = context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(2*time.Second, abandon) })()

	err = x.start()
	timer := time.NewTimer(0)
	defer timer.Stop()
	for err == nil && ctx.Err() == nil {
		select {
		case e, open := <-x.events.Events:
			err = x.receive(&e, open)
		case <-x.Gateway.Ready():
		case call := <-x.calls:
			call()
		case <-timer.C:
		case <-ctx.Done():
		}
		if err == nil {
			err = x.playRound()
		}
		timer.Reset(x.rest())
	}
	if ctx.Err() != nil {
		err = nil
	}
	return errors.Join(err, x.stop())
}

func (x *Exchange) start() error {
	if x.Leader != nil {
		x.refuse("this node is starting")
	}
	x.reports = x.Leader == nil // what a crash left unreported is reported now
	sound, err := x.recover()
	if err == nil && x.Leader == nil {
		err = x.lead(!sound || x.Fresh)
	}
	if err == nil {
		close(x.ready)
	}
	return err
}

func (x *Exchange) stop() error {
	if x.state == nil {
		return nil
	}
	x.checkpoints.writing.Wait()
	err := x.checkpoint()
	return errors.Join(err, x.checkpoints.wait(), x.log.close())
}

// rest returns how long there is nothing to do unless something comes.
func (x *Exchange) rest() time.Duration {
	switch {
	case len(x.later) > 0:
		return 0
	case x.Leader != nil:
		return min(leaderPoll, x.robots.idle())
	}
	return min(time.Second, x.robots.idle())
}

// receive follows an event, or takes up the stream again if it has ended.
func (x *Exchange) receive(e *book.Event, open bool) error {
	if open {
		x.follow(e)
		return nil
	}
	if err := x.events.Err(); x.Leader == nil && !errors.Is(err, live.ErrSlow) {
		return fmt.Errorf("the market has stopped: %w", err)
	}
	err := x.subscribe()
	if errors.As(err, new(*live.ResumeError)) { // as when a snapshot has taken this node far ahead
		x.stepDown("this node is catching up")
		_, err = x.recover()
	}
	return err
}

func (x *Exchange) subscribe() (err error) {
	if x.unsubscribe != nil {
		x.unsubscribe()
	}
	var ctx context.Context
	ctx, x.unsubscribe = context.WithCancel(x.ctx)
	x.events, err = x.Market.Resume(ctx, "", x.state.Seq, Retention)
	return err
}

// catchUp follows the events up to the market's latest.
func (x *Exchange) catchUp() error {
	var last uint64
	err := x.Market.Do(x.ctx, func(v market.View) error {
		last = v.LastSeq()
		return nil
	})
	for err == nil && x.state.Seq < last {
		e, open := <-x.events.Events
		err = x.receive(&e, open)
	}
	return err
}

// lead starts to take members' messages. Their sessions start anew if reset is set.
func (x *Exchange) lead(reset bool) error {
	if reset {
		x.reports = false
	}
	if err := x.catchUp(); err != nil {
		return err
	}
	if err := x.briefRobots(); err != nil {
		return err
	}
	x.reports, x.leads, x.refusing = true, true, ""
	for _, i := range x.Instruments {
		if x.state.Instruments[i.ISIN] != nil {
			continue
		}
		x.send(market.List{Instrument: i}, func(err error) {
			if err != nil {
				x.Log.Warn("an instrument was not listed", "isin", i.ISIN, "error", err)
			}
		})
	}
	for member := range x.state.Members { // every session has been lost
		x.disconnect(member)
	}
	if reset {
		x.Gateway.Admit(true)
	}
	// The second round has the robot's first quotes, which must stand before any order comes.
	for range 2 {
		x.robots.act(x)
		if err := x.flush(); err != nil {
			return err
		}
	}
	if x.leads {
		x.Gateway.Admit(false)
	}
	return nil
}

func (x *Exchange) stepDown(why string) {
	x.reports, x.leads, x.robots, x.data = false, false, robots{}, marketData{}
	clear(x.later)
	x.refuse(why)
}

func (x *Exchange) refuse(why string) {
	if why != x.refusing {
		x.refusing = why
		x.Gateway.Refuse(why)
	}
}

// followLeader starts or stops leading, as the node has.
func (x *Exchange) followLeader() error {
	leads, why := x.Leader()
	switch {
	case !leads:
		x.stepDown(why)
	case !x.leads:
		x.Log.Info("this node now takes FIX sessions", "address", x.Gateway.Addr())
		return x.lead(true)
	}
	return nil
}
