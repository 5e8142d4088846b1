package mistrade_test

import (
	"testing"

	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

func TestOnlyAPartyMayAsk(t *testing.T) {
	records := mistrade.Records{record(1, "10:00", "10"), record(2, "10:01", "10")}
	records[0].Trade.Buyer.Member, records[0].Trade.Seller.Member = "A", "B"
	records[1].Trade.Buyer.Member, records[1].Trade.Seller.Member = "C", "A"
	check := func(by trading.Member, request mistrade.Request, received string) error {
		request.By = by
		return mistrade.Rules{}.Check(request, at(received), records)
	}
	for _, request := range []func(...trading.TradeNumber) mistrade.Request{joint, unilateral} {
		must(t, check("", request(1, 2), "11:00"))
		must(t, check("A", request(1, 2), "11:00"))
		must(t, check("B", request(1), "11:00"))
		refused(t, check("B", request(1, 2), "11:00"), mistrade.ErrNotParty, "B is no party to trade 2 (art. 22)")
		refused(t, check("D", request(1), "13:00"), mistrade.ErrNotParty, "D is no party to trade 1 (art. 22)")
		refused(t, check("D", request(1, 3), "11:00"), trading.ErrUnknown, "there is no trade 3")
	}
	refused(t, check("A", byVenue(1), "11:00"), trading.ErrInvalid, "invalid request: By is for a member's request, not the venue's own")
}
