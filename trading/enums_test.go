package trading_test

import (
	"encoding"
	"fmt"
	"testing"

	"github.com/hicert-go/hicert/trading"
)

// checkNames tests that these values have these names, and that no other value has one.
func checkNames[T interface {
	~uint8
	fmt.Stringer
	encoding.TextMarshaler
}, P interface {
	*T
	encoding.TextUnmarshaler
}](t *testing.T, names map[T]string) {
	t.Helper()
	for n := range 256 {
		v, back := T(n), T(99)
		text, err := v.MarshalText()
		name, known := names[v]
		switch {
		case !known && n != 0:
			if err == nil || P(&back).UnmarshalText([]byte(v.String())) == nil || back != 99 {
				t.Errorf("%v is taken", v)
			}
		case err != nil || string(text) != name || known && v.String() != name || P(&back).UnmarshalText(text) != nil || back != v:
			t.Errorf("%v marshals to %q, %v, and reads back as %v; want %q", v, text, err, back, name)
		}
		if checked, ok := encoding.TextMarshaler(v).(interface{ IsValid() bool }); ok && checked.IsValid() != known {
			t.Errorf("%v is valid: want %t", v, known)
		}
	}
}

func TestNames(t *testing.T) {
	checkNames(t, map[trading.Side]string{trading.Buy: "buy", trading.Sell: "sell"})
	checkNames(t, map[trading.Class]string{trading.Leverage: "leverage", trading.Investment: "investment"})
	checkNames(t, map[trading.Role]string{trading.OrderFlowProvider: "order-flow-provider", trading.Specialist: "specialist"})
	checkNames(t, map[trading.Account]string{trading.Agency: "agency", trading.Principal: "principal", trading.MatchedPrincipal: "matched-principal"})
	checkNames(t, map[trading.Method]string{trading.BidOffer: "bid-offer", trading.BidOnly: "bid-only"})
	checkNames(t, map[trading.Agreement]string{trading.Voluntary: "voluntary", trading.MiFID: "mifid"})
	checkNames(t, map[trading.Segment]string{trading.Domestic: "domestic", trading.ICSD: "icsd"})
	checkNames(t, map[trading.Type]string{trading.Exotic: "ESOT", trading.Call: "CALL", trading.Put: "PUT",
		trading.Bull: "BULL", trading.Bear: "BEAR", trading.FixedLeverage: "FIXLEV", trading.OtherLeverage: "LEV",
		trading.CapitalProtected: "INV-CP", trading.ConditionallyProtected: "INV-CCP", trading.NotProtected: "INV-NP"})
}

// Trading Guide §1, with the codes spelt as they are there.
func TestClasses(t *testing.T) {
	for want, codes := range map[trading.Class][]string{
		trading.Leverage:   {"ESOT", "CALL", "PUT", "BULL", "BEAR", "FIXLEV", "LEV"},
		trading.Investment: {"INV CP", "INV CCP", "INV NP", "inv_np"},
	} {
		for _, code := range codes {
			var kind trading.Type
			if err := kind.UnmarshalText([]byte(code)); err != nil || kind.Class() != want {
				t.Errorf("%s is %v, %v; want %v", code, kind.Class(), err, want)
			}
		}
	}
	for kind, want := range map[trading.Type]int{0: 0, trading.Call: 20, trading.NotProtected: 10, 11: 0} {
		if got := (trading.ByClass[int]{Leverage: 20, Investment: 10}).Of(kind.Class()); got != want {
			t.Errorf("%v picks %d, want %d", kind, got, want)
		}
	}
}

func TestOpposite(t *testing.T) {
	for n := range 256 {
		side := trading.Side(n)
		if other := side.Opposite(); other == side || other.IsValid() != side.IsValid() {
			t.Errorf("the opposite of %v is %v", side, other)
		}
	}
}
