package price_test

import (
	"errors"
	"math"
	"math/big"
	"regexp"
	"strings"
	"testing"

	"github.com/cockroachdb/apd/v3"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/price"
)

// units favours the places where integer arithmetic goes wrong.
var units = rapid.OneOf(rapid.Int64(), rapid.Int64Range(-3, 3), rapid.Int64Range(0, 1e12),
	rapid.Int64Range(math.MaxInt64-3, math.MaxInt64), rapid.Int64Range(math.MinInt64, math.MinInt64+3))

var prices = rapid.Map(units, price.FromUnits)

func exact(p price.Price) *big.Rat { return big.NewRat(p.Units(), 1e8) }

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"2": "2.00", "0": "0.00", "-0": "0.00", "0.0055": "0.0055", "-1.5": "-1.50", "009.100": "9.10",
		"0.00000001": "0.00000001", "1.000000000000": "1.00",
		"92233720368.54775807": "92233720368.54775807", "-92233720368.54775808": "-92233720368.54775808",
	} {
		if got, err := price.Parse(text); err != nil || got.String() != want {
			t.Errorf("Parse(%q) = %v, %v; want %s", text, got, err, want)
		}
	}
	for want, texts := range map[error][]string{
		price.ErrSyntax:    {"", "-", ".5", "5.", "+1", "--1", " 1", "1,5", "1e3", "1.2.3", "/", ":", "٣", "NaN"},
		price.ErrPrecision: {"0.000000001", "1.123456789"},
		price.ErrRange:     {"92233720368.54775808", "-92233720368.54775809", "184467440737.09551617", strings.Repeat("9", 1000)},
	} {
		for _, text := range texts {
			if got, err := price.Parse(text); !errors.Is(err, want) || !got.IsZero() || len(err.Error()) > 120 {
				t.Errorf("Parse(%q) = %v, %v; want a short %q", text, got, err, want)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"2", "-0.0055", "1.", "1e3", "0.000000001", "92233720368.54775807", "92233720368.54775808"} {
		f.Add(seed)
	}
	plain := regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?$`)
	f.Fuzz(func(t *testing.T, text string) {
		var want price.Price
		wantErr := price.ErrSyntax
		if plain.MatchString(text) {
			r, _ := new(big.Rat).SetString(text)
			switch r.Mul(r, big.NewRat(1e8, 1)); {
			case !r.IsInt():
				wantErr = price.ErrPrecision
			case !r.Num().IsInt64():
				wantErr = price.ErrRange
			default:
				want, wantErr = price.FromUnits(r.Num().Int64()), nil
			}
		}
		if got, err := price.Parse(text); got != want || !errors.Is(err, wantErr) {
			t.Errorf("Parse(%q) = %v, %v; want %v, %v", text, got, err, want, wantErr)
		}
	})
}

func TestPrintAndParseAreExact(t *testing.T) {
	needless := regexp.MustCompile(`0{0,6}$`)
	rapid.Check(t, func(t *rapid.T) {
		p := prices.Draw(t, "p")
		text := exact(p).FloatString(8)
		if got, want := string(p.AppendTo([]byte("at "))), "at "+needless.ReplaceAllString(text, ""); got != want {
			t.Errorf("AppendTo = %q, want %q", got, want)
		}
		if got, err := price.Parse(text); got != p || err != nil {
			t.Errorf("Parse(%q) = %v, %v", text, got, err)
		}
		if got, err := price.FromDecimal(p.Decimal()); got != p || err != nil {
			t.Errorf("FromDecimal(%v) = %v, %v", p.Decimal(), got, err)
		}
	})
}

func TestCompareAndTimesAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, n := prices.Draw(t, "p"), units.Draw(t, "n")
		for _, q := range []price.Price{p, {}, prices.Draw(t, "q")} {
			if want := exact(p).Cmp(exact(q)); p.Compare(q) != want || p.Less(q) != (want < 0) || p.Equal(q) != (want == 0) {
				t.Errorf("%v and %v do not compare as %d", p, q, want)
			}
		}
		if sign := exact(p).Sign(); p.IsZero() != (sign == 0) || p.IsPositive() != (sign > 0) {
			t.Errorf("%v has the wrong sign", p)
		}
		_, fraction, _ := strings.Cut(p.String(), ".")
		decimals := len(fraction)
		if got, want := p.Times(n).Text('f'), new(big.Rat).Mul(exact(p), big.NewRat(n, 1)).FloatString(8); got != want[:len(want)-8+decimals] {
			t.Errorf("Times = %s, want %s", got, want)
		}
	})
}

func TestFromDecimal(t *testing.T) {
	for _, c := range []struct {
		d    *apd.Decimal
		want int64
		err  error
	}{
		{apd.New(1, -8), 1, nil}, {apd.New(100, -10), 1, nil}, {apd.New(9, 10), 9e18, nil}, {apd.New(0, math.MaxInt32), 0, nil},
		{apd.New(1, -9), 0, price.ErrPrecision}, {apd.New(1, math.MinInt32), 0, price.ErrPrecision},
		{apd.New(93, 9), 0, price.ErrRange}, {apd.New(1, math.MaxInt32), 0, price.ErrRange},
		{nil, 0, price.ErrSyntax}, {&apd.Decimal{Form: apd.NaN}, 0, price.ErrSyntax}, {&apd.Decimal{Form: apd.Infinite}, 0, price.ErrSyntax},
	} {
		if got, err := price.FromDecimal(c.d); got.Units() != c.want || !errors.Is(err, c.err) {
			t.Errorf("FromDecimal(%v) = %v, %v; want %d units, %v", c.d, got, err, c.want, c.err)
		}
	}
}

func TestMustPanics(t *testing.T) {
	for name, must := range map[string]func(){"price": func() { price.MustParse("x") }, "percent": func() { price.MustParsePercent("x") }} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if err, _ := recover().(error); !errors.Is(err, price.ErrSyntax) {
					t.Errorf("panic = %v, want ErrSyntax", err)
				}
			}()
			must()
		})
	}
}

func TestParseAndAppendDoNotAllocate(t *testing.T) {
	b := make([]byte, 0, 24)
	if n := testing.AllocsPerRun(10, func() { b = price.MustParse("1234.5678").AppendTo(b[:0]) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
