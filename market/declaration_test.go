package market_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

var everything = market.Group{All: true}

func TestADeclarationCoversLaterListingsOfItsGroup(t *testing.T) {
	warrant, rivals := certificate(z), certificate(isin(4))
	warrant.Type, rivals.Specialist = trading.Call, "RIVAL"
	for _, c := range []struct {
		group   market.Group
		covered [3]bool // a certificate of SPEC's, a warrant of SPEC's, a certificate of RIVAL's
	}{
		{everything, [3]bool{true, true, true}},
		{market.Group{Class: trading.Investment}, [3]bool{true, false, true}},
		{market.Group{Specialist: "SPEC"}, [3]bool{true, true, false}},
		{market.Group{Specialist: "SPEC", Class: trading.Investment}, [3]bool{true, false, false}},
		{market.Only(x), [3]bool{}},
	} {
		v := open(t, market.Rules{}, certificate(x))
		v.given(market.Stress{Group: c.group, On: true}, market.Exempt{Group: c.group, On: true}, market.Halt{Group: c.group})
		v.restart(market.Rules{})
		for i, instrument := range []trading.Instrument{certificate(y), warrant, rivals} {
			v.given(market.List{Instrument: instrument})
			same(t, trading.Conditions{Stress: c.covered[i], Exempt: c.covered[i]}, v.report(instrument.ISIN).Conditions)
			same(t, c.covered[i], must(v.Book(instrument.ISIN)).Phase() == calendar.Suspended)
		}
	}
}

func TestALiftingCoversLaterListingsToo(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	warrant := certificate(z)
	warrant.Type = trading.Call
	v.given(market.Stress{Group: everything, On: true}, market.Stress{Group: market.Group{Class: trading.Leverage}})
	v.gives(market.List{Instrument: warrant}, "z listed continuous")
	v.gives(market.List{Instrument: certificate(y)}, "y listed continuous", "y stress on")
	v.given(market.Stress{Group: everything})
	v.gives(market.List{Instrument: certificate(isin(4))}, "listed continuous")
}

func TestAMeasureLastsUntilEveryGroundIsLifted(t *testing.T) {
	v := open(t, market.Rules{}, certificate(x))
	v.given(market.Exempt{Group: everything, On: true, Ground: "war"}, market.Exempt{Group: market.Only(x), On: true, Ground: "technical"},
		market.Exempt{Group: everything, On: true}, market.Exempt{Group: market.Only(x), On: true})
	v.restart(market.Rules{})
	v.gives(market.Exempt{Group: everything, Ground: "war"}, "x exempt on")
	v.gives(market.Exempt{Group: everything}, "x exempt on") // those with no name share one ground
	v.gives(market.Exempt{Group: market.Only(x), Ground: "technical"}, "x exempt off")

	v.given(market.Halt{Group: everything, Ground: "news"}, market.Halt{Group: everything})
	v.gives(market.Resume{Group: everything})
	v.gives(market.Resume{Group: everything, Ground: "news"}, "x phase continuous")

	v.refuses(market.Halt{Group: everything, Ground: strings.Repeat("long", 17)}, trading.ErrInvalid)
	for n := range 64 {
		v.given(market.Stress{Group: market.Only(x), On: true, Ground: fmt.Sprint(n)})
	}
	v.refuses(market.Stress{Group: everything, On: true, Ground: "one more"}, trading.ErrFull)
}
