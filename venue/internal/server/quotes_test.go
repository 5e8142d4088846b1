package server_test

import (
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/exchange"
)

func TestTheRobotAnswersAsItIsTold(t *testing.T) {
	t.Parallel()
	v := start(t, morning())
	alfa, isin := connect(t, v, "ALFA")[0], trading.MustParseISIN(call)
	alfa.play("> 35=D|11=a|55=CALL|54=1|38=400|40=2|44=2.01\n35=8|150=0\n35=8|150=F|39=2|31=2.01")
	ok(t, v.Exchange.SetRobot(t.Context(), exchange.RobotSetting{Answer: sim.Reprice, Delay: time.Millisecond}))
	alfa.play("> 35=D|11=b|55=CALL|54=1|38=400|40=2|44=2.01|59=3\n35=8|150=0\n35=8|150=4|14=0|58=ioc")
	ok(t, v.Exchange.SetRobot(t.Context(), exchange.RobotSetting{ISIN: isin, Answer: sim.Follow, Fair: price.MustParse("1.95")}))
	alfa.play("> 35=D|11=c|55=CALL|54=1|38=400|40=2|44=2.10\n35=8|150=0\n35=8|150=F|39=2|31=1.96")
}

func TestAMemberTakesTheRobotsPlace(t *testing.T) {
	t.Parallel()
	clock := morning()
	v := start(t, clock)
	clients := connect(t, v, "SPECIALIST", "ALFA")
	own, alfa := clients[0], clients[1]
	alfa.play("> 35=S|117=q|55=CALL|132=1.9|133=2.1|134=500|135=500\n35=AI|297=5")
	own.play("> 35=S|117=q1|55=CALL|537=2|132=1.9|133=2.1|134=500|135=500\n35=AI|117=q1|297=0")
	alfa.play("> 35=D|11=a|55=CALL|54=1|38=100|40=2|44=2.2\n35=8|150=0")
	fill := own.play(`
		35=R|131=CALL-1|55=CALL|126=20260301-09:00:00.600|54=|38=|44=
		> 35=S|117=q2|55=CALL|537=2|132=1.9|133=2.1|134=500|135=500
		> 35=S|117=q3|131=CALL-2|55=CALL
		> 35=S|117=q4|131=CALL-1|55=CALL
		35=AI|117=q2|297=5
		35=AI|117=q3|297=5
		35=AI|117=q4|131=CALL-1|297=0
		35=8|150=F|39=1|11=q1|54=2|38=500|32=100|31=2.10|151=400|14=100|527=1`)
	alfa.play("35=8|150=F|31=2.10\n> 35=D|11=b|55=CALL|54=1|38=100|40=2|44=2.2\n35=8|150=0")
	own.play(`
		35=R|131=CALL-2
		> 35=S|117=q5|131=CALL-2|55=CALL|132=1.95|133=2.05|134=300|135=300
		35=AI|117=q5|297=0
		35=8|150=F|11=q5|38=300|31=2.05|151=200|14=100`)
	bustFirst(t, v, call)
	own.play("35=8|150=H|11=q1|14=0|151=0|19=" + fill.Get(17))
	alfa.play("35=8|150=F|11=b\n35=8|150=H|11=a\n> 35=D|11=c|55=CALL|54=1|38=100|40=2|44=2.2|59=3\n35=8|150=0")
	own.play("35=R|131=CALL-3")
	ok(t, own.Logout())
	own.MustLogon(t)
	own.play("35=R|131=CALL-3")
	ok(t, v.Market.Do(t.Context(), func(market.View) error { clock.Advance(601 * time.Millisecond); return nil }))
	own.play(`
		35=AI|117=q5|297=6|58=timeout
		> 35=Z|117=z1|298=1|295=1|55=CALL
		> 35=S|117=q6|55=CALL|132=1.9|133=2.1|134=500|135=500
		> 35=S|117=q7|55=BULL|132=11|133=13|134=500|135=500
		> 35=Z|117=z2|298=1|295=1|55=BULL
		> 35=Z|117=z3|298=4
		35=AI|117=z1|297=9
		35=AI|117=q6|297=0
		35=AI|117=q7|297=0
		35=AI|117=z2|55=BULL|297=1
		35=AI|117=z3|297=4`)
	time.Sleep(300 * time.Millisecond) // in which the robot would have come back
	alfa.play("35=8|150=4|11=c\n> 35=D|11=d|55=CALL|54=1|38=1|40=2|44=2\n35=8|150=8|58=the Specialist is not quoting (art. 15)")
}

func TestMarketDataShowsOnlyWhatIsPublic(t *testing.T) {
	t.Parallel()
	v := start(t, morning(), "member SPECIALIST role=specialist", "member EYES role=viewer")
	clients, isin := connect(t, v, "SPECIALIST", "EYES"), trading.MustParseISIN(call)
	own, eyes := clients[0], clients[1]
	enter := func(side trading.Side, quantity trading.Quantity, limit string) {
		_, err := v.Exchange.Enter(t.Context(), isin, book.Order{Member: "ALFA", Side: side, Quantity: quantity, Price: price.MustParse(limit)})
		ok(t, err)
	}
	own.play("> 35=S|117=q|55=CALL|537=2|132=1.9|133=2.1|134=500|135=500\n35=AI|297=0")
	eyes.play(`
		> 35=x|320=l|559=4
		> 35=x|320=m|559=0|55=IT0005000010
		> 35=e|324=s|55=CALL|263=1
		> 35=e|324=t|55=IT0005000010|263=1
		> 35=V|262=v|263=1|264=0|265=1|267=3|269=0|269=1|269=2|146=1|55=CALL
		> 35=V|262=v|263=1|264=0|267=1|269=0|146=1|55=CALL
		> 35=V|262=w|263=1|264=0|267=1|269=0|146=2|55=CALL|55=IT0005000010
		35=y|320=l|560=0|393=5|146=5|893=Y|55=CALL|561=1
		35=y|320=m|560=2
		35=f|324=s|326=17
		35=f|324=t|326=20
		35=W|262=v|55=CALL|268=2|269=0|270=1.90|271=500|276=I|282=SPECIALIST
		35=Y|262=v|281=1
		35=Y|262=w|281=0`)
	enter(trading.Buy, 30, "1.90")
	eyes.play("35=X|268=1|279=1|269=0|270=1.90|271=530|346=1")
	enter(trading.Buy, 100, "2.10") // which is staged, and so unseen
	own.play("35=R\n> 35=S|117=v|131=CALL-1|55=CALL\n35=AI|297=0\n35=8|150=F")
	eyes.play("35=X|268=2|279=0|269=2|278=1|270=2.10|271=100")
	bustFirst(t, v, call)
	eyes.play("35=X|268=1|279=2|269=2|278=1")
	ok(t, v.Market.Apply(t.Context(), market.Halt{Group: market.Only(isin)}))
	eyes.play("35=f|324=s|326=2|325=Y\n> 35=V|262=v|263=2\n> 35=V|262=top|263=1|264=1|265=0|267=1|269=1|146=1|55=CALL\n35=W|262=top|268=1|271=400")
	own.play("35=8|150=H\n> 35=Z|117=z|298=4\n35=AI|297=4")
	eyes.play("35=W|262=top|268=0")
	eyes.quiet()
}
