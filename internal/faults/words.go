package faults

import (
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/hicert-go/hicert/trading"
)

// stock is room for the next few refusals and their texts. No part of it is used twice, so a
// refusal never changes. It is small, because a refusal that is kept keeps the others in memory.
type stock struct {
	refusals []trading.Refusal
	text     strings.Builder
}

const stockRefusals, stockText = 16, 1024

var stocks = sync.Pool{New: func() any { return new(stock) }}

// Worded returns a refusal whose detail is the words, run together. It is for the refusals that a
// busy venue gives all day: it formats nothing, and seldom allocates.
func Worded(reason trading.Reason, rule string, words ...string) *trading.Refusal {
	s, _ := stocks.Get().(*stock)
	if len(s.refusals) == 0 {
		s.refusals = make([]trading.Refusal, stockRefusals)
	}
	r := &s.refusals[0]
	s.refusals = s.refusals[1:]
	r.Reason, r.Rule, r.Detail = reason, rule, s.join(words)
	stocks.Put(s)
	return r
}

func (s *stock) join(words []string) string {
	size := 0
	for _, word := range words {
		size += len(word)
	}
	if s.text.Cap()-s.text.Len() < size {
		s.text.Reset()
		s.text.Grow(max(size, stockText))
	}
	start := s.text.Len()
	for _, word := range words {
		s.text.WriteString(word)
	}
	return s.text.String()[start:]
}

// Number prints n. It is small enough to be inlined, so as a word for [Worded] it allocates nothing.
func Number[N ~uint64](n N) string {
	return string(strconv.AppendUint(make([]byte, 0, 20), uint64(n), 10))
}

// Escaped returns what %.70q prints between its quotation marks, which for most names is the name.
func Escaped(name trading.Member) string {
	const longest = 70
	for i := range len(name) {
		if c := name[i]; i == longest || c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted := fmt.Sprintf("%.*q", longest, string(name))
			return quoted[1 : len(quoted)-1]
		}
	}
	return string(name)
}
