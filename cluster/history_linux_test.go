package cluster

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// logged is a committed entry, as a node saw it.
type logged struct {
	Index, Term uint64
	Data        []byte
}

type acknowledged struct {
	command market.Keyed
	answer  string
}

// history is all that was seen of a run from outside.
type history struct {
	log     []logged // from every life of every node, in any order
	answers []acknowledged
	read    map[string][]uint64        // each reader's fingerprints
	killed  map[trading.ISIN]time.Time // when the leader died during an instrument's first RFE
}

func fingerprint(e book.Event) uint64 {
	h := fnv.New64a()
	must(0, json.NewEncoder(h).Encode(e))
	return h.Sum64()
}

func readWitnesses(dir string) (log []logged) {
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*.witness"))) {
		decoder := gob.NewDecoder(bytes.NewReader(must(os.ReadFile(path))))
		for entry := (logged{}); decoder.Decode(&entry) == nil; entry = (logged{}) { // a kill may tear the last
			log = append(log, entry)
		}
	}
	return log
}

// played is what one plain market makes of the log.
type played struct {
	prints   []uint64
	first    map[string]string // the first answer under each key
	resent   int
	accepted map[trading.OrderID]int
	closed   map[trading.ISIN]book.Event // each instrument's first RFE
}

func play(log []logged) (p played, err error) {
	entries := map[uint64]logged{}
	for _, entry := range log {
		if other, ok := entries[entry.Index]; ok && (other.Term != entry.Term || !bytes.Equal(other.Data, entry.Data)) {
			return p, fmt.Errorf("two nodes disagree on entry %d", entry.Index)
		}
		entries[entry.Index] = entry
	}
	p = played{first: map[string]string{}, accepted: map[trading.OrderID]int{}, closed: map[trading.ISIN]book.Event{}}
	var (
		m     *market.Market
		clock calendar.ManualClock
	)
	for _, index := range slices.Sorted(maps.Keys(entries)) {
		head, body, err := unseal[header](entries[index].Data)
		switch {
		case err != nil:
			return p, err
		case head.Term != entries[index].Term:
			continue
		case head.Kind == partEntry:
			m, _, err = journal.Replay(bytes.NewReader(body[16:]), &clock, nil, faultOptions...)
			must(0, err)
			continue
		}
		clock.Set(time.Unix(0, head.Time))
		for _, command := range must(readCommands(nil, body, clock.Now())) {
			p.noteAnswer(command, m.Apply(command))
		}
		for e := range m.Events() {
			p.noteEvent(e)
		}
	}
	return p, nil
}

func (p *played) noteAnswer(command market.Command, answer error) {
	c, ok := command.(market.Keyed)
	if _, again := p.first[c.Key]; again {
		p.resent++
	} else if ok {
		p.first[c.Key] = fmt.Sprint(answer)
	}
}

func (p *played) noteEvent(e book.Event) {
	p.prints = append(p.prints, fingerprint(e))
	if e.Kind == book.Accepted {
		p.accepted[e.Order.ID]++
	}
	if _, known := p.closed[e.ISIN]; e.Kind == book.RFEClosed && !known {
		p.closed[e.ISIN] = e
	}
}

// check returns each kind of fault that the history has.
func (h history) check() (played, error) {
	p, err := play(h.log)
	if err != nil {
		return p, err
	}
	faults := map[string]error{}
	fault := func(kind string, about fmt.Stringer) { faults[kind] = fmt.Errorf("%s: %v", kind, about) }
	for _, a := range h.answers {
		record := market.Record{Command: a.command}
		first, there := p.first[a.command.Key]
		submit, isOrder := a.command.Command.(market.Submit)
		switch times := p.accepted[submit.Order.ID]; {
		case !there || isOrder && a.answer == "<nil>" && times == 0:
			fault("lost", record)
		case first != a.answer || isOrder && a.answer != "<nil>" && times > 0:
			fault("another answer", record)
		case isOrder && times > 1:
			fault("repeated", record)
		}
	}
	for reader, prints := range h.read {
		if len(prints) > len(p.prints) || !slices.Equal(prints, p.prints[:len(prints)]) {
			faults[reader] = fmt.Errorf("other events: reader %s", reader)
		}
	}
	for isin, at := range h.killed {
		// On a busy machine an RFE may have run out before the kill, which is no fault.
		if e := p.closed[isin]; e.Result.Outcome != rfe.Aborted && (e.Seq == 0 || e.Time.After(at.Add(maxSkew))) {
			fault("a miss", e)
		}
	}
	return p, errors.Join(slices.Collect(maps.Values(faults))...)
}

// checkTheCheck spoils a sound history in each way that the check is meant to find.
func checkTheCheck(t *testing.T, sound history) {
	order := sound.answers[slices.IndexFunc(sound.answers, func(a acknowledged) bool {
		_, isOrder := a.command.Command.(market.Submit)
		return isOrder && a.answer == "<nil>"
	})]
	submit := order.command.Command.(market.Submit)
	again := must(appendCommand(must(appendCommand(nil, market.CancelAll{Member: submit.Order.Member})), submit))
	last := slices.MaxFunc(sound.log, func(a, b logged) int { return int(a.Index) - int(b.Index) })
	head, _, _ := unseal[header](last.Data)
	for _, c := range []struct {
		want  string
		spoil func(*history)
	}{
		{"lost", func(h *history) {
			h.log = slices.DeleteFunc(h.log, func(e logged) bool { return bytes.Contains(e.Data, []byte(order.command.Key)) })
		}},
		{"repeated", func(h *history) { h.log = append(h.log, logged{last.Index + 1, head.Term, seal(head, again)}) }},
		{"disagree", func(h *history) { h.log = append(h.log, logged{last.Index, last.Term, seal(head, again)}) }},
		{"another answer", func(h *history) { h.answers = []acknowledged{{order.command, "refused"}} }},
		{"other events", func(h *history) { h.read = map[string][]uint64{"gap": slices.Delete(slices.Clone(h.read["a"]), 5, 6)} }},
		{"other events", func(h *history) {
			h.read = map[string][]uint64{"repeat": slices.Concat(h.read["a"][:6], h.read["a"][5:9])}
		}},
		{"a miss", func(h *history) { h.killed = map[trading.ISIN]time.Time{isin: morning} }},
	} {
		spoilt := sound
		spoilt.log = slices.Clone(sound.log)
		c.spoil(&spoilt)
		if _, err := spoilt.check(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("the check did not find %q: %v", c.want, err)
		}
	}
}
