package market

import "github.com/hicert-go/hicert/trading"

// ApplyBatch carries out commands in order, at one reading of the clock, and returns the answer to
// each. The events are those that [Market.Apply] would give for them one by one. In a large market it
// is faster, because it looks up many instruments at once.
func (m *Market) ApplyBatch(commands []Command) []error {
	answers := make([]error, len(commands))
	m.applyBatch(commands, answers, nil)
	return answers
}

// applyBatch stops the market's clock for the length of the batch, so that all its commands have one
// time. It calls after, unless that is nil, as soon as each command has its answer.
func (m *Market) applyBatch(commands []Command, answers []error, after func(i int)) {
	clock, manual := m.clock, m.manual
	defer func() { m.clock, m.manual = clock, manual }()
	if err := m.readClock(); err == nil {
		m.stopped.Set(m.Now())
		m.clock, m.manual = &m.stopped, &m.stopped
	}
	for i, c := range commands {
		if i%window == 0 && len(m.listings) > cachedListings {
			m.lookAhead(commands[i:min(i+window, len(commands))])
		}
		answers[i] = m.Apply(c)
		if after != nil {
			after(i)
		}
	}
}

const (
	// window is how many commands lookAhead takes at once. It is small, because what they touch must
	// stay in the processor's nearest caches until their turn.
	window = 32
	// A market of up to cachedListings instruments stays in those caches anyway, and so gains nothing
	// from looking ahead.
	cachedListings = 128
)

// lookAhead reads the memory that the commands will need, to bring it into the processor's cache. The
// reads within each loop do not depend on each other, so the processor waits for them together and not
// one by one. Nothing that it finds is used, so it does not matter if one of the commands lists or frees
// an instrument.
func (m *Market) lookAhead(commands []Command) {
	var hashes [window]uint64
	var listings [window]*listing
	var sum uint64
	for i, c := range commands {
		isin := instrumentOf(c)
		hashes[i] = hashOf(&isin)
	}
	for _, hash := range hashes[:len(commands)] {
		sum += m.byISIN.at(hash).hash
	}
	found := listings[:0]
	for _, hash := range hashes[:len(commands)] {
		if l := m.byISIN.guess(hash); l != nil {
			found = append(found, l)
		}
	}
	for _, l := range found {
		sum += l.touch()
	}
	for _, l := range found {
		sum += l.link.Controls.Touch()
	}
	m.touched = sum
}

// instrumentOf returns the ISIN of a command that members send often, and none for any other.
func instrumentOf(command Command) trading.ISIN {
	if c, ok := command.(Keyed); ok {
		command = c.Command
	}
	switch c := command.(type) {
	case Quote:
		return c.ISIN
	case Submit:
		return c.ISIN
	case Modify:
		return c.ISIN
	case Cancel:
		return c.ISIN
	case Validate:
		return c.ISIN
	case ValidateWith:
		return c.ISIN
	case Unquote:
		return c.ISIN
	}
	return trading.ISIN{}
}
