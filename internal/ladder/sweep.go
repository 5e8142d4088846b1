package ladder

// In a large book, the neighbours of an order that is deleted are seldom in the cache. So the
// order stays in its queue for a while, and is unlinked with others, whose misses then overlap.
// The head of a queue is always live, and a level's figures leave out what is abandoned.
const (
	large     = 4096
	sweepSize = 32
)

func (s *Orders) abandon(e *Entry) {
	t := s.tree(e.Side)
	s.adjust(t, t.nodes.At(e.level), e, -e.Open, -1)
	e.Open = 0
	s.abandoned = append(s.abandoned, e.place)
	if len(s.abandoned) == sweepSize {
		s.sweep()
	}
}

func (s *Orders) sweep() {
	for _, place := range s.abandoned {
		e := s.entries.At(place)
		s.pull(&s.tree(e.Side).nodes.At(e.level).queue, e)
		s.release(e)
	}
	s.abandoned = s.abandoned[:0]
}
