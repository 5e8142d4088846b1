package server_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/server"
)

// auditDay holds that the audit of the venue's download gives the market's own figures.
func auditDay(t *testing.T, v *server.Server) {
	t.Helper()
	var files [2]io.Reader
	for i := range files {
		file, err := v.Exchange.DayLog(t.Context(), calendar.Date{}, i == 1)
		ok(t, err)
		t.Cleanup(func() { ok(t, file.Close()) })
		files[i] = file
	}
	instruments, err := trading.ReadInstruments(files[1])
	ok(t, err)
	got, err := audit.Run(instruments, audit.Config{}, files[0])
	ok(t, err)
	want, err := v.Market.Report(t.Context())
	ok(t, err)
	if len(got.Problems) > 0 || len(got.Days) != len(want.Instruments) {
		t.Fatalf("%d days, and the problems %v", len(got.Days), got.Problems)
	}
	for i, d := range got.Days {
		if w := want.Instruments[i]; d.Presence != w.Presence || len(d.OTR) != len(w.OTR) || d.OTR[0] != w.OTR[0] {
			t.Errorf("the audit gives %+v\nthe market has %+v", d, w)
		}
	}
}

func TestARestartGoesOnWhereItStopped(t *testing.T) {
	for _, lose := range []string{"nothing", "orders.checkpoint"} { // without which it follows the events again, as after a crash
		t.Run("losing "+lose, func(t *testing.T) {
			t.Parallel()
			data, clock := t.TempDir(), morning()
			v := start(t, clock, "data = "+data)
			clients := connect(t, v, "ALFA", "BETA")
			alfa, beta := clients[0], clients[1]
			alfa.play("> 35=D|11=a|55=BULL|54=1|38=300|40=2|44=12\n> 35=G|11=b|41=a|55=BULL|54=1|38=400|40=2|44=12\n35=8|150=0\n35=8|150=5")
			ok(t, alfa.Logout())
			fill := beta.play("> 35=D|11=a|55=BULL|54=2|38=100|40=2|44=12\n35=8|150=0\n35=8|150=F")
			ok(t, beta.Logout())
			ok(t, v.Close())
			ok(t, os.RemoveAll(filepath.Join(data, lose)))

			clock.Advance(time.Minute)
			v = start(t, clock, "data = "+data)
			alfa.Addr, beta.Addr = v.FIX, v.FIX
			alfa.MustLogon(t)
			beta.MustLogon(t, "141=Y")
			alfa.play("35=8|150=F|11=b|14=100|151=300\n> 35=D|97=Y|11=a|55=BULL|54=1|38=300|40=2|44=12\n35=8|150=I|11=b|151=300")
			bustFirst(t, v, bull)
			beta.play("35=8|150=H|11=a|19=" + fill.Get(17))
			alfa.play("35=8|150=H|14=0\n> 35=F|11=c|41=b|55=BULL|54=1\n35=8|150=4|11=c|41=b")
			ok(t, v.Market.Do(t.Context(), func(market.View) error { clock.Advance(time.Hour); return nil }))
			auditDay(t, v)
		})
	}
}

func TestANewMarketInAnOldFolderStillReports(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	for range 2 {
		v := start(t, morning(), "data = "+data)
		alfa := connect(t, v, "ALFA")[0]
		alfa.play("> 35=D|11=a|55=BULL|54=1|38=300|40=2|44=12\n35=8|150=0")
		ok(t, alfa.Logout())
		ok(t, errors.Join(v.Close(), os.Remove(filepath.Join(data, "market.journal"))))
	}
}

func TestMidnightEndsOrdersAndFreesTheirClOrdIDs(t *testing.T) {
	t.Parallel()
	clock := morning()
	v := start(t, clock)
	alfa := connect(t, v, "ALFA")[0]
	alfa.play("> 35=D|11=a|55=BULL|54=1|38=300|40=2|44=12\n35=8|150=0")
	ok(t, v.Market.Do(t.Context(), func(market.View) error { clock.Advance(24 * time.Hour); return nil }))
	alfa.play("35=8|150=4|11=a|58=close")
	// The robot needs a moment to quote the new session.
	for deadline := time.Now().Add(10 * time.Second); !alfa.play("> 35=D|11=a|55=BULL|54=1|38=300|40=2|44=12\n35=8").Has("150=0"); {
		if time.Now().After(deadline) {
			t.Fatal("no order is taken on the next day")
		}
		time.Sleep(10 * time.Millisecond)
	}
	auditDay(t, v)
}
