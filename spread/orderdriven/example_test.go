package orderdriven_test

import (
	"fmt"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread/maker"
	"github.com/hicert-go/hicert/spread/orderdriven"
)

// A Specialist with 8,000 shares may stop offering them while they are worth under 100,000 euro.
func Example() {
	share := orderdriven.Instrument{Class: orderdriven.EquityLike, MaxSpread: price.MustParsePercent("5%"), MinQuantity: 200}
	claim := orderdriven.Claim{Ground: maker.LowHolding, Pieces: 8000, PreviousClose: price.MustParse("12.40")}
	fmt.Println(share.Terms(claim))

	claim.PreviousClose = price.MustParse("12.50")
	_, err := share.Terms(claim)
	fmt.Println(err)
	// Output:
	// bid-only, spread 5%, quantity 200, presence 50%, compliance 50% <nil>
	// invalid Order Driven terms: Pieces at PreviousClose must be worth under 100000 for a low holding (art. 20)
}
