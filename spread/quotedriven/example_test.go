package quotedriven_test

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/spread/quotedriven"
)

// An Italian government bond with twelve years to run, under each reading of the text.
func Example() {
	day := calendar.MustParseDate("2022-04-11")
	btp := quotedriven.Bond{Issuer: quotedriven.Italy, Currency: "EUR", Maturity: calendar.MustParseDate("2034-04-11")}

	var rules quotedriven.Rules
	fmt.Println(rules.Terms(btp, day, quotedriven.Claim{}))

	older := quotedriven.Rules{Spreads: quotedriven.FiveRows(), Monthly: true}
	fmt.Println(older.Terms(btp, day, quotedriven.Claim{}))

	btp.Currency = "USD"
	_, err := rules.Terms(btp, day, quotedriven.Claim{})
	fmt.Println(err)
	// Output:
	// bid-offer, spread 3.5%, quantity 150000, presence 50%, compliance 50% <nil>
	// bid-offer, spread 3%, quantity 150000, presence 50%, compliance 50%, monthly 80% <nil>
	// invalid Quote Driven terms: MinQuantity must be given: the table has none for italy in USD
}
