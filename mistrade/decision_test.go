package mistrade_test

import (
	"testing"

	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

func TestDecisions(t *testing.T) {
	priced := joint(5, 2, 5)
	priced.Theoretical = p("10")
	for want, request := range map[string]mistrade.Request{
		"joint\ntrade 5 at 10.00 busted\ntrade 2 at 11.00 busted": priced,
		"by-venue\ntrade 10 at 12.00 busted":                      byVenue(10),
		"unilateral\n" +
			"trade 4 at 8.99 busted: 10.1% from 10.00, where 10% allows 9.00 to 11.00\n" +
			"trade 2 at 11.00 upheld: 10% from 10.00, where 10% allows 9.00 to 11.00\n" +
			"trade 5 at 10.00 upheld: 0% from 10.00, where 10% allows 9.00 to 11.00": unilateral(4, 2, 4, 5),
	} {
		records := day()
		d, err := mistrade.Rules{}.Decide(trading.Leverage, request, at("11:00"), records)
		must(t, err)
		same(t, d.String(), want)
		same(t, records, day())
	}
}

func TestOwnThresholdsDecide(t *testing.T) {
	table, err := mistrade.NewTable(mistrade.Guide().Rows()[3:])
	must(t, err)
	d, err := mistrade.Rules{Thresholds: table}.Decide(trading.Investment, unilateral(2), at("11:00"), day())
	must(t, err)
	roundTrip(t, d, `{"procedure":"unilateral","findings":[{"trade":{"number":2,"time":"2026-03-02T10:00:00+01:00","quantity":10,"price":"11.00"},`+
		`"busted":true,"theoretical":"10.00","deviation":"10%","threshold":{"up":"3.5%","down":"3.5%"},"range":{"low":"9.65","high":"10.35"}}]}`)
}

func TestRequestJSON(t *testing.T) {
	roundTrip(t, unilateral(2, 3), `{"procedure":"unilateral","trades":[2,3],"theoretical":"10.00","manifestError":true}`)
	roundTrip(t, mistrade.Request{}, `{"procedure":"","trades":null}`)
}
