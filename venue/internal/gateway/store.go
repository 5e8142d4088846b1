package gateway

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// store is what must outlive a member's connection: its numbers and its reports. It takes the place of the engine's
// file store, which syncs for every message. Changes gather in memory, flush writes them in one call before any
// message leaves, and maintain syncs them in the background.
type store struct {
	path string // empty for a store in memory
	fail func(error)

	mu             sync.Mutex
	sender, target int // the next numbers out and in
	mark           uint64
	sent, pending  []record
	live           int // bytes in sent and pending

	// A restart must expect the oldest message that the application has not finished with.
	held      []int // the numbers of those messages
	stale     int   // how many more there are from before a reset
	afterHeld int   // the number after the newest that was ever held

	file                     *os.File
	unwritten                []byte
	savedSender, savedTarget int
	size, synced             int
	syncs                    int
	err                      error
}

// compactionSlack is how much a file may exceed twice its live contents.
const compactionSlack = 8 << 20

func newStore(path string, fail func(error)) *store {
	return &store{path: path, fail: fail, sender: 1, target: 1, savedSender: 1, savedTarget: 1}
}

// open reads the store's file, or makes it.
func (s *store) open() error {
	if s.path == "" {
		return nil
	}
	data, err := os.ReadFile(s.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		data = []byte(fileHeader)
		err = os.WriteFile(s.path, data, 0o600)
	}
	if err != nil {
		return err
	}
	s.size, err = readRecords(data, s.apply)
	if err != nil {
		return &fs.PathError{Op: "read", Path: s.path, Err: err}
	}
	if err := os.Truncate(s.path, int64(s.size)); err != nil {
		return err
	}
	s.file, err = os.OpenFile(s.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

func (s *store) apply(r record) {
	s.mark = max(s.mark, r.mark)
	switch r.kind {
	case recordSender:
		s.sender, s.savedSender = r.seq, r.seq
	case recordTarget:
		s.target, s.savedTarget = r.seq, r.seq
	case recordSent, recordDelivered:
		if r.kind == recordDelivered {
			s.pending = s.trim(s.pending, len(s.pending)-1)
		}
		s.sent = s.keep(s.sent, r)
		s.sender, s.savedSender = r.seq+1, r.seq+1
	case recordPending:
		s.pending = s.keep(s.pending, r)
	case recordReset, recordForget:
		if r.kind == recordForget {
			s.pending, s.mark = s.trim(s.pending, 0), 0
		}
		s.sent = s.trim(s.sent, 0)
		s.sender, s.target, s.savedSender, s.savedTarget = 1, 1, 1, 1
		s.held, s.stale, s.afterHeld = nil, s.stale+len(s.held), 0
	case recordMark:
	}
}

func (s *store) keep(list []record, r record) []record {
	s.live += len(r.data)
	return s.trim(append(list, r), MaxReports)
}

// trim drops the oldest records until at most n are left.
func (s *store) trim(list []record, n int) []record {
	for len(list) > max(n, 0) {
		s.live -= len(list[0].data)
		list[0] = record{}
		list = list[1:]
	}
	return list
}

// add applies a record, and has the next flush write it.
func (s *store) add(r record) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.apply(r)
	if s.file != nil && s.err == nil {
		s.unwritten = r.append(s.unwritten)
	}
}

func (s *store) numbers() (sender, target int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sender, s.target
}

func (s *store) setSender(next int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sender = next
}

func (s *store) setTarget(next int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.target = next
}

// has reports whether the report with this mark is stored already.
func (s *store) has(mark uint64) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return mark != 0 && mark <= s.mark
}

// oldestPending returns the next report to deliver, and how many there are.
func (s *store) oldestPending() ([]byte, int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.pending) == 0 {
		return nil, 0
	}
	return s.pending[0].data, len(s.pending)
}

// between returns the stored reports numbered from first to last.
func (s *store) between(first, last int) []record {
	s.mu.Lock()
	defer s.mu.Unlock()
	bySeq := func(r record, seq int) int { return cmp.Compare(r.seq, seq) }
	from, _ := slices.BinarySearchFunc(s.sent, first, bySeq)
	to, _ := slices.BinarySearchFunc(s.sent, last+1, bySeq)
	return slices.Clone(s.sent[from:max(from, to)])
}

// hold keeps the saved number from passing a message until release.
func (s *store) hold(seq int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.held, s.afterHeld = append(s.held, seq), seq+1
}

// release lets go of the n oldest messages.
func (s *store) release(n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	stale := min(n, s.stale)
	s.stale -= stale
	s.held = s.held[n-stale:]
}

// flush hands every change to the operating system, where it survives the death of this process.
func (s *store) flush() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.write()
}

func (s *store) write() error {
	if s.file == nil || s.err != nil {
		return s.err
	}
	target := max(s.target, s.afterHeld)
	if len(s.held) > 0 {
		target = s.held[0]
	}
	if s.sender != s.savedSender {
		s.unwritten = record{kind: recordSender, seq: s.sender}.append(s.unwritten)
	}
	if target != s.savedTarget {
		s.unwritten = record{kind: recordTarget, seq: target}.append(s.unwritten)
	}
	if len(s.unwritten) == 0 {
		return nil
	}
	n, err := s.file.Write(s.unwritten)
	s.size += n
	s.savedSender, s.savedTarget, s.unwritten = s.sender, target, recycle(s.unwritten)
	return s.check(err)
}

// recycle empties a buffer, and lets go of one that a burst made large.
func recycle(buffer []byte) []byte {
	if cap(buffer) > 1<<20 {
		return nil
	}
	return buffer[:0]
}

// check makes the first error permanent, since nothing may follow a record that was half written.
func (s *store) check(err error) error {
	if err != nil && s.err == nil {
		s.err = err
		s.fail(err)
	}
	return s.err
}

// maintain flushes the file, compacts it if it is large, and syncs it. It is never called twice at once.
func (s *store) maintain() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.write() != nil || s.file == nil || s.size == s.synced {
		return
	}
	if s.size > 2*s.live+compactionSlack {
		_ = s.check(s.compact())
		return
	}
	file, size := s.file, s.size
	s.mu.Unlock()
	err := file.Sync()
	s.mu.Lock()
	s.synced = size
	s.syncs++
	_ = s.check(err)
}

func (s *store) compact() error {
	data := append(make([]byte, 0, s.live+32*(len(s.sent)+len(s.pending)+4)), fileHeader...)
	for _, r := range s.sent {
		data = record{kind: recordSent, seq: r.seq, data: r.data}.append(data)
	}
	for _, r := range s.pending {
		data = r.append(data)
	}
	data = record{kind: recordMark, mark: s.mark}.append(data)
	data = record{kind: recordSender, seq: s.savedSender}.append(data)
	data = record{kind: recordTarget, seq: s.savedTarget}.append(data)

	file, err := os.OpenFile(s.path+".new", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err := errors.Join(err, file.Sync(), file.Close(), s.file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), s.path); err != nil {
		return err
	}
	syncFolder(filepath.Dir(s.path))
	s.size, s.synced = len(data), len(data)
	s.file, err = os.OpenFile(s.path, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

// syncFolder makes a new name durable, on the systems that can sync a folder.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

func (s *store) close() {
	s.maintain()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file != nil {
		_ = s.check(s.file.Close())
		s.file = nil
	}
}
