package cluster

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/trading"
)

// replica is one node's copy of the market. The live market gives it queries and subscriptions, and its
// turn guards the rest. The clock moves only by the log, so the live market's own timer never fires one.
type replica struct {
	live   *live.Market
	market *market.Market
	clock  *calendar.ManualClock
	born   uint64 // the index of the entry that brought this market, which tells it from any other
}

// standing is what the leader and the readers need to know of a replica, without taking its turn.
type standing struct {
	now, deadline time.Time // deadline is zero if no timer is set
	anyRFE        bool
	lastSeq       uint64
}

func openReplica(stored []byte, born uint64, options []market.Option) (*replica, standing, error) {
	clock := new(calendar.ManualClock)
	m, recovery, err := journal.Replay(bytes.NewReader(stored), clock, nil, options...)
	if err != nil {
		return nil, standing{}, err
	}
	if recovery.Torn > 0 {
		return nil, standing{}, damaged("its market has a torn end")
	}
	clock.Set(m.Now())
	m.Digest()
	r := &replica{market: m, clock: clock, born: born}
	s := r.standing()
	r.live, err = live.StartWith(m, live.Config{Believe: true})
	return r, s, err
}

func (r *replica) standing() standing {
	deadline, _ := r.market.NextDeadline()
	return standing{now: r.market.Now(), deadline: deadline, anyRFE: r.market.AnyRFE(), lastSeq: r.market.LastSeq()}
}

// apply carries out an entry's commands, and extends a digest with their events and their answers.
func (r *replica) apply(at time.Time, commands []market.Command, digest *uint32) (answers []error, s standing, err error) {
	err = r.live.Do(context.Background(), func(market.View) error {
		r.clock.Set(at)
		answers = r.market.ApplyBatch(commands)
		// This fires any timer that is still due, so that its events count for this entry on every replica.
		for range r.market.EventsInPlace() {
		}
		*digest, s = extend(*digest, r.market.Digest(), answers), r.standing()
		return nil
	})
	return answers, s, err
}

// extend takes only the reason of a refusal, since a later release may word it better. Logs store its
// results, so it never changes.
func extend(digest, events uint32, answers []error) uint32 {
	b := binary.LittleEndian.AppendUint32(nil, events)
	for i, answer := range answers {
		if answer != nil {
			reason := trading.Reason("refused")
			errors.As(answer, &reason)
			b = append(binary.LittleEndian.AppendUint32(b, uint32(i)), reason...)
		}
	}
	return crc32.Update(digest, castagnoli, b)
}
