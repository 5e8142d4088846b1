package live

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hicert-go/hicert/internal/history"
)

// readers is a market's subscriptions. Events reach them in two steps, take and release. The second
// may come later and from another goroutine, so only start, take, join and end need the market's turn.
type readers struct {
	source source
	taken  uint64       // the last event that has been taken
	count  atomic.Int64 // at least len(all), for take to read without the lock

	mu       sync.Mutex // guards the rest
	all      []*reader
	held     []fresh // in order
	released uint64  // the last event that may leave
}

type reader struct {
	*queue
	// A reader starts to get events once its subscription is ready, which sets wanted, and the events up
	// to joined have been released. Until then missed collects what it is owed.
	wanted, started bool
	joined          uint64
	missed          history.Span
	unwatch         func() bool // stops the wait for its context
}

// fresh is the events of one take.
type fresh struct {
	events history.Span // empty if nobody subscribed
	last   uint64       // the latest Seq, even if events is empty
	batch  uint64       // of the journal, which they wait for
}

func (r *readers) start(engine Engine) {
	r.source = newSource(engine)
	r.released = r.source.log.Oldest()
	r.taken = r.released
}

// take calls drain, and holds the events since the last take until their batch is released. drain
// reports false if they must never leave.
func (r *readers) take(drain func() (batch uint64, ok bool)) {
	log, wanted := r.source.log, r.count.Load() > 0
	if !wanted {
		log.Unfollow() // or the events of a long pause would all be held at once
	}
	batch, ok := drain()
	if !ok || log.Last() == r.taken && !wanted {
		return
	}
	f := fresh{batch: batch, last: log.Last()}
	if wanted {
		log.Fresh(&f.events)
	}
	r.taken = f.last
	r.mu.Lock()
	defer r.mu.Unlock()
	r.held = append(r.held, f)
}

// release gives the subscriptions the events of the batches up to durable.
func (r *readers) release(durable uint64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	n := 0
	for ; n < len(r.held) && r.held[n].batch <= durable; n++ {
		f := &r.held[n]
		r.released = f.last
		r.all = slices.DeleteFunc(r.all, func(rd *reader) bool {
			keepsUp := rd.receive(f)
			if keepsUp {
				return false
			}
			rd.leave(ErrSlow)
			return true
		})
	}
	r.held = slices.Delete(r.held, 0, n)
	r.count.Store(int64(len(r.all)))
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
	if rd.wanted {
		rd.begin()
	}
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
func (r *readers) join(ctx context.Context, after uint64, buffer int) *reader {
	log := r.source.log
	log.Follow()
	rd := &reader{queue: newQueue(buffer, ctx.Done()), joined: max(after, log.Last())}
	rd.missed, _ = log.After(after) // a wrapper's log may not have got so far, and then none is missed

	r.mu.Lock()
	defer r.mu.Unlock()
	r.all = append(r.all, rd)
	r.count.Store(int64(len(r.all)))
	rd.unwatch = context.AfterFunc(ctx, func() { r.remove(rd, context.Cause(ctx)) })
	return rd
}

// open lets events reach a reader, whose subscription is ready to be returned.
func (r *readers) open(rd *reader) {
	r.mu.Lock()
	defer r.mu.Unlock()
	rd.wanted = true
	if rd.joined <= r.released && rd.cause() == nil {
		rd.begin()
	}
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
	r.all, r.held = nil, nil
}
