package price_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/price"
)

func TestFormat(t *testing.T) {
	for _, c := range [][3]string{
		{"%.4f", "2.01", "2.0100"}, {"%8.2f", "2.675", "    2.68"}, {"%.2f", "2.665", "2.66"}, {"%.2f", "0.006", "0.01"},
		{"%f", "2", "2.000000"}, {"%f", "0.00000001", "0.00000001"}, {"%.10f", "92233720368.54775807", "92233720368.5477580700"},
		{"%v", "2", "2.00"}, {"%+v", "2", "2.00"}, {"%6s", "2", "  2.00"}, {"%-6v", "2", "2.00  "}, {"%q", "2", `"2.00"`},
		{"%#v", "2", "price.Price{units:200000000}"}, {"%d", "2", "{200000000}"}, {"%g", "2.5", "2.5"}, {"%.1e", "250", "2.5e+02"},
	} {
		if got := fmt.Sprintf(c[0], price.MustParse(c[1])); got != c[2] {
			t.Errorf("%s of %s = %q, want %q", c[0], c[1], got, c[2])
		}
	}
	if got := fmt.Sprintf("%v %.2[1]f%% %#[1]v", price.MustParsePercent("7.5")); got != "7.5% 7.50% price.Percent{units:0x2cb41780}" {
		t.Errorf("got %s", got)
	}
}

// Floats hold 256ths exactly, so fmt is an independent judge of both the rounding and the flags.
func TestFormatAgreesWithFloats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.Int64Range(-1<<30, 1<<30).Draw(t, "256ths")
		format := rapid.StringMatching(`%[-+ 0]{0,3}(1[0-9]|[1-9])?\.1?[0-9]f`).Draw(t, "format")
		if got, want := fmt.Sprintf(format, price.FromUnits(n*390625)), fmt.Sprintf(format, float64(n)/256); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestFromFloat(t *testing.T) {
	for _, c := range []struct {
		f        float64
		decimals int
		want     string
		err      error
	}{
		{2.675, 2, "2.68", nil}, {2.665, 2, "2.66", nil}, {-2.675, 2, "-2.68", nil}, {0.30000000000000004, 8, "0.3", nil},
		{0.5, 0, "0", nil}, {0.51, 0, "1", nil}, {0.096, 1, "0.1", nil}, {9.996, 2, "10", nil}, {-5e-324, 8, "0", nil},
		{9e10, 8, "90000000000", nil}, {9.3e10, 0, "0", price.ErrRange}, {math.Inf(-1), 2, "0", price.ErrRange},
		{math.NaN(), 2, "0", price.ErrSyntax},
	} {
		if got, err := price.FromFloat(c.f, c.decimals); got != price.MustParse(c.want) || !errors.Is(err, c.err) {
			t.Errorf("FromFloat(%v, %d) = %v, %v; want %s, %v", c.f, c.decimals, got, err, c.want, c.err)
		}
	}
	for _, decimals := range []int{-1, 9} {
		if _, err := price.FromFloat(1, decimals); err == nil {
			t.Errorf("it rounded to %d decimals", decimals)
		}
	}
}

func TestFloatsAndSumsAgreeWithBigNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.Int64().Draw(t, "a"), rapid.Int64().Draw(t, "b")
		p, q := price.FromUnits(a), price.FromUnits(b)
		if want, _ := big.NewRat(a, 1e8).Float64(); p.Float64() != want {
			t.Fatalf("Float64 = %v, want %v", p.Float64(), want)
		}
		short := price.FromUnits(a % 1e15)
		if got, err := price.FromFloat(short.Float64(), 8); err != nil || got != short {
			t.Fatalf("%v came back as %v, %v", short, got, err)
		}
		check := func(op func(price.Price) (price.Price, error), want *big.Int) {
			got, err := op(q)
			if errors.Is(err, price.ErrRange) == want.IsInt64() || err == nil && got.Units() != want.Int64() {
				t.Fatalf("got %v, %v; want %v units", got, err, want)
			}
		}
		check(p.Add, new(big.Int).Add(big.NewInt(a), big.NewInt(b)))
		check(p.Sub, new(big.Int).Sub(big.NewInt(a), big.NewInt(b)))
	})
}

func TestSQL(t *testing.T) {
	for _, c := range []struct {
		src  any
		want string // empty if it is refused, which leaves the 9.25 that was there
	}{
		{"2.01", "2.01"}, {[]byte("2.010000000000"), "2.01"}, {int64(2), "2"}, {2.01, "2.01"}, {float32(2.01), "2.01"},
		{5e-7, "0.0000005"}, {12345678901.25, "12345678901.25"}, {"92233720368.54775807", "92233720368.54775807"},
		{nil, ""}, {0.30000000000000004, ""}, {12345678901.12345678, ""}, {math.NaN(), ""}, {int64(1e11), ""}, {true, ""}, {"", ""},
	} {
		p, percent, want := price.MustParse("9.25"), price.MustParsePercent("9.25"), c.want
		if want == "" {
			want = "9.25"
		}
		if err := p.Scan(c.src); (err != nil) != (c.want == "") || p != price.MustParse(want) {
			t.Errorf("price from %#v = %v, %v", c.src, p, err)
		}
		if err := percent.Scan(c.src); (err != nil) != (c.want == "") || percent != price.MustParsePercent(want) {
			t.Errorf("percentage from %#v = %v, %v", c.src, percent, err)
		}
	}
	p, _ := price.MustParse("2").Value()
	percent, _ := price.MustParsePercent("50%").Value()
	if p != "2.00" || percent != "50" {
		t.Errorf("stored as %#v and %#v", p, percent)
	}
}

// The quick way and the exact one must part only where the printed float says so.
func TestFromFloatRoundsWhatGoPrints(t *testing.T) {
	for n := range 20_000 {
		text := fmt.Sprintf("%d.%03d", n/1000*97, n%1000)
		cents := (n/1000*97000 + n%1000) / 10
		if last := n % 10; last > 5 || last == 5 && cents%2 == 1 {
			cents++
		}
		if got, err := price.FromFloat(price.MustParse(text).Float64(), 2); err != nil || got.Units() != int64(cents)*1_000_000 {
			t.Fatalf("%s gives %s, %v", text, got, err)
		}
	}
}
