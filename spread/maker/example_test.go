package maker_test

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread/maker"
	"github.com/hicert-go/hicert/trading"
)

// A maker is hit at noon and never refills its bid: it stays present, but complies for only five
// minutes more.
func Example() {
	at := func(hour, minute int) time.Time { return time.Date(2022, 4, 11, hour, minute, 0, 0, calendar.Rome()) }
	m := maker.Monitor{Terms: maker.Terms{MaxSpread: price.MustParsePercent("2%"), MinQuantity: 50_000}}
	fmt.Println(m.Terms)

	m.SetPhase(at(9, 0), calendar.Continuous)
	m.SetQuote(at(9, 0), trading.Quote{
		Bid: trading.QuoteSide{Quantity: 50_000, Price: price.MustParse("99")},
		Ask: trading.QuoteSide{Quantity: 50_000, Price: price.MustParse("101")},
	})
	m.Trade(trading.Trade{Time: at(12, 0), Buyer: trading.Party{Quote: true, Open: 20_000}})
	fmt.Println("12:04", m.State(at(12, 4)).Faults)
	fmt.Println("12:05", m.State(at(12, 5)).Faults)
	fmt.Println("at 13:00 it can lose", m.Day(at(13, 0), 4*time.Hour).Compliance.Slack)

	m.SetPhase(at(17, 0), calendar.Closed)
	fmt.Println(m.Day(at(17, 0), 0))
	// Output:
	// bid-offer, spread 2%, quantity 50000, presence 50%, compliance 50%
	// 12:04 compliant
	// 12:05 too-small
	// at 13:00 it can lose 3h5m0s
	// present 100%, compliant 38.54%: not met
}
