package market

import (
	"fmt"
	"reflect"

	"github.com/hicert-go/hicert/internal/packed"
	"github.com/hicert-go/hicert/trading"
)

// commands is every command: its code in binary, its name in JSON, who may send it, and its
// binary form if that is not its JSON. Codes, names and forms are stored, and so never change.
//
// A new command needs its type, a row here and a case in Apply. TestEveryCommandIsWhole fails
// until it has them.
var commands []kind

// The table is filled here because the row of Keyed refers back to it, which in the declaration
// would be an initialisation cycle.
func init() {
	commands = []kind{
		binaryRow(quoteCode, "quote", func(c Quote) trading.Member { return c.Member }, packQuote, unpackQuote),
		binaryRow(2, "submit", func(c Submit) trading.Member { return c.Order.Member }, packSubmit, unpackSubmit),
		binaryRow(3, "cancel", func(c Cancel) trading.Member { return c.Member }, packCancel, unpackCancel),
		binaryRow(4, "modify", func(c Modify) trading.Member { return c.Change.Member }, packModify, unpackModify),
		binaryRow(5, "validate", func(c Validate) trading.Member { return c.Member }, packValidate, unpackValidate),
		binaryRow(6, "validate-with", func(c ValidateWith) trading.Member { return c.Member }, packValidateWith, unpackValidateWith),
		binaryRow(7, "unquote", func(c Unquote) trading.Member { return c.Member }, packUnquote, unpackUnquote),
		binaryRow(8, "wait", venueOnly[Wait], packWait, unpackWait),
		row(9, "cancel-all", func(c CancelAll) trading.Member { return c.Member }),
		row(10, "filter-self-trades", func(c FilterSelfTrades) trading.Member { return c.Member }),
		row(11, "set-agreement", func(c SetAgreement) trading.Member { return c.Member }),
		listRow(12, "list"),
		row(13, "delist", venueOnly[Delist]),
		row(14, "knock-out", venueOnly[KnockOut]),
		row(15, "redeem", venueOnly[Redeem]),
		row(16, "postpone", venueOnly[Postpone]),
		row(17, "set-price", venueOnly[SetPrice]),
		row(18, "notify", venueOnly[Notify]),
		row(19, "stress", venueOnly[Stress]),
		row(20, "exempt", venueOnly[Exempt]),
		row(21, "halt", venueOnly[Halt]),
		row(22, "resume", venueOnly[Resume]),
		row(23, "mistrade", venueOnly[Mistrade]),
		row(24, "upgrade", venueOnly[Upgrade]),
		row(25, "outage", venueOnly[Outage]),
		row(26, "amend", venueOnly[Amend]),
		keyedRow(),
		binaryRow(28, "note", venueOnly[Note], packNote, unpackNote),
	}
	registerWithGob(commands)
}

// kind is a row of the table.
type kind struct {
	code     byte
	name     string
	of       reflect.Type
	sender   func(Command) trading.Member // none for the venue's
	fromJSON func([]byte) (Command, error)
	pack     func([]byte, Command) ([]byte, error)
	unpack   func([]byte) (Command, error)
}

func venueOnly[C Command](C) trading.Member { return "" }

// row is for a command that is rare, and so is stored as its JSON.
func row[C Command](code byte, name string, sender func(C) trading.Member) kind {
	fromJSON := func(data []byte) (Command, error) {
		var c C
		if err := decodeStrictly(data, &c); err != nil {
			return nil, fmt.Errorf("%s command: %w", name, err)
		}
		return c, nil
	}
	return kind{code, name, reflect.TypeFor[C](), func(c Command) trading.Member { return sender(c.(C)) }, fromJSON, packJSON, fromJSON}
}

// binaryRow is for a command that is sent all day.
func binaryRow[C Command](code byte, name string, sender func(C) trading.Member, pack func([]byte, C) []byte, unpack func(packed.Reader) (C, bool)) kind {
	k := row(code, name, sender)
	k.pack = func(b []byte, c Command) ([]byte, error) { return pack(b, c.(C)), nil }
	k.unpack = func(data []byte) (Command, error) {
		c, whole := unpack(packed.Reader{Data: data})
		if !whole {
			return nil, fmt.Errorf("its %s command is cut short, too long or impossible", name)
		}
		return c, nil
	}
	return k
}

// kindOf returns a command's row, or nil if it is no value of a command type.
func kindOf(c Command) *kind {
	t := reflect.TypeOf(c)
	for i := range commands {
		if commands[i].of == t {
			return &commands[i]
		}
	}
	return nil
}

// MaySend reports whether a command is one that members send, and is in this member's own name. A
// host that takes commands from members calls it before [Market.Apply]. Whether the member is the
// instrument's Specialist is for Apply to check.
func MaySend(member trading.Member, c Command) bool {
	k := kindOf(c)
	return k != nil && member != "" && k.sender(c) == member
}
