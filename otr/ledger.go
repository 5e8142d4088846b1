package otr

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// Key is whose ratio it is, in what, and on which day in Rome.
type Key struct {
	Day    calendar.Date  `json:"day"`
	ISIN   trading.ISIN   `json:"isin"`
	Member trading.Member `json:"member"`
}

func keyOf(at time.Time, isin trading.ISIN, member trading.Member) (Key, error) {
	var f faults.List
	f.Add(calendar.Check(at))
	f.Require(!isin.IsZero(), "ISIN is missing")
	f.Add(member.Validate())
	return Key{calendar.DateOf(at), isin, member}, f.Err("fact")
}

// String prints k as "2026-03-02 IT00HICERT04 ALFA".
func (k Key) String() string { return fmt.Sprintf("%s %s %s", k.Day, k.ISIN, k.Member) }

// Ledger holds the counts of many members, instruments and days. Facts may come in any order,
// but for a bust, which follows its trade. The zero value is empty. It is not safe for concurrent
// use.
type Ledger struct{ counts map[Key]*Counts }

// At returns the counts to which a member's order or quote at that time belongs, to add to or to
// read. It refuses a time, an ISIN or a member that is not valid.
func (l *Ledger) At(at time.Time, isin trading.ISIN, member trading.Member) (*Counts, error) {
	key, err := keyOf(at, isin, member)
	if err != nil {
		return nil, err
	}
	return l.open(key), nil
}

func (l *Ledger) open(key Key) *Counts {
	if l.counts == nil {
		l.counts = map[Key]*Counts{}
	}
	c := l.counts[key]
	if c == nil {
		c = new(Counts)
		l.counts[key] = c
	}
	return c
}

// Trade counts t for its buyer and its seller, and once if they are the same. One of them may
// have no member, as in a log that hides the counterparty.
func (l *Ledger) Trade(t trading.Trade) error {
	keys, err := parties(t)
	for _, key := range keys {
		l.open(key).Trade(t.Quantity)
	}
	return err
}

// Bust takes t out of the day on which it was made. It refuses with [trading.ErrUnknown] if that
// day's counts are too small to hold it. The ledger keeps no trades, so bust each only once.
func (l *Ledger) Bust(t trading.Trade) error {
	keys, err := parties(t)
	for _, key := range keys {
		if c := l.counts[key]; c == nil || c.Trades < 1 || c.Traded < int64(t.Quantity) {
			return faults.Refuse(trading.ErrUnknown, fmt.Sprintf("trade %d was not counted for %s", t.Number, key), "")
		}
	}
	for _, key := range keys {
		l.counts[key].Bust(t.Quantity)
	}
	return err
}

// parties returns no keys with an error, so that a refused trade changes nothing.
func parties(t trading.Trade) (keys []Key, err error) {
	if t.Quantity <= 0 {
		return nil, faults.Invalid("fact", "Quantity must be above zero")
	}
	buyer, seller := t.Buyer.Member, t.Seller.Member
	for _, member := range slices.Compact([]trading.Member{cmp.Or(buyer, seller), cmp.Or(seller, buyer)}) {
		key, err := keyOf(t.Time, t.ISIN, member)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// All yields the counts that are not empty, by day, then instrument, then member.
func (l *Ledger) All() iter.Seq2[Key, Counts] {
	return func(yield func(Key, Counts) bool) {
		for _, key := range slices.SortedFunc(maps.Keys(l.counts), func(a, b Key) int {
			return cmp.Or(a.Day.Compare(b.Day), a.ISIN.Compare(b.ISIN), cmp.Compare(a.Member, b.Member))
		}) {
			// The loop's body may have called Forget.
			if c := l.counts[key]; c != nil && *c != (Counts{}) && !yield(key, *c) {
				return
			}
		}
	}
}

// Forget drops the days before day, so that a ledger that runs for ever need not grow.
func (l *Ledger) Forget(day calendar.Date) {
	maps.DeleteFunc(l.counts, func(key Key, _ *Counts) bool { return key.Day.Before(day) })
}
