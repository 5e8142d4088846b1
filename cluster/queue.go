package cluster

import (
	"slices"
	"sync"
)

// request is the commands of one sender.
type request struct {
	body  []byte
	count int

	outcome
	answered chan struct{}
}

// answer shares out the outcome of an entry among its senders.
func answer(requests []*request, out outcome) {
	for _, r := range requests {
		r.err = out.err
		if out.err == nil {
			r.answers, out.answers = out.answers[:r.count], out.answers[r.count:]
		}
		close(r.answered)
	}
}

// queue is the senders that wait for an entry. It is open while the node leads.
type queue struct {
	filled chan struct{} // wakes the leader

	mu      sync.Mutex // guards the rest
	isOpen  bool
	waiting []*request
}

func (q *queue) open() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.isOpen = true
}

// shut returns those that were waiting.
func (q *queue) shut() []*request {
	q.mu.Lock()
	defer q.mu.Unlock()
	waiting := q.waiting
	q.isOpen, q.waiting = false, nil
	return waiting
}

// add reports false if the queue is shut.
func (q *queue) add(r *request) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.isOpen {
		return false
	}
	q.waiting = append(q.waiting, r)
	if len(q.waiting) == 1 {
		q.wake()
	}
	return true
}

func (q *queue) wake() {
	select {
	case q.filled <- struct{}{}:
	default:
	}
}

// withdraw reports false if the request has been taken already.
func (q *queue) withdraw(r *request) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	i := slices.Index(q.waiting, r)
	if i >= 0 {
		q.waiting = slices.Delete(q.waiting, i, i+1)
	}
	return i >= 0
}

// take returns the oldest requests, as many as fill an entry.
func (q *queue) take() []*request {
	q.mu.Lock()
	defer q.mu.Unlock()
	n := 0
	for size := 0; n < len(q.waiting) && size < fullEntry; n++ {
		size += len(q.waiting[n].body)
	}
	taken := slices.Clone(q.waiting[:n])
	q.waiting = slices.Delete(q.waiting, 0, n)
	if len(q.waiting) > 0 {
		q.wake()
	}
	return taken
}
