package market

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/history"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/trading"
)

func init() {
	inside.Controls = func(engine inside.Engine) inside.Engine { return (*controls)(engine.(View).view()) }
}

// controls is a market as packages journal and live see it. Package internal/host says what the
// methods do.
type controls Market

func (c *controls) Now() time.Time { return (*Market)(c).time() }

func (c *controls) SwapClock(clock calendar.Clock) calendar.Clock {
	old := c.clock
	c.clock = clock
	c.manual, _ = clock.(*calendar.ManualClock)
	return old
}

func (c *controls) History(earlier *history.Log) *history.Log {
	if c.history != nil && earlier == nil {
		return c.history
	}
	if earlier == nil || earlier.Last() != c.seq {
		pending := c.out.Pending()
		earlier = &history.Log{Keep: c.Retention()}
		earlier.Start(c.seq - uint64(len(pending)))
		for i := range pending {
			earlier.Add(&pending[i])
		}
	}
	c.history = earlier
	return c.history
}

func (c *controls) AnyRFE() bool { return (*Market)(c).AnyRFE() }

func (c *controls) Retention() int { return c.retention }

func (c *controls) Keys() uint64 { return c.keys.count() }

func (c *controls) Next() *book.Event {
	if c.underWay > 0 {
		return nil
	}
	return c.out.Next()
}

func (c *controls) Discard() { c.out.Discard() }

// stepEvents is how many events Step gives before it stops, so that a long pause is not held in memory
// at once. It goes on to the end of that instant, since a journal can record only whole instants.
const stepEvents = 4096

func (c *controls) ReadClock() { _ = (*Market)(c).readClock() } // a broken clock stands still

func (c *controls) Step() (more bool) {
	m, from := (*Market)(c), c.seq
	if m.isQuiet() {
		return false
	}
	for m.underWay == 0 && m.fireNext() {
		if m.seq-from >= stepEvents && m.timers.next() > m.now {
			return true
		}
	}
	return false
}

func (c *controls) ApplyEach(commands []Command, answers []error, after func(int)) {
	(*Market)(c).applyBatch(commands, answers, after)
}

func (c *controls) WalkSnapshot() (inside.Walk[[]byte], error) { return (*Market)(c).walkSnapshot() }

func (c *controls) WalkPicture(member trading.Member) (inside.Walk[MemberPicture], error) {
	return (*Market)(c).walkPicture(member)
}

func (c *controls) WalkReport() (inside.Walk[Report], error) { return (*Market)(c).walkReport() }

func (c *controls) StoredQuote(record []byte, q *Quote) (unixNano int64) {
	return (*Market)(c).storedQuote(record, q)
}
