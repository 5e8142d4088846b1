package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hicert-go/hicert/internal/sheet"
)

// The columns of the two tables, as trading.ReadInstruments and package audit name them.
var (
	instrumentColumns = strings.Fields(`isin type reference specialist currency lot min_quantity hours method agreement
		rfe segment maturity fixing postponed`)
	logColumns = strings.Fields(`time isin member event order side quantity price trade
		bid_quantity bid_price ask_quantity ask_price detail reply_ms`)
	// rareColumns are those that most files do without, so that their absence suggests no misspelling.
	rareColumns = strings.Fields("currency segment maturity fixing postponed reply_ms")
)

// columnMap is the --column flags. It has a map for each table, since one name of a firm's, such as
// Prezzo, may be the reference price in one and an order's price in the other.
type columnMap struct{ instruments, log map[string]string }

// add reads THEIRS=OURS, or several with commas between. An empty OURS leaves the column out of both tables.
func (m *columnMap) add(pairs string) error {
	if m.log == nil {
		m.instruments, m.log = map[string]string{}, map[string]string{}
	}
	for pair := range strings.SplitSeq(pairs, ",") {
		theirs, ours, ok := strings.Cut(pair, "=")
		if !ok || sheet.Key(theirs) == "" {
			return fmt.Errorf("%q is not THEIRS=OURS", pair)
		}
		inInstruments, err := rename(m.instruments, instrumentColumns, theirs, ours)
		if err != nil {
			return err
		}
		inLog, err := rename(m.log, logColumns, theirs, ours)
		if err != nil {
			return err
		}
		if !inInstruments && !inLog {
			return fmt.Errorf("we have no column %q: a log has %s; the instruments have %s",
				ours, strings.Join(logColumns, ", "), strings.Join(instrumentColumns, ", "))
		}
	}
	return nil
}

// rename adds a pair to one table's map, and reports whether the pair is for that table.
func rename(names map[string]string, columns []string, theirs, ours string) (bool, error) {
	ours = sheet.Key(ours)
	if ours != "" {
		i := slices.IndexFunc(columns, func(column string) bool { return sheet.Key(column) == ours })
		if i < 0 {
			return false, nil
		}
		ours = columns[i]
	}
	if earlier, twice := names[sheet.Key(theirs)]; twice && earlier != ours {
		return false, fmt.Errorf("%q cannot be both %q and %q", theirs, earlier, ours)
	}
	names[sheet.Key(theirs)] = ours
	return true, nil
}
