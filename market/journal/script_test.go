package journal_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"iter"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

var (
	call  = trading.MustParseISIN("IT0005000002")
	bull  = trading.MustParseISIN("IT0005000010")
	put   = trading.MustParseISIN("IT0005000028")
	start = at(2, "10:00")

	listCall = market.List{Instrument: trading.Instrument{
		ISIN: call, Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC", RFE: true,
		Maturity: calendar.Maturity{Date: march(31), Fixing: march(20)},
	}}
)

func march(day int) calendar.Date { return calendar.NewDate(2026, time.March, day) }

func at(day int, clock string) time.Time { return march(day).At(calendar.MustParseTimeOfDay(clock)) }

func list(isin trading.ISIN, kind trading.Type) market.List {
	return market.List{Instrument: trading.Instrument{ISIN: isin, Type: kind, Reference: price.MustParse("2"), Specialist: "SPEC"}}
}

func quote(isin trading.ISIN, flagged bool) market.Quote {
	return market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
		Bid: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("1.99")},
		Ask: trading.QuoteSide{Quantity: 1000, Price: price.MustParse("2.01")}, RFE: flagged,
	}}
}

func buy(isin trading.ISIN, id trading.OrderID, limit string) market.Submit {
	return market.Submit{ISIN: isin, Order: book.Order{Member: "ALFA", ID: id, Side: trading.Buy, Quantity: 100, Price: price.MustParse(limit)}}
}

// step is a command at a time. With no command, the host only drains the events.
type step struct {
	at      time.Time
	command market.Command
}

// short makes one record a step.
var short = []step{
	{start, listCall},
	{start, quote(call, true)},
	{at(2, "10:00:01"), buy(call, 1, "2.01")},
	{at(2, "10:00:02"), nil}, // the RFE has timed out
	{at(2, "10:00:03"), quote(call, false)},
}

// long goes on for three days, through every type of command.
func long() []step {
	timed := buy(call, 4, "1.95")
	timed.Order.Validity, timed.Order.Until = book.GoodTill, at(2, "10:05")
	timed.Order.Origin = trading.Origin{Account: trading.Principal, Algorithm: true}
	missing, higher := buy(call, 9, "2.01"), quote(call, true).Quote
	missing.Order.Validity, higher.Ask.Price = book.IOC, price.MustParse("2.05")
	return append(slices.Clone(short), []step{
		{at(2, "10:01"), quote(call, true)},
		{at(2, "10:01"), buy(call, 2, "2.01")},
		{at(2, "10:01:00.6"), market.Validate{ISIN: call, Member: "SPEC", RFE: 2}},
		{at(2, "10:01:01"), missing},
		{at(2, "10:01:01.1"), market.ValidateWith{ISIN: call, Member: "SPEC", RFE: 3, Quote: higher}},
		{at(2, "10:02"), buy(call, 3, "1.95")},
		{at(2, "10:02"), market.Modify{ISIN: call, Change: book.Change{Member: "ALFA", ID: 3, Quantity: 200, Price: price.MustParse("1.96")}}},
		{at(2, "10:02"), market.Cancel{ISIN: call, Member: "ALFA", ID: 3}},
		{at(2, "10:03"), timed},
		{at(2, "10:06"), market.Mistrade{ISIN: call, Request: mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{1}}}},
		{at(2, "10:07"), market.Notify{ISIN: call, Notice: book.Notice{Limit2: limits.Of(price.MustParsePercent("5%"))}, MinQuantity: 500}},
		{at(2, "10:07"), market.SetPrice{ISIN: call, Dynamic: price.MustParse("1.5")}},
		{at(2, "10:07"), quote(call, false)},
		{at(2, "10:07"), buy(call, 5, "2.01")}, // breaches Limit 2
		{at(2, "10:08"), market.Stress{Group: market.Only(call), On: true}},
		{at(2, "10:09"), nil}, // the suspension has ended
		{at(2, "10:10"), market.Exempt{Group: market.Group{Specialist: "SPEC"}, On: true}},
		{at(2, "10:11"), buy(call, 6, "1.95")},
		{at(2, "10:11"), market.CancelAll{Member: "ALFA"}},
		{at(2, "10:12"), market.Unquote{ISIN: call, Member: "SPEC"}},
		{at(2, "10:13"), market.SetAgreement{ISIN: call, Member: "SPEC", Agreement: trading.MiFID}},
		{at(2, "10:13"), market.FilterSelfTrades{Member: "ALFA", On: true}},
		{at(3, "10:00"), list(bull, trading.Bull)},
		{at(3, "10:00"), list(put, trading.Put)},
		{at(3, "10:01"), market.Halt{Group: market.Group{All: true}}},
		{at(3, "10:02"), market.Resume{Group: market.Group{Class: trading.Leverage}}},
		{at(3, "10:03"), quote(bull, false)},
		{at(3, "10:03:00.5"), buy(bull, 1, "2.01")},
		{at(3, "10:04"), market.KnockOut{ISIN: bull, At: at(3, "10:03:00.9")}},
		{at(3, "10:05"), market.Delist{ISIN: put}},
		{at(3, "10:06"), market.Postpone{ISIN: call, Date: march(24)}},
		{at(3, "10:07"), market.Redeem{ISIN: call, Date: march(9)}},
		{at(5, "12:00"), market.Wait{}},
	}...)
}

type engine interface {
	Apply(market.Command) error
	Events() iter.Seq[book.Event]
}

func play(t testing.TB, e engine, clock *calendar.ManualClock, steps ...step) (events []book.Event) {
	t.Helper()
	for _, s := range steps {
		if clock.Set(s.at); s.command != nil {
			check(t, e.Apply(s.command))
		}
		events = slices.AppendSeq(events, e.Events())
	}
	return events
}

// outcome is what a market has told, and the state in which that leaves it.
type outcome struct {
	Events   []book.Event
	Snapshot []byte
}

// unrecorded plays steps with no journal, as the oracle.
func unrecorded(t testing.TB, steps []step) outcome {
	t.Helper()
	clock := calendar.NewManualClock(start)
	m := must(market.New(clock))
	return outcome{play(t, m, clock, steps...), must(m.Snapshot())}
}

// recorded returns the journal of steps, and its size at the start and after each.
func recorded(t testing.TB, steps []step) (data []byte, ends []int) {
	t.Helper()
	var w bytes.Buffer
	clock := calendar.NewManualClock(start)
	j := must(journal.New(&w, must(market.New(clock))))
	ends = []int{w.Len()}
	for _, s := range steps {
		play(t, j, clock, s)
		ends = append(ends, w.Len())
	}
	return w.Bytes(), ends
}

func replayed(data []byte) (got outcome, recovery journal.Recovery, err error) {
	m, recovery, err := journal.Replay(bytes.NewReader(data), calendar.NewManualClock(start), func(e book.Event) { got.Events = append(got.Events, e) })
	if err == nil {
		got.Snapshot, err = m.Snapshot()
	}
	return got, recovery, err
}

func withChecksum(b, of []byte) []byte {
	return binary.LittleEndian.AppendUint32(b, crc32.Checksum(of, crc32.MakeTable(crc32.Castagnoli)))
}

// framed writes version 1 of the format, apart from the package's own writer.
func framed(payloads ...[]byte) []byte {
	data, link := []byte("HCJL\x01"), make([]byte, 4)
	for _, p := range payloads {
		header := withChecksum(binary.LittleEndian.AppendUint64(nil, uint64(len(p))), p)
		link = withChecksum(nil, slices.Concat(header, link))
		data = slices.Concat(data, header, link, p)
	}
	return data
}

// payloads takes a sound journal apart.
func payloads(data []byte) (all [][]byte) {
	for data = data[5:]; len(data) > 0; {
		end := 16 + binary.LittleEndian.Uint64(data)
		all, data = append(all, data[16:end]), data[end:]
	}
	return all
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
