package server_test

import (
	"testing"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestALimit2BreachOverFIX(t *testing.T) {
	t.Parallel()
	v := start(t, morning())
	members := connect(t, v, "ALFA", "RISK")
	alfa, risk := members[0], members[1]
	risk.play("> 35=e|324=s|55=BULL|263=1\n35=f|326=17")
	// Limit 2 is 50% around the dynamic price, so it ends at 7.50, and the offer is at 12.06.
	ok(t, v.Market.Apply(t.Context(), market.SetPrice{ISIN: trading.MustParseISIN(bull), Dynamic: price.MustParse("5")}))
	alfa.play(`
		> 35=D|50=desk|57=venue|11=a|453=2|448=x|447=D|452=3|448=y|447=P|452=12|48=BULL|22=4|54=1|38=10|40=2|44=12.06
		35=8|150=0|55=BULL
		35=8|150=4|14=0|58=limit2`)
	risk.play("35=f|324=s|325=Y|326=2")
}
