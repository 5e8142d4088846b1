package audit_test

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

func ExampleRun() {
	instruments, err := trading.ReadInstruments(strings.NewReader("isin,type,reference,specialist\nIT00HICERT04,CALL,2.00,SPEC"))
	if err != nil {
		fmt.Println(err)
		return
	}
	report, err := audit.Run(instruments, audit.Config{}, strings.NewReader(`time,isin,event,bid_quantity,bid_price,ask_quantity,ask_price
2026-03-02 09:00:00,IT00HICERT04,quote,1000,1.99,1000,2.01
2026-03-02 10:46:00,IT00HICERT04,unquote,,,,`))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(report.Findings[0])
	// Output: 2026-03-02 IT00HICERT04 SPEC: presence 20.00% of 50% owed; lost 6h44m0s in 10:46:00-17:30:00 (absent) (art. 8)
}

// A simulation writes its log, which is then audited.
func ExampleWriter() {
	day := calendar.NewDate(2026, 3, 2)
	s, _ := sim.New(day.At(0), 1)
	var file bytes.Buffer
	w := audit.NewWriter(&file)
	s.OnEvent(w.Receive)
	s.Join("SPEC", sim.Latency{}, &sim.Robot{})
	fmt.Println(s.Apply(market.List{Instrument: call}), s.RunUntil(day.At(calendar.NewTimeOfDay(18, 0, 0))), w.Flush())

	report, err := audit.Run([]trading.Instrument{call}, audit.Config{}, &file)
	fmt.Println(report.Days[0].Presence.Share, report.Breaches(), err)
	// Output:
	// <nil> <nil> <nil>
	// 100% 0 <nil>
}
