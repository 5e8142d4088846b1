package market

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// View is the part of a [Market] that answers questions.
type View interface {
	Now() time.Time
	NextDeadline() (time.Time, bool)
	LastSeq() uint64
	Rules() (Rules, error)
	ISINs() []trading.ISIN
	Book(isin trading.ISIN) (book.View, error)
	Picture() (Picture, error)
	PictureFor(member trading.Member) (MemberPicture, error)
	Obligations(isin trading.ISIN) (spread.Terms, error)
	Capacity(specialist trading.Member) (int, error)
	Report(isins ...trading.ISIN) (Report, error)
	Totals(month calendar.Date) ([]MemberMonth, error)
	Trades(isin trading.ISIN) ([]mistrade.Record, error)
	Review(c Mistrade) (mistrade.Decision, error)
	Instructions(segment trading.Segment, date calendar.Date) ([]Instruction, error)
	Snapshot() ([]byte, error)

	view() *Market // keeps other packages from implementing View, so that a release can add methods
}

func (m *Market) view() *Market { return m }
