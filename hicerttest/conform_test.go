package hicerttest_test

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/hicerttest"
	"github.com/hicert-go/hicert/internal/scenario"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

var (
	commands = flag.Int("commands", 100_000, "how many commands TestBookConforms plays")
	seed     = flag.Uint64("seed", 0, "the first seed of TestBookConforms")
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestBookConforms(t *testing.T) {
	t.Parallel()
	const length = 500
	workers := runtime.GOMAXPROCS(0)
	each := (*commands + length*workers - 1) / (length * workers)
	var wg sync.WaitGroup
	for w := range workers {
		wg.Go(func() {
			config := hicerttest.Config{Seed: *seed + uint64(w*each), Scripts: each, Commands: length, Strict: true}
			if err := hicerttest.TestEngine(hicerttest.NewBook, config); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	t.Logf("%d commands", workers*each*length)
}

func steps(newEngine hicerttest.NewEngine, script hicerttest.Script) []hicerttest.Step {
	return script.Play(must(newEngine(script.Instrument, script.Day.At(0))))
}

// The conformance test looks only at what every engine owes. Our two agree in every field.
func TestBookAndReferenceAgreeInFull(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		script := hicerttest.Scripts().Draw(t, "script")
		got := steps(hicerttest.NewBook, script)
		for i, want := range steps(hicerttest.NewReference, script) {
			if !slices.Equal(want.Events, got[i].Events) || !errors.Is(got[i].Err, want.Err) {
				t.Fatalf("%v, want %v\n%s\n%s", got[i].Err, want.Err, cmp.Diff(want.Events, got[i].Events), script)
			}
		}
	})
}

func TestScriptsReachEveryCase(t *testing.T) {
	t.Parallel()
	for name, scripts := range map[string]func(int) hicerttest.Script{
		"RandomScript": func(n int) hicerttest.Script { return hicerttest.RandomScript(uint64(n), 300) },
		"Scripts":      func(n int) hicerttest.Script { return hicerttest.Scripts().Example(n) },
	} {
		met := map[string]int{}
		for n := range 300 {
			tally(met, steps(hicerttest.NewBook, scripts(n)))
		}
		want := strings.Fields(`accepted modified traded quoted dynamic reference breached
			cancelled:requested cancelled:ioc cancelled:fok cancelled:expired cancelled:outside-quote cancelled:limit2
			cancelled:close cancelled:delisted cancelled:kill-switch
			unquoted:requested unquoted:timeout unquoted:limit2 unquoted:close unquoted:delisted unquoted:kill-switch
			closed pre-trading continuous suspended delisted validated timeout unquoted withdrawn aborted
			duplicate unknown phase no-quote no-price rfe-open rfe-not-allowed no-rfe sides quantity tick limit1
			max-quantity max-turnover crossed expiry
			three-staged validated-at-deadline validated-just-late trade-at-open rfe-at-open rfe-at-close`)
		for _, what := range want {
			if met[what] < 2 {
				t.Errorf("%s: %s is met %d times", name, what, met[what])
			}
		}
		t.Log(name, met)
	}
}

func tally(met map[string]int, steps []hicerttest.Step) {
	var request rfe.Request
	staged := 0
	for _, step := range steps {
		if reason := trading.Reason(""); errors.As(step.Err, &reason) {
			met[string(reason)]++
		}
		if _, ok := step.Command.(market.Validate); ok && step.Time.Sub(request.Deadline) == 1 {
			met["validated-just-late"]++
		}
		var phase calendar.Phase
		for _, e := range step.Events {
			name := e.Kind.String()
			switch e.Kind {
			case book.Cancelled, book.Unquoted:
				name += ":" + e.Cause.String()
			case book.PhaseChanged:
				name, phase = e.Phase.String(), e.Phase
			case book.Accepted:
				staged++
			case book.RFEOpened:
				request, staged = e.RFE, 1
			case book.RFEClosed:
				name = e.Result.Outcome.String()
			default:
			}
			met[name]++
			for what, is := range map[string]bool{
				"three-staged":          name == "validated" && staged >= 3,
				"validated-at-deadline": name == "validated" && e.Time.Equal(request.Deadline),
				"trade-at-open":         name == "traded" && phase == calendar.Continuous,
				"rfe-at-open":           name == "rfe-opened" && phase == calendar.Continuous,
				"rfe-at-close":          name == "aborted" && step.Command == nil,
			} {
				if is {
					met[what]++
				}
			}
		}
	}
}

func TestScriptsPrintAsScenariosWithTheSameTrades(t *testing.T) {
	t.Parallel()
	for seed := range uint64(40) {
		script := hicerttest.RandomScript(seed, 300)
		var want, got []string
		for _, step := range steps(hicerttest.NewReference, script) {
			for _, e := range step.Events {
				if e.Kind == book.Traded {
					want = append(want, fmt.Sprintf("%d %d@%s", e.Trade.Number, e.Trade.Quantity, e.Trade.Price))
				}
			}
		}
		var out strings.Builder
		if err := scenario.Run("script", strings.NewReader(script.String()), &out); err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(out.String()) {
			if _, trade, ok := strings.Cut(line, " trade "); ok {
				trade, _, _ = strings.Cut(trade, " buy=")
				got = append(got, trade)
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatalf("seed %d:\n%s", seed, diff)
		}
	}
}

func TestAFailureReplaysAsItIsPrinted(t *testing.T) {
	text := hicerttest.TestEngine(newCareless, hicerttest.Config{}).Error()
	if same, err := scenario.Check("failure", strings.NewReader(text), io.Discard); !same || err != nil {
		t.Errorf("%v\n%s", err, text)
	}
}

func TestValueGenerators(t *testing.T) {
	met := map[string]int{}
	for n := range 600 {
		instrument := hicerttest.Instruments().Example(n)
		checker := must(book.NewChecker(instrument))
		b := must(book.New(instrument, calendar.NewManualClock(calendar.MustParseDate("2026-03-02").At(calendar.NewTimeOfDay(16, 0, 0)))))
		atPrice := book.Order{Side: trading.Buy, Quantity: instrument.Lot, Price: hicerttest.Prices(instrument).Example(n)}
		for what, err := range map[string]error{
			"price": checker.Check(atPrice), "order": checker.Check(hicerttest.Orders(instrument).Example(n)), "quote": b.Quote(hicerttest.Quotes(instrument).Example(n)),
		} {
			met[fmt.Sprint(what, " ", errors.Unwrap(err))]++
		}
	}
	if met["price tick"] < 20 || met["price limit1"] < 20 || met["price <nil>"] < 150 || met["order <nil>"] < 400 || met["quote <nil>"] < 400 || met["order invalid"] > 0 {
		t.Error(met)
	}
}

func TestBadInput(t *testing.T) {
	_, auditor := hicerttest.NewAuditor(trading.Instrument{}, calendar.MustParseDate("2026-03-02").At(0))
	for _, err := range []error{
		hicerttest.TestEngine(nil, hicerttest.Config{}), hicerttest.TestEngine(hicerttest.NewBook, hicerttest.Config{Scripts: -1}),
		hicerttest.Check(hicerttest.NewBook, hicerttest.Script{Day: calendar.MustParseDate("2026-03-02")}), auditor,
		hicerttest.TestEngine(hicerttest.NewBook, hicerttest.Config{Scripts: 1, Omit: func(market.Command) bool { return true }}),
	} {
		if !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("got %v", err)
		}
	}
}
