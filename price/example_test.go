package price_test

import (
	"errors"
	"fmt"

	"github.com/hicert-go/hicert/price"
)

func ExampleParse() {
	p, _ := price.Parse("2.5")
	fmt.Println(p, p == price.MustParse("2.500"))

	_, err := price.Parse("0.123456789")
	fmt.Println(err, errors.Is(err, price.ErrPrecision))
	// Output:
	// 2.50 true
	// price "0.123456789" has more than 8 decimals true
}

// A ratio that prints as the limit may still be beyond it.
func ExamplePercent_CompareRatio() {
	shown := price.Ratio(1, 3)
	fmt.Println(shown, shown.CompareRatio(1, 3))
	// Output: 33.33333333% -1
}

func ExampleAround() {
	band := price.Around(price.MustParse("2"), price.MustParsePercent("50%"), price.MustParsePercent("100%"))
	fmt.Println(band, band.Contains(price.MustParse("4")), band.Clamp(price.MustParse("0.5")))

	band.High = price.Max()
	fmt.Println(band)
	// Output:
	// 1.00 to 4.00 true 1.00
	// 1.00 and above
}

// The average price of two fills, weighted by their quantities.
func ExampleMean() {
	var mean price.Mean
	mean.Add(price.MustParse("2.01"), 400)
	mean.Add(price.MustParse("2.02"), 200)
	fmt.Println(mean.Round(4))
	// Output: 2.0133 true
}
