package journal

import (
	"github.com/hicert-go/hicert/internal/host"
	"github.com/hicert-go/hicert/market"
)

func init() {
	host.JournalOf = func(engine market.View) host.Journal {
		if j, ok := engine.(*Journal); ok {
			return (*controls)(j)
		}
		return nil
	}
}

// controls is a journal as package live sees it. Package internal/host says what the methods do.
type controls Journal

func (c *controls) Stage(command market.Command) error { return (*Journal)(c).stage(command) }

func (c *controls) StageBatch(commands []market.Command) []error {
	return (*Journal)(c).stageBatch(commands)
}

func (c *controls) Submit() uint64 {
	j := (*Journal)(c)
	j.shared = true
	j.controls.ReadClock()
	for more := true; more; {
		more = j.controls.Step()
		j.stageTime()
		j.controls.Discard()
	}
	return j.submit()
}

func (c *controls) Await(batch uint64) (durable uint64, err error) {
	err = c.store.await(batch)
	return c.store.durable.Load(), err
}

func (c *controls) Compact() (step func(int) bool, result func() error, err error) {
	j := (*Journal)(c)
	j.tend() // which ends one that is over
	if j.compaction == nil {
		if err := j.beginCompaction(); err != nil {
			return nil, nil, err
		}
	}
	under := j.compaction
	under.awaited = true
	return func(n int) bool { return j.compaction != under || j.stepCompaction(n) }, func() error {
		<-under.done
		return under.err
	}, nil
}
