package market

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/spread"
)

// Rules is all that a market applies. A field left zero has the value of April 2022. To
// change those of a market that exists, see [Amend].
type Rules struct {
	Book     book.Rules        `json:"book,omitzero"`
	Spread   spread.Rules      `json:"spread,omitzero"`
	OTR      otr.Table         `json:"otr,omitzero"`
	Capacity otr.CapacityTable `json:"capacity,omitzero"`
	Mistrade mistrade.Rules    `json:"mistrade,omitzero"`
	// Throttle refuses a Specialist's quotes, orders and modifications in its own instruments
	// above its transactional capacity (Trading Guide §9).
	Throttle bool `json:"throttle,omitzero"`
	// MiFIDTest makes the test of art. 3 for every member, from its orders: see [MemberMonth]. An
	// order then takes time in proportion to the member's other orders in that instrument.
	MiFIDTest bool `json:"mifidTest,omitzero"`
	// SettlementDays is the settlement days from a trade to its settlement, up to 30: 2 if zero.
	SettlementDays int `json:"settlementDays,omitzero"`
	// MaxInstruments is how many can be listed, delisted ones included, up to 100,000,000:
	// 1,000,000 if zero.
	MaxInstruments int `json:"maxInstruments,omitzero"`
	// FreeDelisted forgets a delisted instrument, with a [book.Freed] event, at the first midnight when
	// its trades have settled and a trading day has passed since the month of its last session. So
	// the host has that day to take the month's [Market.Report]. [Market.Totals] keeps its share.
	FreeDelisted bool `json:"freeDelisted,omitzero"`
	// The key of a [Keyed] command is remembered for KeyWindow, up to 30 days, if it is among the
	// latest MaxKeys, up to 100,000,000. They are 24 hours and 1,000,000 if zero. A key takes about
	// 100 bytes, and the text of its refusal if it had one.
	KeyWindow time.Duration `json:"keyWindow,omitzero"`
	MaxKeys   int           `json:"maxKeys,omitzero"`
}

const (
	defaultKeyWindow = 24 * time.Hour
	defaultMaxKeys   = 1_000_000
)

// WithDefaults returns r with its zero fields filled in.
func (r Rules) WithDefaults() Rules {
	r.Book, r.Spread, r.Mistrade = r.Book.WithDefaults(), r.Spread.WithDefaults(), r.Mistrade.WithDefaults()
	r.SettlementDays, r.MaxInstruments = cmp.Or(r.SettlementDays, 2), cmp.Or(r.MaxInstruments, 1_000_000)
	r.KeyWindow, r.MaxKeys = cmp.Or(r.KeyWindow, defaultKeyWindow), cmp.Or(r.MaxKeys, defaultMaxKeys)
	return r
}

// Validate returns a [trading.ErrInvalid] refusal that names every fault, or nil.
func (r Rules) Validate() error {
	var f faults.List
	f.Add(r.Book.Validate())
	f.Add(r.Spread.Validate())
	f.Add(r.Mistrade.Validate())
	f.Require(r.SettlementDays >= 0 && r.SettlementDays <= 30, "SettlementDays must be from 1 to 30")
	f.Require(r.MaxInstruments >= 0 && r.MaxInstruments <= 100_000_000, "MaxInstruments must be from 1 to 100000000")
	f.Require(r.KeyWindow >= 0 && r.KeyWindow <= 30*24*time.Hour, "KeyWindow must be from zero to 30 days")
	f.Require(r.MaxKeys >= 0 && r.MaxKeys <= 100_000_000, "MaxKeys must be from 1 to 100000000")
	return f.Err("market rules")
}

// String prints every figure, one rule a line.
func (r Rules) String() string {
	r = r.WithDefaults()
	// A snapshot recognises its rules by this text. So a figure that version 1 lacked is printed only if
	// it is set, or older snapshots would no longer open.
	obligations := r.Spread.String()
	if r.MiFIDTest {
		obligations += "; MiFID test for every member"
	}
	room := strconv.Itoa(r.MaxInstruments)
	if r.FreeDelisted {
		room += ", freed once delisted"
	}
	if r.KeyWindow != defaultKeyWindow || r.MaxKeys != defaultMaxKeys {
		room += fmt.Sprintf("; %d keys for %s", r.MaxKeys, r.KeyWindow)
	}
	return fmt.Sprintf("%s\nspread: %s\nOTR: %s\ncapacity: %s\nmistrade: %s\nthrottle: %t\nsettlement days: %d\ninstruments: %s",
		r.Book, obligations, r.OTR, r.Capacity, r.Mistrade, r.Throttle, r.SettlementDays, room)
}

// sameRules compares the text of stored rules with that of the rules given, and names the first
// that differs. Rules that a later release adds at the end are not in older texts.
func sameRules(stored, given string) error {
	lines := strings.Split(given, "\n")
	for line := range strings.SplitSeq(stored, "\n") {
		if len(lines) == 0 || line != lines[0] {
			return fmt.Errorf("%w: it had %.400q", ErrRules, line)
		}
		lines = lines[1:]
	}
	return nil
}

// Option changes how a market is made.
type Option func(*Market)

// WithRetention sets how many of the latest events a journal or a live market keeps, for a reader to
// go on from: at least so many, from 1 to 100,000,000, and 250,000 by default. Each takes about 60
// bytes, in memory and at the head of a compacted journal. It is no rule, and can change at any start.
func WithRetention(events int) Option { return func(m *Market) { m.retention = events } }

// WithRules replaces the default rules.
func WithRules(r Rules) Option { return func(m *Market) { m.rules = r } }
