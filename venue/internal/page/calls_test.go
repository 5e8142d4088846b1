package page_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

func TestOrdersTradesAndBusts(t *testing.T) {
	t.Parallel()
	v := start(t)
	v.play(`
		GET /api/book?isin=$BULL -> 200 quote.bid.price=11.94 quote.ask.price=12.06 trades=0 rfes=0 rfe=
		POST /api/order {"isin":"$BULL","member":"ALFA","side":"buy","quantity":300,"price":"12"} -> 200 id=1
		GET /api/book?isin=$BULL -> 200 bids=2 bids.0.price=12.00 bids.0.quantity=300 bids.1.price=11.94
		GET /api/book?isin=$BULL&limit=1 -> 200 bids=1`)
	v.play(strings.Repeat(`POST /api/order {"isin":"$BULL","member":"BETA","side":"sell","quantity":10,"marketToLimit":true} -> 200`+"\n", 22))
	v.play(`
		POST /api/bust {"isin":"$BULL","trade":21} -> 200
		POST /api/bust {"isin":"$BULL","trade":1} -> 200
		POST /api/bust {"isin":"$BULL","trade":23} -> 404 reason=unknown
		GET /api/book?isin=$BULL -> 200 bids.0.quantity=80 trades=20 trades.0.trade.number=22 trades.0.busted= trades.1.busted=true
		GET /api/trades?isin=$BULL&offset=20 -> 200 total=22 items=2 items.1.busted=true items.1.trade.seller.member=BETA
		GET /api/report?find=$BULL -> 200 items.0.otr.1.member=BETA items.0.otr.1.verdict.counts.orders=22
		POST /api/cancel {"isin":"$BULL","member":"ALFA","id":1} -> 200
		GET /api/book?isin=$BULL -> 200 bids=1
		POST /api/knock-out {"isin":"$BULL"} -> 200
		GET /api/book?isin=$BULL -> 200 phase=delisted quote= trades=20 trades.0.busted=true`)
}

func TestTheRobotDoesAsItIsTold(t *testing.T) {
	t.Parallel()
	v := start(t)
	const buy = `POST /api/order {"isin":"$CALL","member":"ALFA","side":"buy","quantity":10,"price":"2.01"} -> 200`
	v.play(`
		GET /api/book?isin=$CALL -> 200 quote.ask.price=2.01 quote.rfe=true
		` + buy + `
		GET /api/book?isin=$CALL -> 200 trades=1 rfes.0.outcome=validated
		POST /api/robot {"isin":"$CALL","answer":"silent","delay":"250ms"} -> 200
		GET /api/robot?isin=$CALL -> 200 answer=silent delay=250ms
		` + buy + `
		GET /api/book?isin=$CALL -> 200 rfe.number=2`)
	v.clock.Advance(time.Second)
	v.play(`
		GET /api/book?isin=$CALL -> 200 rfes=2 rfes.0.outcome=timeout rfes.0.elapsed=600ms
		GET /api/report?find=$CALL -> 200 items.0.rfe.validated=1 items.0.rfe.missed=1
		GET /api/report?find=$BULL -> 200 items.0.presence.compliant=1s
		POST /api/robot {"isin":"$BULL","fair":"14"} -> 200
		GET /api/book?isin=$BULL -> 200 quote.bid.price=13.93 quote.ask.price=14.07`)
}

func TestTheVenuesCommands(t *testing.T) {
	t.Parallel()
	start(t).play(`
		POST /api/halt {"isin":"$CALL"} -> 200
		GET /api/instruments -> 200 total=5 items.0.phase=suspended items.1.phase=continuous
		POST /api/order {"isin":"$CALL","member":"ALFA","side":"buy","quantity":10,"price":"2"} -> 422 reason=phase
		POST /api/resume {"all":true} -> 200
		POST /api/stress {"all":true,"on":true} -> 200
		POST /api/stress {"isin":"$CALL","on":false} -> 200
		POST /api/exempt {"isin":"$CALL","on":true} -> 200
		GET /api/instruments -> 200 items.0.phase=continuous items.0.stress=false items.0.exempt=true items.1.stress=true items.1.exempt=false
		POST /api/price {"isin":"$CALL","static":"2.1","dynamic":"2.05"} -> 200
		GET /api/book?isin=$CALL -> 200 static=2.10 dynamic=2.05
		POST /api/list {"isin":"IT0005000010","type":"PUT","reference":"4","specialist":"OTHER"} -> 200
		GET /api/instruments?offset=5&limit=1 -> 200 total=6 items=1 items.0.instrument.specialist=OTHER items.0.quote.bid.price=3.98
		GET /api/instruments?find=cert38 -> 200 total=1 items.0.instrument.isin=$BULL
		GET /api/instruments?offset=9223372036854775807 -> 200 total=6 items=0`)
}

func TestMistakesAreNamedAndChangeNothing(t *testing.T) {
	t.Parallel()
	start(t).play(`
		POST /api/halt {} -> 400 reason=invalid
		POST /api/halt null -> 400
		POST /api/halt {"all":true,"isin":"$CALL"} -> 400
		POST /api/halt {"all":true,"why":"x"} -> 400
		POST /api/halt {"all":true}} -> 400
		POST /api/halt {"all":"yes"} -> 400
		POST /api/halt?isin=$CALL {"all":true} -> 400
		POST /api/halt {"all":true` + strings.Repeat(" ", 16<<10) + `} -> 413 reason=too-large
		POST /api/halt {"isin":"IT0005000010"} -> 404 reason=unknown
		POST /api/stress {"all":true} -> 400
		POST /api/bust {"isin":"$CALL"} -> 400
		POST /api/knock-out {} -> 400
		POST /api/price {"isin":"$CALL"} -> 400
		POST /api/list {"isin":"IT0005000010"} -> 400
		POST /api/robot {} -> 400
		POST /api/robot {"delay":250} -> 400
		POST /api/robot {"delay":"0s"} -> 400
		POST /api/robot {"answer":"shout"} -> 400
		POST /api/robot {"isin":"$CALL","fair":"0"} -> 400
		POST /api/order {"isin":"$CALL","side":"buy","quantity":1,"price":"2"} -> 400
		POST /api/order {"isin":"$CALL","member":"A","id":7,"side":"buy","quantity":1,"price":"2"} -> 400
		POST /api/order {"isin":"$BULL","member":"A","side":"buy","quantity":1,"price":"12.001"} -> 422 reason=tick
		GET /api/halt -> 405 reason=method
		GET /api/nothing -> 404 reason=unknown
		GET /api/book -> 400
		GET /api/book?isin=IT0005000010 -> 404
		GET /api/book?isin=$CALL&limit=0 -> 400
		GET /api/instruments?limit=1001 -> 400
		GET /api/instruments?offset=-1 -> 400
		GET /api/instruments?isin=$CALL -> 400
		GET /api/log?date=../x -> 400
		GET /api/log?date=2020-01-02 -> 404
		GET /api/book?isin=$CALL -> 200 phase=continuous stress=false bids=1`)
}

func TestSessionsShowRefusalsAndNoPassword(t *testing.T) {
	t.Parallel()
	v := start(t, "member ALFA password=open-sesame")
	alfa := (&fixtest.Client{Addr: v.FIX, Member: "ALFA", Password: "open-sesame"}).MustLogon(t)
	defer alfa.Close()
	alfa.MustSend(t, "35=D|11=1|55="+bull+"|54=1|38=10|40=2|44=12.001")
	v.play(`GET /api/sessions?find=alf -> 200 total=1 items.0.loggedOn=true items.0.in=2 items.0.out=2 items.0.refusals=1`)
	if _, text := v.send("GET /api/sessions"); strings.Contains(text, "sesame") || !strings.Contains(text, "tick") {
		t.Error(text)
	}
}

func TestTheDownloadsCanBeAudited(t *testing.T) {
	t.Parallel()
	report := start(t).audited()
	days, err := json.Marshal(report.Days)
	ok(t, err)
	if len(report.Problems) > 0 || len(report.Days) != 5 || !strings.Contains(string(days), `"ALFA"`) {
		t.Errorf("problems %v in %s", report.Problems, days)
	}
}
