package ladder

import "github.com/hicert-go/hicert/trading"

// members numbers the members' names, so that an entry needs no string.
type members struct {
	names   []trading.Member
	numbers map[trading.Member]uint32 // only once there are many: most books see a few
	last    uint32
}

const fewMembers = 8

func (m *members) find(name trading.Member) (uint32, bool) {
	if int(m.last) < len(m.names) && m.names[m.last] == name {
		return m.last, true
	}
	return m.search(name)
}

func (m *members) search(name trading.Member) (uint32, bool) {
	if m.numbers != nil {
		n, ok := m.numbers[name]
		m.last = n
		return n, ok
	}
	for n, known := range m.names {
		if known == name {
			m.last = uint32(n)
			return m.last, true
		}
	}
	return 0, false
}

func (m *members) add(name trading.Member) uint32 {
	if n, ok := m.find(name); ok {
		return n
	}
	m.last, m.names = uint32(len(m.names)), append(m.names, name)
	if len(m.names) > fewMembers {
		if m.numbers == nil {
			m.numbers = map[trading.Member]uint32{}
		}
		for n := len(m.numbers); n < len(m.names); n++ {
			m.numbers[m.names[n]] = uint32(n)
		}
	}
	return m.last
}
