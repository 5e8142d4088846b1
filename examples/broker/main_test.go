package main

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

var small = config{Seed: 7, Instruments: 4, Days: 2, Reply: 150 * time.Millisecond}

func TestRFESavesTheSpecialistAndCostsClientsTime(t *testing.T) {
	with, without, err := simulate(small, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	if with.world.on[0].level != without.world.on[0].level {
		t.Error("the two runs saw other moves")
	}
	w, n := with.tally, without.tally
	if n.rfes.Opened != 0 || w.rfes.Timeout == 0 || w.rfes.Timeout > w.rfes.Validated/10 {
		t.Errorf("with RFE: %v; without: %v", w.rfes, n.rfes)
	}
	if n.staleLoss <= 0 || w.staleLoss >= n.staleLoss/10 {
		t.Errorf("the Specialist loses %f with RFE, and %f without", w.staleLoss, n.staleLoss)
	}
	if wait := percentile(w.waits, 50); wait < 120 || wait > 180 || percentile(n.waits, 50) != 0 {
		t.Errorf("clients wait %f ms for a median reply of 150", wait)
	}
	if with.charts[1].delisted.IsZero() || len(with.charts[0].suspensions) == 0 {
		t.Error("the bad news made no knock-out, or no suspension")
	}
}

func TestTally(t *testing.T) {
	isin, ten, tally := trading.MustParseISIN("IT00HICERT04"), firstDay.At(0).Add(10*time.Hour), newTally()
	quoted := func(bid, ask string) book.Event {
		return book.Event{Kind: book.Quoted, Quote: trading.Quote{
			Bid: trading.QuoteSide{Quantity: 1, Price: price.MustParse(bid)}, Ask: trading.QuoteSide{Quantity: 1, Price: price.MustParse(ask)},
		}}
	}
	bought := func(n trading.TradeNumber, buyer trading.Member, at string) trading.Trade {
		return trading.Trade{
			Number: n, Time: ten.Add(rfe.Window), Quantity: 100, Price: price.MustParse(at),
			Buyer: trading.Party{Member: buyer, Order: 1}, Seller: trading.Party{Member: specialistName, Quote: true},
		}
	}
	for _, e := range []book.Event{
		{Kind: book.Listed}, quoted("9", "10"),
		{Kind: book.Accepted, Time: ten, Member: brokerName, Order: book.Order{ID: 1, Side: trading.Buy}, Open: 100},
		{Kind: book.Traded, Trade: bought(1, brokerName, "10.02")}, // 0.02 above the ask that it met
		{Kind: book.Traded, Trade: bought(2, fastName, "10")},      // 1.50 below the next middle
		{Kind: book.Traded, Trade: bought(3, fastName, "10")},
		quoted("11", "12"), quoted("20", "21"),
		{Kind: book.Busted, Trade: bought(3, fastName, "10")},
	} {
		e.ISIN = isin
		tally.see(e)
	}
	tally.closeDay(market.Report{Instruments: []market.InstrumentReport{{ISIN: isin, Date: firstDay}}}, firstDay)
	if math.Abs(tally.slippage-2) > 1e-6 || tally.staleLoss != 150 || tally.pickOffs != 1 || percentile(tally.waits, 50) != 600 {
		t.Errorf("%+v", tally)
	}
}

func TestASeedGivesOneTableAndOnePage(t *testing.T) {
	var results [2]string
	for i := range results {
		var out strings.Builder
		c, file := small, filepath.Join(t.TempDir(), "day.html")
		c.Days = 1
		if err := run(c, file, &out, io.Discard); err != nil {
			t.Fatal(err)
		}
		page, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		results[i] = out.String() + string(page)
	}
	if results[0] != results[1] {
		t.Error("two runs differ")
	}
	for text, want := range map[string]bool{"Fill rate": true, "knocked out": true, "suspended at 15:": true, "600 ms": true, "NaN": false, "ZgotmplZ": false, "http": false} {
		if strings.Contains(results[0], text) != want {
			t.Errorf("has %q: want %t", text, want)
		}
	}
}

func TestBadFlags(t *testing.T) {
	err := run(config{}, "", io.Discard, io.Discard)
	for _, flag := range []string{"-instruments", "-days", "-reply"} {
		if err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%s: got %v", flag, err)
		}
	}
}

func TestTheShortestReplyIsNotTheRobotsDefault(t *testing.T) {
	with, _, err := simulate(config{Instruments: 3, Days: 1, Reply: time.Nanosecond}, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	if r := with.tally.rfes; r.Validated == 0 || r.SlowestReply > time.Microsecond {
		t.Errorf("with a median reply of 1ns: %v", r)
	}
}
