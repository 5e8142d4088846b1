package live

import (
	"context"
	"errors"
	"slices"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/market"
)

// ErrSlow is the error of a subscription whose buffer was full.
var ErrSlow = errors.New("the subscriber fell behind")

// Subscription is a stream of all the market's events, with no gap.
type Subscription struct {
	// Picture is the displays at the start, for a [market.Subscriber] to go on from.
	Picture market.Picture
	// Events is closed when the subscription ends.
	Events <-chan book.Event

	events  chan book.Event
	ended   chan struct{}
	err     error
	release func() bool
}

// Subscribe starts a subscription that can fall behind by buffer events, from 1 to 10,000,000. It
// lasts until ctx is done, the market stops, or the buffer overflows. The open or the close gives
// a few events for every instrument at once.
func (m *Market) Subscribe(ctx context.Context, buffer int) (*Subscription, error) {
	if buffer < 1 || buffer > 10_000_000 {
		return nil, faults.Invalid("subscription", "its buffer must be from 1 to 10000000")
	}
	s := &Subscription{events: make(chan book.Event, buffer), ended: make(chan struct{})}
	s.Events = s.events
	err := m.Do(ctx, func(view market.View) (err error) {
		if m.publish(); m.err != nil {
			return m.err
		}
		if s.Picture, err = view.Picture(); err != nil {
			return err
		}
		m.readers.all = append(m.readers.all, s)
		s.release = context.AfterFunc(ctx, func() { m.unsubscribe(s, context.Cause(ctx)) })
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (m *Market) unsubscribe(s *Subscription, cause error) {
	m.turn <- struct{}{}
	defer m.unlock()
	if i := slices.Index(m.readers.all, s); i >= 0 {
		m.readers.all = slices.Delete(m.readers.all, i, i+1)
		s.end(cause)
	}
}

// readers is a market's subscriptions.
type readers struct{ all []*Subscription }

func (r *readers) start(Engine) {}

// handOut fires the timers that are due, and gives the engine's events to the subscriptions.
func (r *readers) handOut(engine Engine) {
	for e := range engine.Events() {
		r.deliver(e)
	}
}

func (r *readers) end(cause error) {
	for _, s := range r.all {
		s.end(cause)
	}
	r.all = nil
}

func (r *readers) deliver(e book.Event) {
	r.all = slices.DeleteFunc(r.all, func(s *Subscription) bool {
		select {
		case s.events <- e:
			return false
		default:
			s.end(ErrSlow)
			return true
		}
	})
}

func (s *Subscription) end(cause error) {
	s.release()
	s.err = cause
	close(s.ended)
	close(s.events)
}

// Err returns why the subscription has ended, or nil if it has not: [ErrSlow], [ErrClosed], the
// context's cause, or the error of the journal.
func (s *Subscription) Err() error {
	select {
	case <-s.ended:
		return s.err
	default:
		return nil
	}
}
