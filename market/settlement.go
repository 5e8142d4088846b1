package market

import (
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Instruction tells a depository to settle one trade (art. 13).
type Instruction struct {
	Segment  trading.Segment  `json:"segment"`
	Date     calendar.Date    `json:"date"`
	Trade    trading.Trade    `json:"trade"`
	Currency trading.Currency `json:"currency"`
	// Amount is quantity × price, exactly.
	Amount price.Price `json:"amount"`
}

// Instructions returns what settles in a segment on a date, by instrument and trade number. It
// leaves out busted trades, and a member's trades with itself made while it had
// [FilterSelfTrades] on. A date that is past is refused, for its trades are no longer kept.
func (m *Market) Instructions(segment trading.Segment, date calendar.Date) ([]Instruction, error) {
	if err := m.catchUp(); err != nil {
		return nil, err
	}
	var f faults.List
	f.Require(segment == trading.Domestic || segment == trading.ICSD, "the segment is unknown")
	f.Require(!date.Before(calendar.DateOf(m.time())), "the date is missing or past, and trades are kept only until they settle")
	if err := f.Err("request for instructions"); err != nil {
		return nil, err
	}
	var instructions []Instruction
	for _, l := range m.listings {
		instrument := l.book.Instrument()
		if instrument.Segment != segment {
			continue
		}
		for i, e := range l.register.trades {
			if e.settles == date && !e.busted && !e.filtered {
				record, _ := l.Find(l.register.number(i))
				amount, err := price.FromDecimal(record.Trade.Turnover())
				if err != nil {
					return nil, err
				}
				instructions = append(instructions, Instruction{segment, date, record.Trade, instrument.Currency, amount})
			}
		}
	}
	return instructions, nil
}

func (m *Market) filterSelfTrades(c FilterSelfTrades) error {
	if err := c.Member.Validate(); err != nil {
		return err
	}
	m.member(c.Member).filters = c.On
	return nil
}
