package ticks_test

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

var p, u = price.MustParse, price.FromUnits

// Trading Guide §4.
func TestGuideEdges(t *testing.T) {
	guide := ticks.Guide()
	for _, c := range []struct{ before, edge, after, tick, tickAfter string }{
		{"0.0049", "0.005", "0.0055", "0.0001", "0.0005"},
		{"0.0995", "0.10", "0.101", "0.0005", "0.001"},
		{"0.999", "1", "1.005", "0.001", "0.005"},
		{"2.995", "3", "3.01", "0.005", "0.01"},
	} {
		edge := p(c.edge)
		below, above := u(edge.Units()-1), u(edge.Units()+1)
		down, _ := guide.Step(edge, -1)
		up, _ := guide.Step(edge, 1)
		got := []price.Price{guide.Tick(below), guide.Tick(edge), guide.Tick(above), down, up}
		if diff := cmp.Diff([]price.Price{p(c.tick), p(c.tick), p(c.tickAfter), p(c.before), p(c.after)}, got); diff != "" {
			t.Errorf("at %s:\n%s", edge, diff)
		}
		if err := guide.Check(u(edge.Units() + p(c.tick).Units())); !errors.Is(err, trading.ErrTick) {
			t.Errorf("the lower tick holds above %s: %v", edge, err)
		}
	}
	if n, err := guide.Between(p("0.0001"), p("4")); n != 49+190+900+400+100 || err != nil {
		t.Errorf("Between = %d, %v", n, err)
	}
}

func TestRefusalHasTheFigures(t *testing.T) {
	for _, want := range []trading.Refusal{
		{Price: p("2.001"), Tick: p("0.005"), Detail: "price 2.001 is off the 0.005 tick"},
		{Tick: p("0.0001"), Detail: "price 0.00 is not above zero"},
		{Price: p("-1"), Tick: p("0.0001"), Detail: "price -1.00 is not above zero"},
	} {
		want.Reason, want.Rule = trading.ErrTick, "Trading Guide §4"
		var got *trading.Refusal
		if !errors.As(ticks.Guide().Check(want.Price), &got) || !cmp.Equal(&want, got) {
			t.Error(cmp.Diff(&want, got))
		}
	}
}

// ownRows draws a table whose bounds are at most 60 units.
func ownRows(t *rapid.T) []ticks.Row {
	var rows []ticks.Row
	var bound int64
	for _, tick := range rapid.SliceOfN(rapid.Int64Range(1, 5), 1, 4).Draw(t, "ticks") {
		bound = (bound/tick + rapid.Int64Range(1, 3).Draw(t, "prices")) * tick
		rows = append(rows, ticks.Row{UpTo: u(bound), Tick: u(tick)})
	}
	rows[len(rows)-1].UpTo = price.Price{}
	return rows
}

func TestOwnTableAgreesWithAListOfItsPrices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := ownRows(t)
		table, err := ticks.NewTable(rows)
		if err != nil {
			t.Fatal(err)
		}
		var list []int64
		for n := int64(1); len(list) < 120; n++ {
			row := rows[slices.IndexFunc(rows, func(r ticks.Row) bool { return r.UpTo.IsZero() || n <= r.UpTo.Units() })]
			if n%row.Tick.Units() == 0 {
				list = append(list, n)
			}
		}
		for n := int64(-2); n < 70; n++ {
			i, on := slices.BinarySearch(list, n)
			up, down := list[i], int64(0)
			if on {
				down = n
			} else if i > 0 {
				down = list[i-1]
			}
			nearest := up
			if down > 0 && n-down <= up-n {
				nearest = down
			}
			gotUp, hasUp := table.Up(u(n))
			gotDown, hasDown := table.Down(u(n))
			if gotUp != u(up) || !hasUp || gotDown != u(down) || hasDown != (down > 0) || table.Nearest(u(n)) != u(nearest) {
				t.Fatalf("%d rounds to %v, %v, %v; want %d, %d, %d", n, gotDown, table.Nearest(u(n)), gotUp, down, nearest, up)
			}
			_, stepErr := table.Step(u(n), 0)
			_, fromErr := table.Between(u(n), u(up))
			_, toErr := table.Between(u(up), u(n))
			for _, err := range []error{table.Check(u(n)), stepErr, fromErr, toErr} {
				if (err == nil) != on {
					t.Fatalf("%d is on the table: %t, but the error is %v", n, on, err)
				}
			}
		}
		from := rapid.IntRange(0, 30).Draw(t, "from")
		for to, want := range list {
			got, stepErr := table.Step(u(list[from]), int64(to-from))
			n, err := table.Between(u(list[from]), u(want))
			if got != u(want) || n != int64(to-from) || stepErr != nil || err != nil {
				t.Fatalf("to %d: Step = %v, %v; Between = %d, %v", want, got, stepErr, n, err)
			}
		}
		if _, err := table.Step(u(list[from]), int64(-from-1)); !errors.Is(err, trading.ErrTick) {
			t.Fatalf("a step below the lowest price: %v", err)
		}
	})
}

func TestNothingOverflows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tick := rapid.OneOf(rapid.Int64Range(1, 3), rapid.Int64Min(1)).Draw(t, "tick")
		table, _ := ticks.NewTable([]ticks.Row{{Tick: u(tick)}})
		top := u(math.MaxInt64 / tick * tick)
		down, _ := table.Down(price.Max())
		_, hasUp := table.Up(price.Max())
		if down != top || hasUp != (top == price.Max()) || table.Nearest(price.Max()) != top || table.Nearest(u(math.MinInt64)) != u(tick) {
			t.Fatalf("rounding at the ends: Down = %v, Up = %t", down, hasUp)
		}
		for _, from := range []price.Price{u(tick), top} {
			for _, n := range []int64{math.MinInt64, -1, 0, 1, math.MaxInt64 - 1, math.MaxInt64, rapid.Int64().Draw(t, "n")} {
				want := big.NewInt(n)
				want.Mul(want, big.NewInt(tick)).Add(want, big.NewInt(from.Units()))
				got, err := table.Step(from, n)
				if ok := want.IsInt64() && want.Sign() > 0; ok != (err == nil) || ok && got.Units() != want.Int64() {
					t.Fatalf("Step(%v, %d) = %v, %v; want %v units", from, n, got, err, want)
				}
			}
		}
	})
}

func TestBand(t *testing.T) {
	for at, want := range map[string]string{
		"0.005": "0.00000001 to 0.005", "0.00500001": "0.00500001 to 0.10", "3": "1.00000001 to 3.00", "3.01": "3.00000001 and above",
	} {
		if got := ticks.Guide().Band(price.MustParse(at)).String(); got != want {
			t.Errorf("%s: got %s, want %s", at, got, want)
		}
	}
}
