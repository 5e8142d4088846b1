package journal

import (
	"cmp"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/hicert-go/hicert/internal/logfile"
)

// store makes records durable, for many goroutines. Those that come while a write is under way form
// the next batch, and share one write and one sync. There is no goroutine of its own: the first to wait
// for a batch writes it, so a lone sender pays for no hand-over.
type store struct {
	durable atomic.Uint64 // the last batch that is stored, from 1
	failure atomic.Pointer[error]

	mu      sync.Mutex // guards the rest
	sealed  uint64     // the last batch that takes no more records
	queue   []byte     // the records of the batch after that
	writing bool
	moving  bool // a compaction is next to write
	// Only two batches can have waiters: the one being written and the next. A batch waits on
	// woken[batch%2], so that the end of one write does not wake all who wait for the next.
	woken [2]sync.Cond
	// During a compaction, tail has the records since its snapshot that the new file lacks.
	tailing bool
	tail    []byte

	// These belong to whoever has set writing.
	out   *logfile.Writer
	spare []byte
}

// keptRoom is the most room that a buffer of records keeps after a burst.
const keptRoom = 4 << 20

func newStore(out *logfile.Writer) *store {
	s := &store{out: out}
	s.woken[0].L, s.woken[1].L = &s.mu, &s.mu
	return s
}

func (s *store) err() error {
	if err := s.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// fail keeps the first failure, after which nothing more is written. Only the goroutine that is writing
// may call it.
func (s *store) fail(cause error) {
	if cause != nil {
		err := fmt.Errorf("%w: %w", ErrStopped, cause)
		s.failure.CompareAndSwap(nil, &err)
	}
}

// submit adds records to the next batch, and returns its number.
func (s *store) submit(records []byte) uint64 {
	s.mu.Lock()
	s.queue = append(s.queue, records...)
	if s.tailing {
		s.tail = append(s.tail, records...)
	}
	batch := s.sealed + 1
	s.mu.Unlock()
	return batch
}

// await returns once a batch is durable, or never will be.
func (s *store) await(batch uint64) error {
	if s.durable.Load() >= batch {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.durable.Load() < batch {
		switch {
		case s.err() != nil:
			return s.err()
		case s.writing || s.moving:
			s.woken[batch%2].Wait()
		default:
			s.writeNext(s.write)
		}
	}
	return nil
}

// writeNext seals the next batch, and has write store it. It lets go of the lock meanwhile.
func (s *store) writeNext(write func(records []byte)) {
	records := s.queue
	s.queue, s.spare, s.writing = s.spare[:0], nil, true
	s.sealed++
	s.mu.Unlock()
	write(records)
	s.mu.Lock()
	s.writing = false
	if cap(records) <= keptRoom {
		s.spare = records
	}
	if s.err() == nil {
		s.durable.Store(s.sealed)
	}
	s.woken[s.sealed%2].Broadcast()
	if s.err() == nil {
		s.woken[(s.sealed+1)%2].Signal() // one is enough to write the next
	} else {
		s.woken[(s.sealed+1)%2].Broadcast()
	}
}

func (s *store) write(records []byte) {
	defer func() {
		// The host's writer may panic on the goroutine of any sender, and the others must not wait for ever.
		if cause := recover(); cause != nil {
			s.fail(fmt.Errorf("its writer has panicked: %v", cause))
		}
	}()
	s.fail(s.out.Records(records))
}

// setTailing starts or ends the keeping of a tail.
func (s *store) setTailing(on bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.tailing, s.tail = on, nil
}

func (s *store) takeTail() []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	tail := s.tail
	s.tail = nil
	return tail
}

// moveTo ends a compaction by switching to the new journal, which lacks only the tail. The tail includes
// the next batch, so it is written to the new journal in that batch's turn, and then swap is called. If
// that write fails, the batch goes to the old journal, which stays in use.
func (s *store) moveTo(out *logfile.Writer, swap func() error) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.moving = true
	for s.writing {
		s.woken[s.sealed%2].Wait()
	}
	s.moving = false
	if s.err() != nil {
		return s.err()
	}
	tail := s.tail
	s.tailing, s.tail = false, nil
	s.writeNext(func(records []byte) {
		err = out.Records(tail)
		if err != nil {
			s.write(records)
			return
		}
		s.out = out
		s.fail(swap())
	})
	return cmp.Or(s.err(), err)
}
