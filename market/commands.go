package market

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Command is a value of one of this package's command types. A market trusts its host to say
// which member sends one, and to keep the venue's commands from members: see [MaySend].
//
//   - Any member's: [Submit], [Modify], [Cancel], [CancelAll], [FilterSelfTrades].
//   - The Specialist's: [Quote], [Validate], [ValidateWith], [Unquote], [SetAgreement].
//   - The venue's: [List], [Delist], [KnockOut], [Redeem], [Postpone], [SetPrice], [Notify],
//     [Stress], [Exempt], [Halt], [Resume], [Mistrade], [Wait], [Amend], [Outage], [Upgrade], [Note].
//   - Anyone's, around another: [Keyed].
type Command interface {
	// command marks the types in the table of commands.
	command()
}

// Submit enters an order: see [book.Book.Submit].
type Submit struct {
	ISIN  trading.ISIN `json:"isin"`
	Order book.Order   `json:"order"`
}

func (Submit) command() {}

// Modify changes an order: see [book.Book.Modify].
type Modify struct {
	ISIN   trading.ISIN `json:"isin"`
	Change book.Change  `json:"change"`
}

func (Modify) command() {}

// Cancel cancels an order.
type Cancel struct {
	ISIN   trading.ISIN    `json:"isin"`
	Member trading.Member  `json:"member"`
	ID     trading.OrderID `json:"id"`
}

func (Cancel) command() {}

// CancelAll is the kill switch: see [book.Book.CancelAll]. With no ISIN it covers every instrument.
type CancelAll struct {
	ISIN   trading.ISIN   `json:"isin,omitzero"`
	Member trading.Member `json:"member"`
}

func (CancelAll) command() {}

// FilterSelfTrades keeps a member's later trades with itself out of settlement (art. 25).
type FilterSelfTrades struct {
	Member trading.Member `json:"member"`
	On     bool           `json:"on"`
}

func (FilterSelfTrades) command() {}

// Quote enters a quote: see [book.Book.Quote].
type Quote struct {
	ISIN   trading.ISIN   `json:"isin"`
	Member trading.Member `json:"member"`
	Quote  trading.Quote  `json:"quote"`
}

func (Quote) command() {}

// Validate answers an RFE, and confirms the quote that stands: see [book.Book.Validate].
type Validate struct {
	ISIN   trading.ISIN   `json:"isin"`
	Member trading.Member `json:"member"`
	RFE    rfe.Number     `json:"rfe"`
}

func (Validate) command() {}

// ValidateWith answers an RFE with a new quote: see [book.Book.ValidateWith].
type ValidateWith struct {
	ISIN   trading.ISIN   `json:"isin"`
	Member trading.Member `json:"member"`
	RFE    rfe.Number     `json:"rfe"`
	Quote  trading.Quote  `json:"quote"`
}

func (ValidateWith) command() {}

// Unquote removes the quote.
type Unquote struct {
	ISIN   trading.ISIN   `json:"isin"`
	Member trading.Member `json:"member"`
}

func (Unquote) command() {}

// SetAgreement changes the Specialist's method and agreement from the next session (art. 8). In
// the month after it has met the MiFID test, it cannot go back to the voluntary bid-offer one.
type SetAgreement struct {
	ISIN      trading.ISIN      `json:"isin"`
	Member    trading.Member    `json:"member"`
	Method    trading.Method    `json:"method"`
	Agreement trading.Agreement `json:"agreement"`
}

func (SetAgreement) command() {}

// List lists an instrument. An ISIN cannot be listed again until it has been freed.
type List struct {
	Instrument trading.Instrument `json:"instrument"`
}

func (List) command() {}

// Delist ends trading in an instrument at once. Its trades stand.
type Delist struct {
	ISIN trading.ISIN `json:"isin"`
}

func (Delist) command() {}

// KnockOut delists an instrument, and busts its trades from the start of the second in which the
// issuer says that it was knocked out (art. 21). If it is delisted already, it only busts. If
// some of those trades have settled, a [book.TooLate] event says so.
type KnockOut struct {
	ISIN trading.ISIN `json:"isin"`
	At   time.Time    `json:"at"`
}

func (KnockOut) command() {}

// Redeem is an early redemption on Date (art. 10 e). That becomes the maturity, from which art. 20
// gives the delisting day.
type Redeem struct {
	ISIN trading.ISIN  `json:"isin"`
	Date calendar.Date `json:"date"`
}

func (Redeem) command() {}

// Postpone moves a delisting from the fixing day to Date (art. 20).
type Postpone struct {
	ISIN trading.ISIN  `json:"isin"`
	Date calendar.Date `json:"date"`
}

func (Postpone) command() {}

// SetPrice sets the prices that are not zero, in this order (art. 17, 19).
type SetPrice struct {
	ISIN      trading.ISIN `json:"isin"`
	Reference price.Price  `json:"reference,omitzero"`
	Static    price.Price  `json:"static,omitzero"`
	Dynamic   price.Price  `json:"dynamic,omitzero"`
}

func (SetPrice) command() {}

// Notify applies a notice: see [book.Notice]. MaxSpread and MinQuantity (art. 8, Trading Guide §5)
// work like the notice's own fields.
type Notify struct {
	ISIN        trading.ISIN     `json:"isin"`
	Notice      book.Notice      `json:"notice,omitzero"`
	MaxSpread   price.Percent    `json:"maxSpread,omitzero"`
	MinQuantity trading.Quantity `json:"minQuantity,omitzero"`
}

func (Notify) command() {}

// Group is the instruments that match each of its fields that is set. For every instrument, set
// All alone: the zero group is refused, and so is a list of ISINs that is empty but not nil.
//
// [Stress], [Exempt] and [Halt] for a group with no ISINs also cover the instruments that are listed
// into it while they last. Each may name its Ground, in up to 64 printable bytes. An instrument stays
// under it until every ground has been lifted, and the declarations with no name share one ground.
type Group struct {
	ISINs      []trading.ISIN `json:"isins,omitzero"`
	Specialist trading.Member `json:"specialist,omitzero"`
	Class      trading.Class  `json:"class,omitzero"`
	All        bool           `json:"all,omitzero"`
}

// Only returns the group of just these instruments.
func Only(isins ...trading.ISIN) Group { return Group{ISINs: isins} }

// Stress declares or lifts stressed market conditions (art. 9).
type Stress struct {
	Group Group `json:"group"`
	On    bool  `json:"on"`
	// Ground may name the reason, so that each of several is lifted apart: see [Group].
	Ground string `json:"ground,omitzero"`
}

func (Stress) command() {}

// Exempt declares or lifts exceptional circumstances (art. 9).
type Exempt struct {
	Group Group `json:"group"`
	On    bool  `json:"on"`
	// Ground may name the reason, so that each of several is lifted apart: see [Group].
	Ground string `json:"ground,omitzero"`
}

func (Exempt) command() {}

// Halt suspends trading: see [book.Book.Halt]. It passes over delisted instruments.
type Halt struct {
	Group Group `json:"group"`
	// Ground may name the reason, so that each of several is lifted apart: see [Group].
	Ground string `json:"ground,omitzero"`
}

func (Halt) command() {}

// Resume ends a halt: see [book.Book.Resume]. It passes over delisted instruments.
type Resume struct {
	Group Group `json:"group"`
	// Ground may name the reason, so that each of several is lifted apart: see [Group].
	Ground string `json:"ground,omitzero"`
}

func (Resume) command() {}

// Mistrade busts or upholds trades (art. 22). [Market.Review] shows the working.
type Mistrade struct {
	ISIN    trading.ISIN     `json:"isin"`
	Request mistrade.Request `json:"request"`
}

func (Mistrade) command() {}

// Wait only fires the timers that are due. In a log, it marks the passing of time.
type Wait struct{}

func (Wait) command() {}
