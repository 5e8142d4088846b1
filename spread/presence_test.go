package spread_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/calendar"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

const minute = time.Minute

func at(clock string) time.Time {
	return calendar.NewDate(2026, 3, 2).At(calendar.MustParseTimeOfDay(clock))
}

// busyDay owes 505 minutes, less 2 suspended and 60 exempt. Each line says how long it holds.
func busyDay(terms spread.Terms) (m spread.Monitor) {
	m.StartDay(at("08:50"), terms)
	m.SetPhase(at("08:50"), calendar.PreTrading)
	m.SetPhase(at("09:05"), calendar.Continuous)                   // 5 absent
	m.SetQuote(at("09:10"), good)                                  // 50
	m.SetQuote(at("10:00"), flagged(good))                         // 120
	m.SetQuote(at("12:00"), quote(200, "1.5", 200, "2"))           // 7 too wide
	m.SetConditions(at("12:07"), trading.Conditions{Stress: true}) // 53
	m.SetConditions(at("13:00"), trading.Conditions{Exempt: true})
	m.SetQuote(at("13:30"), good)
	m.SetConditions(at("14:00"), trading.Conditions{}) // 60
	m.Trade(trading.Trade{Time: at("14:30"), Quantity: 150})
	m.Trade(trading.Trade{Time: at("15:00"), Quantity: 100, Buyer: trading.Party{Quote: true, Open: 100}}) // 11 too small
	m.Trade(trading.Trade{Time: at("15:11"), Quantity: 1, Buyer: trading.Party{Quote: true, Open: 99}})    // 13, and unlike
	m.SetPhase(at("15:24"), calendar.Suspended)
	m.SetPhase(at("15:26"), calendar.Continuous)
	m.SetQuote(at("15:26"), good)                                                                // 94
	m.Trade(trading.Trade{Time: at("17:00"), Quantity: 200, Seller: trading.Party{Quote: true}}) // 30 with no ask
	m.SetPhase(at("17:30"), calendar.Closed)
	return m
}

func TestADayUnderEachAgreement(t *testing.T) {
	lost := spread.Lost{Absent: 35 * minute, TooWide: 7 * minute, TooSmall: 24 * minute, UnlikeSizes: 13 * minute}
	lostToFlag := lost
	lostToFlag.Flagged = 120 * minute
	for terms, want := range map[spread.Terms]spread.Day{
		terms(trading.BidOffer, trading.Voluntary): {
			Times: spread.Presence{Owed: 443 * minute, Compliant: 377 * minute, Firm: 257 * minute, Lost: lost},
			Share: percent("85.10158013"), Required: percent("50"), Met: true,
		},
		terms(trading.BidOffer, trading.MiFID): {
			Times: spread.Presence{Owed: 443 * minute, Compliant: 257 * minute, Firm: 257 * minute, Lost: lostToFlag},
			Share: percent("58.01354401"), Required: percent("50"), Met: true,
		},
		terms(trading.BidOnly, trading.Voluntary): {
			Times: spread.Presence{Owed: 443 * minute, Compliant: 414 * minute, Lost: spread.Lost{Absent: 5 * minute, TooSmall: 24 * minute}},
			Share: percent("93.4537246"), Required: percent("70"), Met: true,
		},
	} {
		m := busyDay(terms)
		equal(t, fmt.Sprint(terms), m.Day(at("20:00"), 0), want)
	}
}

func TestANoticeCountsAtOnceAndTheCloseRemovesTheQuote(t *testing.T) {
	var m spread.Monitor
	usual := terms(trading.BidOffer, trading.Voluntary)
	strict := usual
	strict.MinQuantity = 201
	m.StartDay(at("17:00"), usual)
	m.SetQuote(at("17:00"), good)
	m.SetPhase(at("17:00"), calendar.Continuous)
	m.SetTerms(at("17:20"), strict)
	m.SetPhase(at("17:30"), calendar.Closed)
	equal(t, "first day", m.Meter.Presence, spread.Presence{Owed: 30 * minute, Compliant: 20 * minute, Firm: 20 * minute, Lost: spread.Lost{TooSmall: 10 * minute}})

	open := at("09:05").AddDate(0, 0, 1)
	m.StartDay(open, usual)
	m.SetPhase(open, calendar.Continuous)
	equal(t, "second day", m.Day(open.Add(minute), 9*minute), spread.Day{
		Times: spread.Presence{Owed: minute, Lost: spread.Lost{Absent: minute}}, Required: percent("50"), Slack: 4 * minute,
	})
}

func TestMeterWithBadTimes(t *testing.T) {
	var m spread.Meter
	m.Set(time.Time{}, spread.State{Owed: true})
	m.Set(at("10:00"), spread.State{Owed: true, Firm: true})
	m.Set(at("10:00").UTC(), m.State)
	equal(t, "an equal time changes nothing", m.Since.Location().String(), calendar.Rome().String())
	equal(t, "looking ahead", m.At(at("11:00")).Firm, time.Hour)
	m.Set(at("10:10"), m.State)
	m.Set(at("09:00"), spread.State{Owed: true, Faults: spread.Absent})
	equal(t, "a step back", m.At(at("10:15")), spread.Presence{Owed: 15 * minute, Compliant: 10 * minute, Firm: 10 * minute, Lost: spread.Lost{Absent: 5 * minute}})
	wild := m.At(at("10:15").AddDate(7000, 0, 0))
	equal(t, "a wild year", wild.Add(wild), spread.Presence{Owed: math.MaxInt64, Compliant: 20 * minute, Firm: 20 * minute, Lost: spread.Lost{Absent: math.MaxInt64}})
}

func TestJudge(t *testing.T) {
	for _, c := range []struct {
		compliant, owed, remaining time.Duration
		required, share            string
		met                        bool
		slack                      time.Duration
	}{
		{0, 0, 0, "50", "100", true, 0},
		{50, 100, 0, "50", "50", true, 0},
		{49, 100, 0, "50", "49", false, -1},
		{70, 100, 100, "70", "70", true, 30},
		{69, 100, 1, "70", "69", false, -1},
		{0, 0, 101, "50", "100", true, 50},
		{90, 100, 10, "50", "90", true, 10},
		{2, 3, -5, "66.66666667", "66.66666666", false, -1},
		{10, 100, math.MaxInt64, "100", "10", false, -90},
		{0, math.MaxInt64, 0, "200", "0", false, -math.MaxInt64},
		{-1, 100, 0, "50", "0", false, -50},
		{0, -1, 10, "50", "100", true, 5},
	} {
		presence := spread.Presence{Compliant: c.compliant, Owed: c.owed}
		equal(t, fmt.Sprint(c), presence.Judge(percent(c.required), c.remaining),
			spread.Day{Times: presence, Share: percent(c.share), Required: percent(c.required), Met: c.met, Slack: c.slack})
	}
}

func TestJudgeAgainstFractions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		required, least := drawShare(t, 100)
		owed, remaining := rapid.Int64Range(1, 1<<61).Draw(t, "owed"), rapid.Int64Range(0, 1<<61).Draw(t, "remaining")
		compliant := min(owed, rapid.SampledFrom([]int64{drawNear(t, owed, least), rapid.Int64Range(0, owed).Draw(t, "any")}).Draw(t, "compliant"))
		day := spread.Presence{Owed: time.Duration(owed), Compliant: time.Duration(compliant)}.Judge(required, time.Duration(remaining))

		share := new(big.Int).Mul(big.NewInt(compliant), big.NewInt(1e10))
		if day.Met != (big.NewRat(compliant, owed).Cmp(least) >= 0) || day.Share != percent(big.NewRat(share.Quo(share, big.NewInt(owed)).Int64(), 1e8).FloatString(8)) {
			t.Fatalf("got %+v", day)
		}
		metLosing := func(lost int64) bool { return big.NewRat(compliant+remaining-lost, owed+remaining).Cmp(least) >= 0 }
		if slack := int64(day.Slack); slack > remaining || !metLosing(slack) || slack < remaining && metLosing(slack+1) {
			t.Fatalf("slack %d", slack)
		}
	})
}

func TestMonthAddsUpDays(t *testing.T) {
	var m spread.Month
	for _, presence := range []spread.Presence{
		{Owed: 100, Compliant: 50, Firm: 50, Lost: spread.Lost{Absent: 1, TooWide: 2, TooSmall: 3, UnlikeSizes: 4, Flagged: 40}},
		{Owed: 100, Compliant: 100, Firm: 49},
		{Owed: 100, Compliant: 49, Lost: spread.Lost{Absent: 51}},
		{}, // exempt all day
	} {
		m.Add(presence.Judge(percent("50"), 0), spread.Rules{})
	}
	equal(t, "month", m, spread.Month{Days: 4, DaysMet: 3, FirmDays: 1, Presence: spread.Presence{
		Owed: 300, Compliant: 199, Firm: 99, Lost: spread.Lost{Absent: 52, TooWide: 2, TooSmall: 3, UnlikeSizes: 4, Flagged: 40},
	}})
	m.Add(spread.Day{Times: spread.Presence{Owed: 100, Compliant: 40, Firm: 40}}, ownRules(t))
	equal(t, "firm days with 40% enough", m.FirmDays, 2)
}

// Art. 3 and 8 a.
func TestMiFIDTest(t *testing.T) {
	for _, c := range []struct {
		firm, days int
		rules      spread.Rules
		want       trading.Agreement
	}{
		{firm: 11, days: 22, want: trading.MiFID},
		{firm: 10, days: 22},
		{firm: 11, days: 21, want: trading.MiFID},
		{firm: 10, days: 21},
		{firm: 0, days: 0},
		{firm: 1, days: -1, want: trading.MiFID},
		{firm: 5, days: 20, rules: ownRules(t), want: trading.MiFID},
		{firm: 4, days: 20, rules: ownRules(t)},
	} {
		m, name := spread.Month{Days: c.firm, FirmDays: c.firm}, fmt.Sprint(c.firm, " of ", c.days)
		equal(t, name, m.TriggersMiFID(c.days, c.rules), c.want == trading.MiFID)
		equal(t, name, m.NextAgreement(trading.Voluntary, c.days, c.rules), c.want)
		equal(t, name, m.NextAgreement(trading.MiFID, c.days, c.rules), trading.MiFID)
	}
}
