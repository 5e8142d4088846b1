package faults

import (
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Detail is the text of a refusal, as it is put together. It is for the refusals that a busy venue
// gives all day, which would spend most of their time in fmt and in the allocator.
type Detail []byte

// Say starts a detail. It is inlined, so the room is on the caller's stack.
func Say(words string) Detail { return append(make(Detail, 0, 96), words...) }

// Say adds words.
func (d Detail) Say(words string) Detail { return append(d, words...) }

// Number adds n.
func (d Detail) Number(n uint64) Detail { return strconv.AppendUint(d, n, 10) }

// Price adds p.
func (d Detail) Price(p price.Price) Detail { return p.AppendTo(d) }

// Quoted adds a name that nobody has checked, as %.70q prints it.
func (d Detail) Quoted(name trading.Member) Detail {
	const longest = 70
	for i := range len(name) {
		if c := name[i]; i == longest || c < ' ' || c > '~' || c == '"' || c == '\\' {
			return d.Say(fmt.Sprintf("%.*q", longest, string(name)))
		}
	}
	return d.Say(`"`).Say(string(name)).Say(`"`)
}

// Refuse returns a refusal with this detail, to which the caller may add figures.
func (d Detail) Refuse(reason trading.Reason, rule string) *trading.Refusal {
	s, _ := stocks.Get().(*stock)
	r := s.refusal()
	r.Reason, r.Detail, r.Rule = reason, s.keep(d), rule
	stocks.Put(s)
	return r
}

// stock is room for the next few refusals and their texts. No part of it is used twice, so a
// refusal never changes. It is small, because a refusal that is kept keeps the others in memory.
type stock struct {
	refusals []trading.Refusal
	text     strings.Builder
}

// Each of these fills one of the allocator's sizes.
const stockRefusals, stockText = 18, 1024

var stocks = sync.Pool{New: func() any { return new(stock) }}

func (s *stock) refusal() *trading.Refusal {
	if len(s.refusals) == 0 {
		s.refusals = make([]trading.Refusal, stockRefusals)
	}
	last := len(s.refusals) - 1
	r := &s.refusals[last]
	s.refusals = s.refusals[:last]
	return r
}

func (s *stock) keep(d Detail) string {
	if s.text.Cap()-s.text.Len() < len(d) {
		s.text.Reset()
		s.text.Grow(stockText)
	}
	start := s.text.Len()
	s.text.Write(d)
	return s.text.String()[start:]
}
