package market_test

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// busy returns a market in the middle of an RFE and of a suspension, with an event not drained.
func busy(t testing.TB) venue {
	v := open(t, market.Rules{}, certificate(x), certificate(y), certificate(z))
	timed, fok := submit(x, "A", 2, sell, "4@102"), submit(x, "B", 1, buy, "12@102")
	timed.Order.Validity, timed.Order.Until, fok.Order.Validity = book.GoodTill, at("12:00"), book.FOK
	v.given(quote(x, "10@99", "10@101"), submit(x, "A", 1, buy, "3@101"), timed, flagged(x, "10@99", "10@103"),
		quote(y, "10@99", "10@110"), submit(y, "A", 1, buy, "1@110"), market.Delist{ISIN: z},
		market.Notify{ISIN: x, Notice: book.Notice{Limit1: limits.Off(), Ticks: []ticks.Row{{Tick: p("1")}}}, MinQuantity: 5},
		market.FilterSelfTrades{Member: "B", On: true}, market.Stress{Group: market.Only(y), On: true})
	v.skipTo("10:01")
	v.given(submit(x, "A", 3, buy, "1@101"), flagged(x, "10@99", "10@101"))
	if err := v.Apply(fok); err != nil {
		t.Fatal(err)
	}
	return v
}

// Later releases must open this file, and go on from it in the same way.
func TestVersion1Opens(t *testing.T) {
	v := venue{t: t, clock: calendar.NewManualClock(at("10:01:00.600"))}
	v.Market = must(market.Restore(must(os.ReadFile("testdata/v1.snapshot")), v.clock))
	v.gives(market.ValidateWith{ISIN: x, Member: "SPEC", RFE: 1, Quote: quote(x, "10@99", "9@102").Quote},
		"x accepted B/1 buy 12@102.00 fok", "x quoted 10@99.00 9@102.00 rfe", "x rfe 1 closed validated",
		"x trade 2 4@102.00 buy=B/1 sell=A/2", "x trade 3 8@102.00 buy=B/1 sell=quote")
	v.clock.Set(at("10:01:30"))
	v.gives(market.Wait{}, "y phase continuous")
	v.refuses(submit(x, "A", 4, sell, "1@200.50"), trading.ErrTick)
	v.refuses(quote(z, "10@99", "10@101"), trading.ErrPhase)
	v.gives(market.CancelAll{Member: "A"}, "x cancelled A/3 1 kill-switch")
	same(t, trading.Quantity(5), must(v.Obligations(x)).MinQuantity)
	same(t, true, v.report(y).Conditions.Stress)
	same(t, "trade 1 3@101.00 buy=A/1 sell=quote", must(v.Trades(x))[0].Trade.String())
	same(t, "orders=3 volume=8 trades=2 traded=7", v.report(x).OTR[0].Verdict.Counts.String())
}

func TestRestoreRefusesAllDamage(t *testing.T) {
	v := busy(t)
	snapshot := must(v.Snapshot())
	for i := range snapshot {
		flipped := slices.Clone(snapshot)
		flipped[i] ^= 1 << (i % 8)
		for _, data := range [][]byte{snapshot[:i], flipped} {
			want := market.ErrDamaged
			if i == 4 && len(data) > 4 {
				want = market.ErrVersion
			}
			if _, err := market.Restore(data, v.clock); !errors.Is(err, want) {
				t.Fatalf("at byte %d of %d: got %v", i, len(data), err)
			}
		}
	}
}

func TestRestoreRefusesOtherRules(t *testing.T) {
	v := busy(t)
	for name, rules := range map[string]market.Rules{
		"ticks":    {Book: book.Rules{Ticks: must(ticks.NewTable([]ticks.Row{{Tick: p("1")}}))}},
		"calendar": {Book: book.Rules{Calendar: calendar.Milan().WithClosures(date("2030-01-02"))}},
		"timing":   {Book: book.Rules{Timing: book.Timing{RFEWindow: time.Second}}},
		"mistrade": {Mistrade: mistrade.Rules{MaxTrades: 6}},
		"throttle": {Throttle: true},
	} {
		if _, err := market.Restore(must(v.Snapshot()), v.clock, market.WithRules(rules)); !errors.Is(err, market.ErrRules) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	v.restart(market.Rules{}.WithDefaults())
}

func seal(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clip(body), crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
}

// reseal gives a market's body, and the books in it, right checksums.
func reseal(body []byte) []byte {
	body = slices.Clone(body)
	for i := 2; i+4 < len(body); i++ {
		if string(body[i:i+4]) != "HCBK" {
			continue
		}
		length := int(body[i-1])
		if body[i-2] >= 0x80 {
			length = length<<7 | int(body[i-2]&0x7f)
		}
		if length > 8 && i+length <= len(body) {
			copy(body[i:], seal(body[i:i+length-4]))
		}
	}
	return seal(body)
}

// consistent restores what it can, and wants that to behave as a market.
func consistent(t *testing.T, body []byte) (restored bool) {
	clock := new(calendar.ManualClock)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	m, err := market.Restore(reseal(body), clock)
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<20+200*uint64(len(body)) {
		t.Fatalf("%d bytes of input took %d bytes", len(body), after.TotalAlloc-before.TotalAlloc)
	}
	if err != nil {
		return false
	}
	clock.Set(m.Now())
	snapshot := must(m.Snapshot())
	same(t, snapshot, must(must(market.Restore(snapshot, clock)).Snapshot()))
	subscriber := market.NewSubscriber(must(m.Picture()))
	for range m.Events() {
	}
	for _, isin := range m.ISINs() {
		view := must(m.Book(isin))
		request, _ := view.RFE()
		for _, c := range []market.Command{
			market.Validate{ISIN: isin, Member: view.Instrument().Specialist, RFE: request.Number},
			submit(isin, "A", 99, buy, "20@104"), quote(isin, "10@100", "10@101"), submit(isin, "A", 98, sell, "20@96"),
			market.Mistrade{ISIN: isin, Request: mistrade.Request{Procedure: mistrade.ByVenue, Trades: []trading.TradeNumber{1}}},
		} {
			_ = m.Apply(c) // refused or not, what follows must hold
		}
	}
	for _, wait := range []time.Duration{0, time.Second, time.Hour, 72 * time.Hour} {
		if clock.Advance(wait); calendar.Check(clock.Now().AddDate(0, 0, 7)) != nil {
			break
		}
		for e := range m.Events() {
			if err := subscriber.Receive(e); err != nil || e.Kind == book.Traded && e.Trade.Quantity <= 0 {
				t.Fatal(e, err)
			}
		}
		for _, want := range must(m.Picture()).Displays {
			got, _ := subscriber.Display(want.ISIN)
			same(t, want, got)
		}
		must(json.Marshal(must(m.Report())))
		must(market.Restore(must(m.Snapshot()), clock))
	}
	return true
}

func body(snapshot []byte) []byte { return snapshot[:len(snapshot)-4] }

func TestSnapshotThatDecodesIsConsistent(t *testing.T) {
	original, restored := body(must(busy(t).Snapshot())), 0
	for i := len(market.Rules{}.String()); i < len(original); i++ {
		changed := slices.Clone(original)
		if changed[i] ^= 1 << (i % 3); consistent(t, changed) {
			restored++
		}
	}
	if restored < 100 {
		t.Errorf("only %d changed snapshots got past the checksums", restored)
	}
}

func FuzzRestore(f *testing.F) {
	v, rules := busy(f), len(market.Rules{}.String())
	// The rules' text is fixed, so that the fuzzer works on the state.
	head := body(must(v.Snapshot()))[:7+rules]
	for _, when := range []string{"10:01", "10:02", "18:00", "2026-03-03 09:00"} {
		v.skipTo(when)
		f.Add(body(must(v.Snapshot()))[len(head):])
	}
	f.Add(body(must(busy(f).Snapshot()))[len(head):])
	f.Fuzz(func(t *testing.T, state []byte) { consistent(t, slices.Concat(head, state)) })
}

func TestRecordsRoundTrip(t *testing.T) {
	odd := at("12:00").In(time.FixedZone("", 2996))
	timed := submit(x, "A", 1, buy, "1@100")
	timed.Order.Validity, timed.Order.Until = book.GoodTill, odd
	for _, c := range []market.Command{
		timed, market.KnockOut{ISIN: x, At: odd}, market.Wait{}, flagged(x, "1@1", "1@2"), market.List{Instrument: certificate(x)},
		market.Notify{ISIN: x, Notice: book.Notice{Limit2: limits.Off(), Timing: book.Timing{Refreshes: []calendar.TimeOfDay{}}}},
	} {
		var back market.Record
		if err := json.Unmarshal(must(json.Marshal(market.Record{Time: odd, Command: c})), &back); err != nil {
			t.Fatal(err)
		}
		same(t, market.Record{Time: odd, Command: c}, back)
	}
	for _, text := range []string{`{"type":"dance","command":{}}`, `{"type":"wait","command":{"for":1}}`, `{"type":"wait"}`, `[]`} {
		if json.Unmarshal([]byte(text), new(market.Record)) == nil {
			t.Errorf("%s is taken", text)
		}
	}
	if _, err := json.Marshal(market.Record{}); !errors.Is(err, trading.ErrInvalid) {
		t.Errorf("a zero record: got %v", err)
	}
}
