package hicert_test

import (
	"bytes"
	"database/sql"
	"database/sql/driver"
	"encoding"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/go-cmp/cmp"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/filled"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/limits/auction"
	"github.com/hicert-go/hicert/limits/breaker"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/sim"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/spread/maker"
	"github.com/hicert-go/hicert/spread/orderdriven"
	"github.com/hicert-go/hicert/spread/quotedriven"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// values is every public type that is a value.
var values = []any{
	new(admission.Tie), new(admission.Applicant), new(admission.Kind), new(admission.Application), new(admission.Issue),
	new(admission.Condition), new(admission.Document), new(admission.Status), new(admission.Number),
	new(admission.File), new(admission.Topic), new(admission.Notice), new(admission.Register),
	new(admission.Requirement), new(admission.Terms),
	new(audit.Report), new(audit.Finding), new(audit.Problem), new(audit.Day), new(audit.Gap), new(audit.Month),
	new(audit.InstrumentMonth), new(audit.Config),
	new(book.Event), new(book.Kind), new(book.Cause), new(book.Listing), new(book.Published), new(book.Notice),
	new(book.Validity), new(book.Order), new(book.Change), new(book.Terms), new(book.Status), new(book.Level),
	new(book.Entry), new(book.Rules), new(book.Timing),
	new(calendar.Calendar), new(calendar.Date), new(calendar.Maturity), new(calendar.Phase), new(calendar.Hours),
	new(calendar.Schedule), new(calendar.Session), new(calendar.SystemClock), new(calendar.TimeOfDay),
	new(auction.Amount), new(auction.Choices), new(auction.Rates), new(auction.Event), new(auction.Kind),
	new(auction.Cause), new(auction.Limits), new(auction.Result), new(auction.Book), new(auction.Phase),
	new(auction.State), new(auction.Terms), new(auction.Ranges), new(auction.Range), new(auction.Listing),
	new(auction.Thresholds),
	new(breaker.Kind), new(breaker.Event), new(breaker.Terms), new(breaker.Match),
	new(limits.Limit), new(limits.Averaging), new(limits.Prices), new(limits.Row), new(limits.Figures),
	new(limits.Table), new(limits.Terms),
	new(market.Amend), new(market.Submit), new(market.Modify), new(market.Cancel), new(market.CancelAll),
	new(market.FilterSelfTrades), new(market.Quote), new(market.Validate), new(market.ValidateWith),
	new(market.Unquote), new(market.SetAgreement), new(market.List), new(market.Delist), new(market.KnockOut),
	new(market.Redeem), new(market.Postpone), new(market.SetPrice), new(market.Notify), new(market.Group),
	new(market.Stress), new(market.Exempt), new(market.Halt), new(market.Resume), new(market.Mistrade),
	new(market.Wait), new(market.Note), new(market.Keyed), new(market.Offer), new(market.Fee), new(market.Consideration),
	new(market.Outage), new(market.Display), new(market.Picture), new(market.MemberPicture), new(market.Record),
	new(market.Report), new(market.InstrumentReport), new(market.MemberOTR), new(market.Upgrade), new(market.Rules),
	new(market.Instruction), new(market.MemberMonth), new(market.MiFIDMonth),
	new(journal.Recovery),
	new(live.Step), new(live.StepKind), new(live.ResumeError),
	new(mistrade.Decision), new(mistrade.Finding), new(mistrade.Method), new(mistrade.Estimate), new(mistrade.Sample),
	new(mistrade.Record), new(mistrade.Records), new(mistrade.Procedure), new(mistrade.Request), new(mistrade.Rules),
	new(mistrade.Threshold), new(mistrade.Row), new(mistrade.Table), new(mistrade.SentQuote), new(mistrade.Valuation),
	new(mistrade.Reference),
	new(otr.CapacityRow), new(otr.CapacityTable), new(otr.Counts), new(otr.Key), new(otr.Ratio), new(otr.Row),
	new(otr.Figures), new(otr.Table), new(otr.Throttle), new(otr.Verdict), new(otr.Headroom),
	new(price.Band), new(price.Percent), new(price.Price),
	new(rfe.Figures), new(rfe.Number), new(rfe.Request), new(rfe.Outcome), new(rfe.Result), new(rfe.Machine),
	new(sim.Seat), new(sim.Ticket), new(sim.State), new(sim.Position), new(sim.Latency), new(sim.Point), new(sim.Answer),
	new(spread.Faults), new(spread.Presence), new(spread.Lost), new(spread.State), new(spread.Meter),
	new(spread.Monitor), new(spread.Day), new(spread.Month), new(spread.Rules), new(spread.Row), new(spread.Table),
	new(spread.Terms),
	new(maker.Ground), new(maker.Monitor), new(maker.Terms), new(maker.Day), new(maker.Month),
	new(orderdriven.Claim), new(orderdriven.Class), new(orderdriven.Instrument),
	new(quotedriven.Bond), new(quotedriven.Issuer), new(quotedriven.Claim), new(quotedriven.Kind),
	new(quotedriven.QuantityRow), new(quotedriven.QuantityTable), new(quotedriven.Rules), new(quotedriven.SpreadRow),
	new(quotedriven.SpreadFigures), new(quotedriven.SpreadTable),
	new(ticks.Row), new(ticks.Table),
	new(trading.Currency), new(trading.Segment), new(trading.Instrument), new(trading.ISIN), new(trading.Member),
	new(trading.Role), new(trading.Account), new(trading.Origin), new(trading.Method), new(trading.Agreement),
	new(trading.Conditions), new(trading.QuoteSide), new(trading.Quote), new(trading.Reason), new(trading.Refusal),
	new(trading.Side), new(trading.Quantity), new(trading.OrderID), new(trading.TradeNumber), new(trading.Party),
	new(trading.Trade), new(trading.Type), new(trading.Class), new(trading.ByClass[price.Price]),
}

// machines are the public types that are not values: they run, or hold functions, files or channels.
var machines = strings.Fields(`book.Book book.Checker calendar.ManualClock auction.Share breaker.Breaker market.Market
	market.Subscriber otr.Ledger price.Mean spread.Log journal.Journal live.Market live.Config live.Shield live.Subscription
	sim.Sim sim.Desk sim.Robot sim.Flow sim.Blotter audit.Writer`)

func TestEveryPublicTypeIsAValueOrAMachine(t *testing.T) {
	known := slices.Clone(machines)
	for _, v := range values {
		name, _, _ := strings.Cut(reflect.TypeOf(v).Elem().String(), "[")
		known = append(known, name)
	}
	err := filepath.WalkDir(".", func(file string, _ fs.DirEntry, err error) error {
		top, _, _ := strings.Cut(filepath.ToSlash(file), "/")
		if err != nil || !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") ||
			slices.Contains([]string{"internal", "cmd", "examples", "hicerttest", "venue", "cluster"}, top) {
			return err
		}
		syntax, err := parser.ParseFile(token.NewFileSet(), file, nil, 0)
		if err != nil {
			return err
		}
		ast.Inspect(syntax, func(n ast.Node) bool {
			if spec, ok := n.(*ast.TypeSpec); ok && spec.Name.IsExported() {
				_, isInterface := spec.Type.(*ast.InterfaceType)
				_, isFunc := spec.Type.(*ast.FuncType)
				if name := syntax.Name.Name + "." + spec.Name.Name; !isInterface && !isFunc && !slices.Contains(known, name) {
					t.Errorf("add %s to values, or to machines", name)
				}
			}
			return true
		})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

var sameDecimals = cmp.Transformer("text", func(d *apd.Decimal) string { return fmt.Sprint(d) })

// checkGob takes a pointer to the value.
func checkGob(t *testing.T, want any) {
	t.Helper()
	var wire bytes.Buffer
	got := reflect.New(reflect.TypeOf(want).Elem())
	if err := gob.NewEncoder(&wire).Encode(want); err != nil {
		t.Errorf("writing %T: %v", want, err)
	} else if err := gob.NewDecoder(&wire).DecodeValue(got); err != nil {
		t.Errorf("reading %T: %v", want, err)
	} else if diff := cmp.Diff(want, got.Interface(), cmp.AllowUnexported(admission.Register{}), sameDecimals); diff != "" {
		t.Errorf("%T came back changed:\n%s", want, diff)
	}
}

func TestEveryValueSurvivesGob(t *testing.T) {
	for _, zero := range values {
		full := reflect.New(reflect.TypeOf(zero).Elem())
		switch v := full.Interface().(type) {
		case *market.Record:
			continue // with each command, below
		case *sim.Position:
			*v = sim.Position{Quantity: 400, Cash: apd.New(-80400, -2)}
		case *admission.Register:
			if err := json.Unmarshal([]byte(`{"version":1,"terms":{"days":5},"today":"2026-03-02"}`), v); err != nil {
				t.Fatal(err)
			}
		default:
			checkGob(t, zero)
			filled.Fill(full.Elem())
		}
		if keyed, ok := full.Interface().(*market.Keyed); ok {
			keyed.Command = market.Wait{}
		}
		checkGob(t, full.Interface())
		if command, ok := full.Elem().Interface().(market.Command); ok {
			checkGob(t, &[]market.Command{command})
			checkGob(t, &market.Record{Time: calendar.NewDate(2026, 3, 2).At(0), Command: command})
		}
	}
}

func TestGobKeepsWhatIsEmptyButMeansSomething(t *testing.T) {
	none := book.Timing{Refreshes: []calendar.TimeOfDay{}}
	own, err := ticks.NewTable([]ticks.Row{{Tick: price.MustParse("0.25")}})
	if err != nil {
		t.Fatal(err)
	}
	checkGob(t, &market.Amend{Throttle: new(bool), Ticks: &own, Timing: none})
	checkGob(t, &market.Halt{Group: market.Group{ISINs: []trading.ISIN{}, Specialist: "SPEC"}})
	checkGob(t, &market.Notify{Notice: book.Notice{Limit1: limits.Off(), Timing: none}})
	checkGob(t, &market.Rules{Book: book.Rules{Ticks: own, Limits: limits.Table{}, Timing: none}})
}

func TestEveryEnumIsStoredAsANumberAndScansNumbersAndNames(t *testing.T) {
	for _, v := range values {
		of := reflect.TypeOf(v).Elem()
		if of.Kind() != reflect.Uint8 {
			continue
		}
		one := reflect.ValueOf(uint8(1)).Convert(of).Interface()
		if stored, err := driver.DefaultParameterConverter.ConvertValue(one); stored != int64(1) {
			t.Errorf("%s is stored as %#v, %v", of, stored, err)
		}
		name, _ := one.(encoding.TextMarshaler).MarshalText()
		for _, src := range []any{int64(1), 1.0, "1", []byte("1"), name, string(name) + "  "} {
			got := reflect.New(of)
			if err := got.Interface().(sql.Scanner).Scan(src); err != nil || got.Elem().Interface() != one {
				t.Errorf("%s from %#v = %v, %v", of, src, got.Elem(), err)
			}
		}
		for _, src := range []any{nil, int64(200), int64(257), int64(-1), 1.5, "nonsense", true} {
			if reflect.New(of).Interface().(sql.Scanner).Scan(src) == nil {
				t.Errorf("%s took %#v", of, src)
			}
		}
	}
}

func TestDatesAndISINsInSQL(t *testing.T) {
	day, isin := calendar.NewDate(2026, 3, 2), trading.MustParseISIN("IT00HICERT04")
	midnight := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	west := time.FixedZone("", -5*3600)
	for _, src := range []any{"2026-03-02", []byte("2026-03-02"), "2026-03-02 00:00:00+00:00", "2026-03-02T00:00:00",
		midnight, midnight.In(west), midnight.Add(-time.Hour), midnight.Add(5 * time.Hour).In(west)} {
		var got calendar.Date
		if err := got.Scan(src); err != nil || got != day {
			t.Errorf("date from %v = %v, %v", src, got, err)
		}
	}
	for _, src := range []any{int64(20514), "02/03/2026", "2026-03-01 23:00:00", midnight.Add(time.Nanosecond), midnight.AddDate(8000, 0, 0)} {
		if got := day; got.Scan(src) == nil || got != day {
			t.Errorf("date from %v = %v", src, got)
		}
	}
	var got trading.ISIN
	if err := got.Scan([]byte("it00hicert04 ")); err != nil || got != isin || got.Scan("IT00HICERT05") == nil {
		t.Errorf("ISIN = %v, %v", got, err)
	}
	for v, want := range map[driver.Valuer]driver.Value{day: "2026-03-02", isin: "IT00HICERT04", calendar.Date{}: nil, trading.ISIN{}: nil} {
		if stored, err := v.Value(); err != nil || stored != want {
			t.Errorf("%T is stored as %#v, %v; want %#v", v, stored, err, want)
		}
	}
	if day.Scan(nil) != nil || isin.Scan(nil) != nil || !day.IsZero() || !isin.IsZero() {
		t.Errorf("NULL gave %v and %v", day, isin)
	}
}
