package ladder

import "github.com/hicert-go/hicert/trading"

// members numbers the members' names, so that an entry needs no string.
type members struct {
	names   []trading.Member
	numbers map[trading.Member]uint32 // only once there are many: most books see a few
}

const fewMembers = 4

// find returns a member's number or, if it has none, the one that add would give it.
func (m *members) find(name trading.Member) (uint32, bool) {
	if m.numbers != nil {
		if n, ok := m.numbers[name]; ok {
			return n, true
		}
	} else {
		for n, known := range m.names {
			if known == name {
				return uint32(n), true
			}
		}
	}
	return uint32(len(m.names)), false
}

func (m *members) add(name trading.Member) {
	m.names = append(m.names, name)
	if len(m.names) > fewMembers {
		if m.numbers == nil {
			m.numbers = map[trading.Member]uint32{}
		}
		for n := len(m.numbers); n < len(m.names); n++ {
			m.numbers[m.names[n]] = uint32(n)
		}
	}
}
