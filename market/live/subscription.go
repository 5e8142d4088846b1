package live

import (
	"context"
	"errors"
	"fmt"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

var (
	// ErrSlow is the error of a subscription whose reader has stalled, or is too far behind.
	ErrSlow = errors.New("the subscriber fell behind")
	// ErrForgotten is the error for a reader that asks for events that are no longer kept.
	ErrForgotten = errors.New("the events are no longer kept")
)

// Subscription is a stream of all the market's events, with no gap. They are the venue's full
// record: pass them on through [book.Event.For], and keep the last Seq for [Market.Resume].
//
// Matching never waits for a reader. Events that wait are kept packed, once for all readers, and a
// buffer costs nothing in advance. A subscription ends with [ErrSlow] when more events come and
// its buffer is full already.
//
// A burst does not count against the buffer. That is more events at once than the buffer or than
// 256, as at the close of many instruments, and also those that a resumed reader has missed. So
// no instant ends a reader that keeps reading. Memory stays bounded, because a reader is ended too if
//   - it has stalled: it has taken nothing while a buffer's worth of events came, the largest burst
//     aside, or
//   - it is behind by its buffer, the largest burst and a million events more.
//
// A subscription that has ended still delivers what it holds, for as long as its context lasts, so
// cancel that when you stop reading. After that, it gives up on a reader that pauses for a minute.
type Subscription struct {
	// Picture is the displays as of Seq, for a [market.Subscriber] to go on from. A subscription
	// from [Market.Resume] has none, since its reader has its own.
	Picture market.Picture
	// Seq is the event that the stream goes on after.
	Seq uint64
	// Events is closed when the subscription has ended, and has delivered what it holds.
	Events <-chan book.Event

	queue *queue
}

// Subscribe starts a subscription from now, that can fall behind by buffer events, from 1 to
// 10,000,000. It lasts until ctx is done, the market stops, or its reader is too slow.
func (m *Market) Subscribe(ctx context.Context, buffer int) (*Subscription, error) {
	if err := checkBuffer(buffer); err != nil {
		return nil, err
	}
	var rd *reader
	picture, err := inSteps(ctx, m, func() (inside.Walk[market.MemberPicture], error) {
		walk, err := m.controls.WalkPicture("")
		if err == nil {
			rd = m.readers.join(ctx, m.readers.source.latest(), buffer)
		}
		return walk, err
	})
	if err != nil {
		return nil, err // the end of the context or of the market has ended the reader too
	}
	m.readers.open(rd)
	return &Subscription{Picture: picture.Public, Seq: picture.Seq, Events: rd.events, queue: rd.queue}, nil
}

// Resume is [Market.Subscribe] for a reader that has had the events up to Seq after. The market
// keeps as many as [market.WithRetention] says, and a journal keeps them across a restart and a
// compaction. If it cannot go on from there, the error is a [*ResumeError] with member's picture.
// The member, which may be empty, matters for nothing else.
//
// If the engine is a host's wrapper, the events from before [Start] have not been through its Events.
func (m *Market) Resume(ctx context.Context, member trading.Member, after uint64, buffer int) (*Subscription, error) {
	if err := member.Validate(); member != "" && err != nil {
		return nil, err
	}
	if err := checkBuffer(buffer); err != nil {
		return nil, err
	}
	var (
		rd     *reader
		oldest uint64
	)
	err := m.inTurn(ctx, func() error {
		oldest = m.readers.source.log.Oldest()
		if oldest <= after && after <= m.readers.source.latest() {
			rd = m.readers.join(ctx, after, buffer)
			m.readers.open(rd)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if rd != nil {
		return &Subscription{Seq: after, Events: rd.events, queue: rd.queue}, nil
	}
	picture, err := m.Picture(ctx, member)
	if err != nil {
		return nil, err
	}
	return nil, &ResumeError{After: after, Oldest: oldest, Picture: picture}
}

func checkBuffer(buffer int) error {
	if buffer < 1 || buffer > 10_000_000 {
		return faults.Invalid("subscription", "its buffer must be from 1 to 10000000")
	}
	return nil
}

// Err returns why the subscription has ended, or nil if it has not: [ErrSlow], [ErrClosed], the
// context's cause, or the error that stopped the market.
func (s *Subscription) Err() error {
	if s.queue == nil {
		return nil
	}
	return s.queue.cause()
}

// ResumeError says why a reader cannot go on, and gives it a new start: take Picture in place of
// all that it had, and resume after Picture.Seq. It is [ErrForgotten] if After is too old, and
// [market.ErrOtherMarket] if this market has not got so far.
type ResumeError struct {
	// After is the Seq that was asked for, and Oldest the lowest that would have done.
	After, Oldest uint64
	Picture       market.MemberPicture
}

// Error names the cause, and the numbers that a reader can go on from.
func (e *ResumeError) Error() string {
	return fmt.Sprintf("%v: a reader can go on after events %d to %d, and not after %d", e.Unwrap(), e.Oldest, e.Picture.Seq, e.After)
}

// Unwrap returns the cause.
func (e *ResumeError) Unwrap() error {
	if e.After < e.Oldest {
		return ErrForgotten
	}
	return market.ErrOtherMarket
}
