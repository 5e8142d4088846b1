package live

import (
	"context"
	"slices"
	"sync"

	"github.com/hicert-go/hicert/internal/history"
)

// readers is a market's subscriptions. Events reach them in two steps, take and release. The second
// may come later and from another goroutine, so only start, take, join and end need the market's turn.
type readers struct {
	source source

	mu       sync.Mutex // guards the rest
	all      []*reader
	released uint64 // the last event that may leave
}

type reader struct {
	*queue
	// Until the events up to joined have been released, it gets none, and missed holds those it asked for.
	started bool
	joined  uint64
	missed  history.Span
	unwatch func() bool // stops the wait for its context
}

// fresh is the events of one take.
type fresh struct {
	events history.Span // empty if nobody subscribed
	last   uint64       // the latest Seq, even so
}

func (r *readers) start(engine Engine) {
	r.source = newSource(engine)
	r.released = r.source.log.Oldest()
}

// handOut fires the timers that are due, and gives the engine's events to the subscriptions.
func (r *readers) handOut(engine Engine) {
	if f, ok := r.take(engine); ok {
		r.release(&f)
	}
}

// take fires the timers that are due, and returns the events since the last take. It reports false
// if they must not leave.
func (r *readers) take(engine Engine) (f fresh, ok bool) {
	r.mu.Lock()
	wanted := len(r.all) > 0
	r.mu.Unlock()
	log := r.source.log
	if !wanted {
		log.Unfollow() // or the events of a long pause would all be held at once
	}
	if !r.source.drain(engine) {
		return fresh{}, false
	}
	if wanted {
		log.Fresh(&f.events)
	}
	f.last = log.Last()
	return f, true
}

// release gives a take's events to the subscriptions. Every take is released, in order, until the end.
func (r *readers) release(f *fresh) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.released = f.last
	r.all = slices.DeleteFunc(r.all, func(rd *reader) bool {
		if rd.receive(f) {
			return false
		}
		rd.leave(ErrSlow)
		return true
	})
}

// receive reports false if the reader is too slow for more events.
func (rd *reader) receive(f *fresh) bool {
	if rd.started {
		return rd.offer(&f.events)
	}
	if f.last < rd.joined {
		return true
	}
	var later history.Span
	later.Append(&f.events)
	later.Skip(rd.joined)
	rd.missed.Append(&later)
	rd.begin()
	return true
}

func (rd *reader) begin() {
	rd.offer(&rd.missed) // an empty queue refuses nothing
	rd.started, rd.missed = true, history.Span{}
}

func (rd *reader) leave(cause error) {
	rd.unwatch()
	rd.end(cause)
}

// join adds a reader of the events after a Seq, which is not before the log's oldest.
func (r *readers) join(ctx context.Context, after uint64, buffer int) *queue {
	log := r.source.log
	log.Follow()
	rd := &reader{queue: newQueue(buffer, ctx.Done()), joined: max(after, log.Last())}
	rd.missed, _ = log.After(after) // a wrapper's log may not have got so far, and then none is missed

	r.mu.Lock()
	defer r.mu.Unlock()
	if rd.joined <= r.released {
		rd.begin()
	}
	r.all = append(r.all, rd)
	rd.unwatch = context.AfterFunc(ctx, func() { r.remove(rd, context.Cause(ctx)) })
	return rd.queue
}

func (r *readers) remove(rd *reader, cause error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.Index(r.all, rd); i >= 0 {
		r.all = slices.Delete(r.all, i, i+1)
		rd.leave(cause)
	}
}

// end ends every subscription. Events that have not been released never leave.
func (r *readers) end(cause error) {
	r.source.log.Unfollow()
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, rd := range r.all {
		rd.leave(cause)
	}
	r.all = nil
}
