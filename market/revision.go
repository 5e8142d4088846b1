package market

import (
	"fmt"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/internal/wire"
	"github.com/hicert-go/hicert/trading"
)

// LatestRevision returns this release's revision. A release that corrects an event or the state
// takes the next number, and can still run at every earlier one, from 1. That is how an old log
// replays to the events that it acknowledged. Package journal sees to this by itself.
func LatestRevision() int { return int(revision.Latest) }

// WithRevision starts a market at an earlier revision than the latest, to replay a log that was
// written under it. A snapshot keeps its own revision if that is later, so with 1 it goes on exactly
// as it was stored.
func WithRevision(n int) Option { return func(m *Market) { m.revision = revision.Revision(n) } }

// Revision returns the revision at which the market runs.
func (m *Market) Revision() int { return int(m.revision) }

// Upgrade moves a market on to a later revision. In a log, it marks the place from which the
// corrections hold. One that this release does not know is refused with [ErrVersion].
type Upgrade struct {
	Revision int `json:"revision"`
}

func (Upgrade) command() {}

func (m *Market) upgrade(n int) error {
	if err := checkRevision(n); err != nil {
		return err
	}
	if n <= m.Revision() {
		return faults.Refuse(trading.ErrDuplicate, fmt.Sprintf("the market is at revision %d already", m.revision), "")
	}
	m.revision = revision.Revision(n)
	return nil
}

func checkRevision(n int) error {
	switch {
	case n < 1:
		return faults.Invalid("revision", "it must be 1 or more")
	case n > LatestRevision():
		return fmt.Errorf("%w: it is revision %d, and the latest known is %d", ErrVersion, n, LatestRevision())
	}
	return nil
}

func (m *Market) codeRevision(c *wire.Codec) {
	if !c.Since(2) {
		return
	}
	stored := m.revision
	wire.Uint(c, &stored)
	c.Require(stored > 0, "it has no revision")
	if c.Reading() {
		c.Fail(checkRevision(int(stored)))
		m.revision = max(m.revision, stored)
	}
}
