package main

import (
	"log/slog"
	"os"
	"testing"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/venue/internal/server"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

func TestQuickFIXForCPlusPlus(t *testing.T) {
	t.Parallel()
	tools := buildInterop(t)
	t.Run("the whole mapping", tools.playMapping)
	t.Run("a resend and a crash", tools.playCrash)
	t.Run("the one command", tools.playDefaults)
}

// playMapping has the venue in this process, on a clock that stands still, so that no RFE runs out on a busy machine.
func (tools interop) playMapping(t *testing.T) {
	t.Parallel()
	s, err := setup.Parse([]string{"-fix", "127.0.0.1:0", "-page", "127.0.0.1:0"}, t.Output())
	noFault(t, err)
	clock := calendar.NewManualClock(time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC))
	v, err := server.Start(t.Context(), s, clock, slog.New(slog.NewTextHandler(t.Output(), nil)))
	noFault(t, err)
	t.Cleanup(func() { noFault(t, v.Close()) })
	dir := t.TempDir()
	own, alfa, eyes := tools.connect(t, v.FIX, "SPECIALIST", dir), tools.connect(t, v.FIX, "ALFA", dir), tools.connect(t, v.FIX, "EYES", dir)

	// Quotes, and the requests for data.
	own.play(`
		logon
		> 35=S|117=q0|CALL|132=2.1|133=1.9|134=500|135=500
		35=AI|117=q0|297=5
		> 35=S|117=q1|CALL|537=2|132=1.9|133=2.1|134=500|135=500
		35=AI|117=q1|297=0|537=2`)
	eyes.play(`
		logon
		> 35=x|320=l|559=4
		35=y|320=l|560=0|146=5|893=Y|CALL
		> 35=x|320=m|559=0|55=IT0005000010
		35=y|320=m|560=2
		> 35=e|324=t|55=IT0005000010|263=0
		35=f|324=t|326=20
		> 35=e|324=s|CALL|263=1
		35=f|324=s|326=17
		> 35=V|262=w|263=1|264=0|265=1|267=1|269=0|146=1|55=IT0005000010
		35=Y|262=w|281=0
		> 35=V|262=v|263=1|264=0|265=1|267=3|269=0|269=1|269=2|146=1|CALL
		35=W|262=v|268=2|270=1.90|270=2.10|276=I|282=SPECIALIST`)

	// A trade through an RFE that is confirmed as it stands, and its bust.
	alfa.play(`
		logon
		> 35=D|11=a|1=client 7|CALL|54=1|38=100|40=2|44=2.1
		35=8|150=0|39=0|11=a|1=client 7|151=100|14=0|6=0`)
	sold := own.play(`
		35=R|131=ISIN-1|CALL|126=20260302-09:00:00.600|54=|38=|44=
		> 35=S|117=v1|131=ISIN-1|CALL
		35=AI|117=v1|131=ISIN-1|297=0
		35=8|150=F|39=1|11=q1|54=2|32=100|31=2.10|151=400|527=1`)
	bought := alfa.play("35=8|150=F|39=2|11=a|32=100|31=2.10|151=0|14=100|6=2.10|527=1")
	eyes.play("35=X|262=v|279=0|269=2|278=1|270=2.10|271=100|271=400")
	callPage(t, v.Page+"/api/bust", `{"isin":"IT00HICERT04","trade":1}`)
	alfa.play("35=8|150=H|11=a|527=1|14=0|151=0|6=0|19=" + bought["17"])
	own.play("35=8|150=H|11=q1|527=1|14=0|19=" + sold["17"])
	eyes.play("35=X|279=2|269=2|278=1")
	callPage(t, v.Page+"/api/halt", `{"isin":"IT00HICERT04"}`)
	callPage(t, v.Page+"/api/resume", `{"isin":"IT00HICERT04"}`)
	eyes.play(`
		35=f|324=s|326=2|325=Y
		35=f|324=s|326=17|325=Y
		> 35=V|262=v|263=2|264=0|267=1|269=0|146=1|CALL
		> 35=V|262=once|263=0|264=1|267=1|269=1|146=1|CALL
		35=W|262=once|268=1|271=400`)

	// An RFE that is answered with new prices, and an order's life after it.
	alfa.play("> 35=D|11=b|CALL|54=1|38=300|40=2|44=2.1\n35=8|150=0|11=b")
	own.play(`
		35=R|131=ISIN-2
		> 35=S|117=v2|131=ISIN-2|CALL|132=1.95|133=2.05|134=100|135=100
		35=AI|117=v2|297=0
		35=8|150=F|39=2|11=v2|32=100|31=2.05
		> 35=S|117=q2|CALL|132=1.9|133=2.2|134=500|135=500
		35=AI|117=q2|297=0`)
	alfa.play(`
		35=8|150=F|39=1|11=b|151=200|14=100|6=2.05
		> 35=G|11=c|41=b|CALL|54=1|38=400|40=2|44=2
		35=8|150=5|39=1|11=c|41=b|38=400|44=2.00|151=300|14=100|6=2.05
		> 35=G|11=d|41=c|CALL|54=1|38=400|40=2|44=2.001
		35=9|11=d|41=c|39=1|434=2|102=99
		> 35=H|11=c|790=h|CALL|54=1
		35=8|150=I|39=1|11=c|790=h|151=300
		> 35=F|11=e|41=c|CALL|54=1|38=400
		35=8|150=4|39=4|11=e|41=c|151=0|14=100
		> 35=F|11=f|41=e|CALL|54=1|38=400
		35=9|11=f|39=4|434=1|102=0
		> 35=F|11=g|41=nothing|CALL|54=1|38=400
		35=9|11=g|37=NONE|39=8|102=1
		> 35=H|11=nothing|CALL|54=1
		35=8|150=I|39=8|103=5`)

	// Each kind of order, refusals, and the mass requests.
	alfa.play(`
		> 35=D|11=market|CALL|54=2|38=10|40=K
		35=8|150=0|11=market|40=K
		35=8|150=F|39=2|31=1.90
		> 35=D|11=ioc|CALL|54=1|38=10|40=2|44=2|59=3
		35=8|150=0|59=3
		35=8|150=4|11=ioc|58=ioc
		> 35=D|11=fok|CALL|54=1|38=501|40=2|44=2.2|59=4
		35=8|150=0|59=4
		35=8|150=4|11=fok|14=0|58=fok
		> 35=D|11=gtd|CALL|54=1|38=10|40=2|44=2|59=6|126=20260302-09:00:01
		35=8|150=0|59=6|126=20260302-09:00:01.000
		> 35=D|11=day|BULL|54=1|38=10|40=2|44=11|59=0
		35=8|150=0|11=day
		> 35=D|11=day|BULL|54=1|38=10|40=2|44=11
		35=8|150=8|103=6
		> 35=D|11=tick|CALL|54=1|38=10|40=2|44=2.001
		35=8|150=8|39=8|103=99
		> 35=D|11=stop|CALL|54=1|38=10|40=3|99=2
		35=8|150=8|39=8|103=11
		> 35=AF|584=m|585=7
		35=8|150=I|11=gtd|584=m|911=2|912=N
		35=8|150=I|11=day|584=m|911=2|912=Y
		> 35=q|11=k1|530=3
		35=r|11=k1|531=0
		> 35=q|11=k2|530=1|BULL
		35=r|11=k2|531=1|533=1
		35=8|150=4|11=day|58=kill-switch`)

	// An RFE and an order that run out, and a quote's cancellation.
	own.play("35=8|150=F|11=q2|54=1\n> 35=S|117=q3|CALL|537=2|132=1.9|133=2.2|134=500|135=500\n35=AI|297=0")
	alfa.play("> 35=D|11=late|CALL|54=1|38=10|40=2|44=2.2\n35=8|150=0")
	own.play("35=R|131=ISIN-3")
	noFault(t, v.Market.Do(t.Context(), func(market.View) error { clock.Advance(2 * time.Second); return nil }))
	alfa.play(`
		35=8|150=C|39=C|11=gtd
		> 35=q|11=k3|530=7
		35=r|531=7|533=1
		35=8|150=4|11=late
		> 35=AF|584=n|585=7
		35=8|150=I|584=n|911=0|912=Y`)
	own.play(`
		35=AI|117=q3|297=6|58=timeout
		> 35=Z|117=z1|298=1|295=1|CALL
		35=AI|117=z1|297=9
		> 35=S|117=q4|CALL|132=1.9|133=2.1|134=500|135=500
		35=AI|117=q4|297=0
		> 35=Z|117=z2|298=1|295=1|CALL
		35=AI|117=z2|297=1
		> 35=Z|117=z3|298=4
		35=AI|117=z3|297=4`)
}

func (tools interop) playCrash(t *testing.T) {
	t.Parallel()
	data, dir := t.TempDir(), t.TempDir()
	venue, address := tools.startVenue(t, "-data", data)
	own, alfa := tools.connect(t, address, "SPECIALIST", dir), tools.connect(t, address, "ALFA", dir)
	own.play("logon\n> 35=S|117=q|BULL|132=11|133=13|134=500|135=500\n35=AI|297=0")
	snapshot := alfa.play("logon\n> 35=V|262=v|263=0|264=0|267=1|269=0|146=1|BULL\n35=W")
	accepted := alfa.play("> 35=D|11=a|BULL|54=1|38=300|40=2|44=12\n35=8|150=0")

	// The broker misses a fill, and loses what it has had. Reports come again, and market data does not.
	alfa.play("> logout\nlogout")
	own.play("> 35=D|11=s1|BULL|54=2|38=100|40=2|44=12\n35=8|150=0\n35=8|150=F")
	alfa.play("> rewind " + snapshot["34"] + "\n> logon\nlogon\n35=8|150=0|43=Y|17=" + accepted["17"])
	alfa.play(`
		35=8|150=F|11=a|14=100|151=200
		> 35=G|11=b|41=a|BULL|54=1|38=400|40=2|44=12.03
		35=8|150=5|11=b
		> logout
		logout`)

	// It misses another, and the venue is killed. Each client then writes a message that only a resend can deliver.
	own.play("> 35=D|11=s2|BULL|54=2|38=200|40=2|44=12\n35=8|150=0\n35=8|150=F")
	noFault(t, venue.Process.Kill())
	own.play("logout\n> logout\n> 35=D|11=s2|BULL|54=2|38=200|40=2|44=12")
	alfa.play("> 35=D|11=c|BULL|54=1|38=10|40=2|44=11.5")
	own.stop()
	alfa.stop()
	_ = venue.Wait() // it was killed

	_, address = tools.startVenue(t, "-data", data)
	own, alfa = tools.connect(t, address, "SPECIALIST", dir), tools.connect(t, address, "ALFA", dir)
	own.play("logon\n35=8|150=I|39=2|11=s2|14=200") // and it is not carried out twice
	alfa.play(`
		logon
		35=8|150=F|11=b|32=200|14=300|151=100|6=12.02|37=` + accepted["37"] + `
		35=8|150=0|11=c
		> 35=F|11=d|41=b|BULL|54=1|38=400
		35=8|150=4|11=d|41=b|14=300
		> 35=D|11=e|BULL|54=1|38=10|40=2|44=13
		35=8|150=0|11=e
		35=8|150=F|31=13.00|527=3`)
	own.play("35=8|150=F|11=q|151=490|527=3")
}

func (tools interop) playDefaults(t *testing.T) {
	t.Parallel()
	venue, address := tools.startVenue(t)
	alfa := tools.connect(t, address, "ANYONE", t.TempDir())
	alfa.play(`
		logon
		> 35=V|262=v|263=0|264=1|267=1|269=1|146=1|CALL
		35=W|270=2.01|276=I
		> 35=D|11=a|CALL|54=1|38=100|40=2|44=2.01
		35=8|150=0|11=a
		35=8|150=F|39=2|11=a|32=100|31=2.01`)
	noFault(t, venue.Process.Signal(os.Interrupt))
	alfa.play("logout\n> logout")
	noFault(t, venue.Wait())
}
