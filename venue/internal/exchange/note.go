package exchange

import (
	"errors"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/trading"
)

// note is what the venue knows of a command and the market does not. It travels as a market.Note just
// before the command, so the event after it is that command's, unless the command was refused.
type note struct {
	Type   noteType
	Member trading.Member
	ISIN   trading.ISIN
	Order  trading.OrderID
	// ID is the ClOrdID or the QuoteID, and Orig is the OrigClOrdID.
	ID, Orig string
	// MarketToLimit is what a new order was, which its event no longer shows.
	MarketToLimit bool
	// Extra is a new order's account, or the JSON of a [RobotSetting].
	Extra string
}

type noteType string

const (
	noteOrder      noteType = "D"
	noteReplace    noteType = "G"
	noteCancel     noteType = "F"
	noteMassCancel noteType = "q"
	noteQuote      noteType = "S"
	noteUnquote    noteType = "Z"
	noteRobot      noteType = "robot"
	noteVenue      noteType = "venue" // it says only that the note before it is spent
)

// space tells ClOrdIDs from QuoteIDs, which a member may number apart.
func (t noteType) space() noteType {
	if t == noteQuote || t == noteUnquote {
		return t
	}
	return noteOrder
}

// requestKey is a member's own name for one of its messages.
type requestKey struct {
	Member trading.Member
	Space  noteType
	ID     string
}

func (n *note) key() requestKey { return requestKey{n.Member, n.Type.space(), n.ID} }

// noteVersion starts a note, whose fields are parted by the one byte that no FIX value has. Notes are
// stored, so later fields go at the end.
const noteVersion, noteParting = "fix2", "\x01"

func (n *note) String() string {
	return strings.Join([]string{
		noteVersion, string(n.Type), string(n.Member), n.ISIN.String(), number(n.Order), n.ID, n.Orig, yesNo(n.MarketToLimit), n.Extra,
	}, noteParting)
}

// parseNote reports false for a note that is not the venue's.
func parseNote(text string) (note, bool) {
	f := strings.Split(text, noteParting)
	if len(f) < 9 || f[0] != noteVersion {
		return note{}, false
	}
	order, orderErr := strconv.ParseUint(f[4], 10, 64)
	n := note{noteType(f[1]), trading.Member(f[2]), trading.ISIN{}, trading.OrderID(order), f[5], f[6], f[7] == yesNo(true), f[8]}
	err := errors.Join(orderErr, n.ISIN.UnmarshalText([]byte(f[3])))
	return n, err == nil
}
