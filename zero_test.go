package hicert_test

import (
	"errors"
	"io"
	"reflect"
	"testing"
	"time"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/trading"
)

// callWithZeros calls each of v's methods with zero arguments.
func callWithZeros(t *testing.T, v any) {
	t.Helper()
	value := reflect.ValueOf(v)
	for i := range value.NumMethod() {
		t.Run(value.Type().Elem().String()+"."+value.Type().Method(i).Name, func(t *testing.T) {
			defer func() {
				if cause := recover(); cause != nil {
					t.Error(cause)
				}
			}()
			method := value.Method(i)
			args := make([]reflect.Value, method.Type().NumIn())
			for j := range args {
				args[j] = reflect.Zero(method.Type().In(j))
			}
			method.Call(args)
		})
	}
}

func TestZerosDoNotPanicInSimOrAudit(t *testing.T) {
	morning := calendar.NewDate(2026, 3, 2).At(0).Add(10 * time.Hour)
	s, err := sim.New(morning, 1)
	if err != nil {
		t.Fatal(err)
	}
	robot, flow := new(sim.Robot), new(sim.Flow)
	desk := s.Join("SPEC", sim.Latency{}, robot)
	s.Join("ALFA", sim.Latency{}, flow)
	call := trading.Instrument{ISIN: trading.MustParseISIN("IT00HICERT04"), Type: trading.Call, Reference: price.MustParse("2.00"), Specialist: "SPEC"}
	if err := errors.Join(s.Apply(market.List{Instrument: call}), s.RunUntil(morning.Add(time.Minute))); err != nil {
		t.Fatal(err)
	}
	for _, agent := range []sim.Agent{robot, flow} {
		if later := morning.Add(time.Hour); !agent.Act(later, nil).Before(later) {
			t.Errorf("a %T with no way to send has nothing left to do", agent)
		}
	}
	for _, v := range []any{
		new(sim.Sim), new(sim.Desk), new(sim.Robot), new(sim.Flow), new(sim.Blotter), new(sim.Ticket), new(sim.Position),
		new(sim.Sim).Join("ALFA", sim.Latency{}, nil), s, desk, robot, flow, sim.NewBlotter(""),
		new(audit.Report), new(audit.Finding), new(audit.Problem), new(audit.Writer), audit.NewWriter(nil), audit.NewWriter(io.Discard),
	} {
		callWithZeros(t, v)
	}

	var report audit.Report
	if err := errors.Join(report.WriteText(io.Discard), report.WriteCSV(io.Discard), report.WriteHTML(io.Discard)); err != nil {
		t.Error(err)
	}
	_, noMarket := sim.Briefing(nil, "ALFA")
	_, notMade := sim.Briefing(new(sim.Sim).Market(), "ALFA")
	_, nothing := audit.Run(nil, audit.Config{}, nil)
	_, noTime := sim.New(time.Time{}, 0, nil)
	for i, err := range []error{
		noMarket, notMade, nothing, new(sim.Sim).Apply(market.Wait{}), new(sim.Sim).RunUntil(morning), audit.NewWriter(nil).Flush(),
		report.WriteText(nil), report.WriteCSV(nil), report.WriteHTML(nil), new(audit.Writer).WriteInstruments(nil),
	} {
		if !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("call %d: got %v, want a refusal", i, err)
		}
	}
	if noTime == nil {
		t.Error("a simulation started at the zero time")
	}
}
