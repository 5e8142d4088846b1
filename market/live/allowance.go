package live

// beyondBurst is how far bursts can put a reader behind, beyond its buffer and the largest of them.
const beyondBurst = 1_000_000

// allowance decides when a reader is too slow, by the rule that [Subscription] states. It counts
// events and reads no clock.
type allowance struct {
	buffer int
	waited int // how many events waited after the last that came

	// Since the reader was last up to date: the sum of the bursts, and the largest.
	bursts, largest int
	// Since it last took an event: the largest burst, and how many events came besides.
	excused, ignored int
}

// admits reports whether n more events may join those that are waiting. A reader is ready if it has
// taken all that it could.
func (a *allowance) admits(n, waiting int, ready bool) bool {
	if waiting == 0 {
		a.bursts, a.largest = 0, 0
	}
	if ready || waiting < a.waited {
		a.excused, a.ignored = 0, 0
	}
	a.waited = waiting + n

	burst, counted := n > min(a.buffer, channelSize), n
	full := !burst && waiting >= a.buffer+a.bursts
	stalled := a.ignored >= a.buffer
	if burst {
		a.bursts, a.largest = a.bursts+n, max(a.largest, n)
	}
	if burst && n > a.excused {
		stalled, counted, a.excused = false, a.excused, n
	}
	a.ignored += counted
	return !full && !stalled && a.waited <= a.buffer+a.largest+beyondBurst
}
