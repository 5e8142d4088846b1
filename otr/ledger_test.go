package otr_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/trading"
)

func trade(buyer, seller trading.Member, quantity trading.Quantity) trading.Trade {
	return trading.Trade{
		ISIN: warrant, Number: 1, Time: ten, Quantity: quantity,
		Buyer: trading.Party{Member: buyer}, Seller: trading.Party{Member: seller},
	}
}

func lines(l *otr.Ledger) (all []string) {
	for key, c := range l.All() {
		all = append(all, fmt.Sprint(key, " ", c))
	}
	return all
}

func TestLedgerKeepsDaysInstrumentsAndMembersApart(t *testing.T) {
	var l otr.Ledger
	enter := func(at time.Time, isin trading.ISIN, member trading.Member) {
		c, err := l.At(at, isin, member)
		must(t, err)
		c.Enter(10)
	}
	midnightInRome := time.Date(2026, 3, 2, 23, 0, 0, 0, time.UTC)
	enter(midnightInRome, warrant, "ALFA")
	enter(ten, warrant, "BETA")
	enter(midnightInRome.Add(-1), warrant, "ALFA")
	enter(ten, warrant, "ALFA")
	enter(ten, trading.MustParseISIN("DE000BAY0017"), "ZETA")
	_, err := l.At(ten, warrant, "IDLE")
	must(t, err)
	want := []string{
		"2026-03-02 DE000BAY0017 ZETA orders=1 volume=10 trades=0 traded=0",
		"2026-03-02 IT00HICERT04 ALFA orders=2 volume=20 trades=0 traded=0",
		"2026-03-02 IT00HICERT04 BETA orders=1 volume=10 trades=0 traded=0",
		"2026-03-03 IT00HICERT04 ALFA orders=1 volume=10 trades=0 traded=0",
	}
	same(t, lines(&l), want)
	for key := range l.All() {
		roundTrip(t, key, `{"day":"2026-03-02","isin":"DE000BAY0017","member":"ZETA"}`)
		break
	}

	l.Forget(monday)
	same(t, lines(&l), want)
	var members []trading.Member
	for key := range l.All() {
		l.Forget(monday.AddDays(1))
		members = append(members, key.Member)
	}
	same(t, members, []trading.Member{"ZETA", "ALFA"})
	same(t, lines(&l), want[3:])
}

func TestLedgerTradesAndBusts(t *testing.T) {
	var l otr.Ledger
	trades := []trading.Trade{trade("ALFA", "BETA", 1), trade("ALFA", "ALFA", 10), trade("", "BETA", 100), trade("BETA", "", 1000)}
	for _, each := range trades {
		must(t, l.Trade(each))
	}
	want := []string{
		"2026-03-02 IT00HICERT04 ALFA orders=0 volume=0 trades=2 traded=11",
		"2026-03-02 IT00HICERT04 BETA orders=0 volume=0 trades=3 traded=1101",
	}
	same(t, lines(&l), want)

	refused(t, l.Bust(trade("BETA", "ALFA", 12)), trading.ErrUnknown, "trade 1 was not counted for 2026-03-02 IT00HICERT04 ALFA")
	refused(t, l.Bust(trade("ALFA", "ZETA", 1)), trading.ErrUnknown, "trade 1 was not counted for 2026-03-02 IT00HICERT04 ZETA")
	same(t, lines(&l), want)
	for _, each := range trades {
		must(t, l.Bust(each))
	}
	same(t, lines(&l), nil)
}

func TestLedgerRefusesBadFacts(t *testing.T) {
	var l otr.Ledger
	const noMember = `member "" must be 1 to 64 bytes of printable UTF-8`
	_, err := l.At(time.Time{}, trading.ISIN{}, "")
	refused(t, err, trading.ErrInvalid, "invalid fact: time 0001-01-01T00:00:00Z is outside the years 1981 to 2199; ISIN is missing; "+noMember)
	for _, count := range []func(trading.Trade) error{l.Trade, l.Bust} {
		refused(t, count(trade("ALFA", "BETA", 0)), trading.ErrInvalid, "invalid fact: Quantity must be above zero")
		refused(t, count(trade("", "", 1)), trading.ErrInvalid, "invalid fact: "+noMember)
		refused(t, count(trade("ALFA", "\n", 1)), trading.ErrInvalid, `invalid fact: member "\n" must be 1 to 64 bytes of printable UTF-8`)
	}
	l.Forget(monday)
	same(t, lines(&l), nil)
}
