package live

import (
	"sync"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/history"
)

const (
	// channelSize is the most events that a subscription holds unpacked.
	channelSize = 256

	// Once its context is done, a queue looks for room in the channel at growing intervals, from
	// firstLook to lastLook, and gives up when it has found none for patience.
	firstLook = 100 * time.Microsecond
	lastLook  = 100 * time.Millisecond
	patience  = time.Minute
)

// queue is the events that wait for one reader: a few in a channel, and the rest in a backlog.
type queue struct {
	events chan book.Event
	done   <-chan struct{} // the context's

	mu        sync.Mutex // guards the rest
	backlog   history.Span
	next      *book.Event // unpacked from the backlog, and not yet sent; while there is one, pump runs
	allowance allowance
	err       error
}

func newQueue(buffer int, done <-chan struct{}) *queue {
	return &queue{events: make(chan book.Event, min(buffer, channelSize)), done: done, allowance: allowance{buffer: buffer}}
}

// offer adds events that came at once, or reports false if the reader is too slow for them.
func (q *queue) offer(events *history.Span) bool {
	if events.Len() == 0 {
		return true
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	waiting := len(q.events) + q.backlog.Len()
	if q.next != nil {
		waiting++
	}
	admitted := q.allowance.admits(events.Len(), waiting, len(q.events) == 0)
	if !admitted {
		return false
	}
	q.backlog.Append(events)
	if q.next != nil {
		return true
	}
	q.fill()
	if q.backlog.Len() > 0 {
		q.next = new(book.Event)
		q.backlog.Next(q.next)
		go q.pump(q.next)
	}
	return true
}

// fill moves events from the backlog to the channel, while that has room.
func (q *queue) fill() {
	for q.backlog.Len() > 0 && len(q.events) < cap(q.events) {
		var e book.Event
		q.backlog.Next(&e)
		q.events <- e
	}
}

// pump sends next, and the backlog after it, as fast as the reader takes them.
func (q *queue) pump(next *book.Event) {
	for more := true; more; more = q.advance() {
		select {
		case q.events <- *next:
		case <-q.done:
			q.linger(0)
			return
		}
	}
}

// advance is called once next has been sent. It takes a new one from the backlog, and reports false if
// there is none.
func (q *queue) advance() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.fill()
	if q.backlog.Len() == 0 {
		q.rest()
		return false
	}
	*q.next = book.Event{}
	q.backlog.Next(q.next)
	return true
}

// linger stands in for pump once the context is done. The reader may be draining the channel or may have
// walked away, so a timer looks for room now and then, and no goroutine waits for it. paused is how long
// the reader has taken nothing.
func (q *queue) linger(paused time.Duration) {
	for len(q.events) < cap(q.events) {
		q.events <- *q.next
		more := q.advance()
		if !more {
			return
		}
		paused = 0
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	// Until the queue has ended it could be offered more, which must not follow a gap.
	if paused >= patience && q.err != nil {
		q.backlog = history.Span{}
		q.rest()
		return
	}
	wait := min(max(paused, firstLook), lastLook)
	time.AfterFunc(wait, func() { q.linger(paused + wait) })
}

// rest is called when the backlog is empty. If the queue has ended meanwhile, it closes the channel.
func (q *queue) rest() {
	q.next = nil
	if q.err != nil {
		close(q.events)
	}
}

// end closes the channel after the events that wait. Nothing is offered afterwards.
func (q *queue) end(cause error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.err = cause
	if q.next == nil {
		close(q.events)
	}
}

func (q *queue) cause() error {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.err
}
