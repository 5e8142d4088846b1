package journal

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/host"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// readOnly keeps a type assertion from reaching commands that would go unrecorded.
type readOnly struct{ market.View }

func (j *Journal) use(m *market.Market) {
	j.View, j.market, j.controls = readOnly{m}, m, host.Of(m)
	j.history = j.controls.History(nil)
}

// asked lets a zero Journal answer as a zero market does, with an error and not a panic.
func (j *Journal) asked() *market.Market {
	if j.market == nil {
		return new(market.Market)
	}
	return j.market
}

// Now is [market.Market.Now].
func (j *Journal) Now() time.Time { return j.asked().Now() }

// LastSeq is [market.Market.LastSeq].
func (j *Journal) LastSeq() uint64 { return j.asked().LastSeq() }

// NextDeadline is [market.Market.NextDeadline].
func (j *Journal) NextDeadline() (time.Time, bool) { return j.asked().NextDeadline() }

// Rules is [market.Market.Rules].
func (j *Journal) Rules() (market.Rules, error) { return j.asked().Rules() }

// ISINs is [market.Market.ISINs].
func (j *Journal) ISINs() []trading.ISIN { return j.asked().ISINs() }

// Book is [market.Market.Book].
func (j *Journal) Book(isin trading.ISIN) (book.View, error) { return j.asked().Book(isin) }

// Picture is [market.Market.Picture].
func (j *Journal) Picture() (market.Picture, error) { return j.asked().Picture() }

// PictureFor is [market.Market.PictureFor].
func (j *Journal) PictureFor(member trading.Member) (market.MemberPicture, error) {
	return j.asked().PictureFor(member)
}

// Obligations is [market.Market.Obligations].
func (j *Journal) Obligations(isin trading.ISIN) (spread.Terms, error) {
	return j.asked().Obligations(isin)
}

// Capacity is [market.Market.Capacity].
func (j *Journal) Capacity(specialist trading.Member) (int, error) {
	return j.asked().Capacity(specialist)
}

// Report is [market.Market.Report].
func (j *Journal) Report(isins ...trading.ISIN) (market.Report, error) {
	return j.asked().Report(isins...)
}

// Totals is [market.Market.Totals].
func (j *Journal) Totals(date calendar.Date) ([]market.MemberMonth, error) {
	return j.asked().Totals(date)
}

// Trades is [market.Market.Trades].
func (j *Journal) Trades(isin trading.ISIN) ([]mistrade.Record, error) { return j.asked().Trades(isin) }

// Review is [market.Market.Review].
func (j *Journal) Review(c market.Mistrade) (mistrade.Decision, error) { return j.asked().Review(c) }

// Instructions is [market.Market.Instructions].
func (j *Journal) Instructions(segment trading.Segment, date calendar.Date) ([]market.Instruction, error) {
	return j.asked().Instructions(segment, date)
}

// Snapshot is [market.Market.Snapshot].
func (j *Journal) Snapshot() ([]byte, error) { return j.asked().Snapshot() }
