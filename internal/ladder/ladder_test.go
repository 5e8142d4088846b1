package ladder_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/internal/ladder"
	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

type plain struct {
	member        trading.Member
	id            trading.OrderID
	side          trading.Side
	units, expiry int64
	open          int32
}

// A large book unlinks its deleted orders late, which must never show.
func TestALargeBook(t *testing.T) {
	const orders, levels = 10_000, 700
	var (
		store ladder.Orders
		model []*ladder.Entry // copies, in order of arrival
	)
	random := rand.New(rand.NewPCG(1, 2))
	for id := trading.OrderID(1); id <= 4*orders; id++ {
		_, key := store.Find("A", id)
		e := store.Add(key, "A")
		e.Side, e.Price, e.Open, e.Rank = trading.Sell, price.FromUnits(1+random.Int64N(levels)), 1, uint64(id)
		store.Show(e)
		model = append(model, &ladder.Entry{ID: id, Price: e.Price})
		if len(model) > orders {
			i := random.IntN(len(model))
			if id%7 == 0 {
				best := store.Best(trading.Sell).ID
				i = slices.IndexFunc(model, func(e *ladder.Entry) bool { return e.ID == best })
			}
			e, _ = store.Find("A", model[i].ID)
			store.Delete(e)
			model = slices.Delete(model, i, i+1)
		}
		if id%1001 != 0 {
			continue
		}
		want := slices.Clone(model)
		slices.SortStableFunc(want, func(a, b *ladder.Entry) int { return a.Price.Compare(b.Price) })
		volume := store.Volume(trading.Sell, price.Max())
		var got []*ladder.Entry
		for e := store.Best(trading.Sell); e != nil; e = store.Next(e) {
			got = append(got, e)
		}
		if int(volume) != len(want) || !slices.EqualFunc(want, got, func(a, b *ladder.Entry) bool { return a.ID == b.ID }) {
			t.Fatalf("after %d orders: %d shown with a volume of %d, want %d in order", id, len(got), volume, len(want))
		}
	}
}

// The store must agree with a slice in order of arrival, sorted when asked.
func TestAgainstASlice(t *testing.T) {
	units := rapid.OneOf(rapid.Int64Range(1, 12), rapid.Int64Range(1, 5000), rapid.Int64Range(1, math.MaxInt64))
	sides := rapid.SampledFrom([]trading.Side{trading.Buy, trading.Sell})
	rapid.Check(t, func(t *rapid.T) {
		var (
			store ladder.Orders
			model []plain
			rank  uint64
		)
		add := func(t *rapid.T) {
			o := plain{
				trading.Member(fmt.Sprint(rapid.IntRange(0, 12).Draw(t, "member"))), trading.OrderID(rapid.Uint64Range(1, 9).Draw(t, "id")),
				sides.Draw(t, "side"), units.Draw(t, "price"), rapid.Int64Range(1, 20).Draw(t, "expiry"), rapid.Int32Range(1, 9).Draw(t, "open"),
			}
			live := slices.ContainsFunc(model, func(m plain) bool { return m.member == o.member && m.id == o.id })
			if found, key := store.Find(o.member, o.id); (found != nil) != live {
				t.Fatalf("%v: found %v, live %v", o, found, live)
			} else if !live {
				rank++
				e := store.Add(key, o.member)
				e.Side, e.Price, e.Open, e.Rank = o.side, price.FromUnits(o.units), o.open, rank
				store.Show(e)
				store.SetExpiry(e, o.expiry)
				model = append(model, o)
			}
		}
		read := func(entries []*ladder.Entry) (got []plain) {
			for _, e := range entries {
				expiry, _ := store.Expiry(e)
				got = append(got, plain{store.Member(e), e.ID, e.Side, e.Price.Units(), expiry, e.Open})
			}
			return got
		}
		where := func(keep func(plain) bool) []plain {
			return slices.DeleteFunc(slices.Clone(model), func(o plain) bool { return !keep(o) })
		}
		t.Repeat(map[string]func(*rapid.T){
			"add": add, "add more": add, "add again": add,
			"fill": func(t *rapid.T) {
				if len(model) == 0 {
					t.Skip()
				}
				i := rapid.IntRange(0, len(model)-1).Draw(t, "order")
				quantity := min(model[i].open, rapid.Int32Range(1, 20).Draw(t, "quantity"))
				e, _ := store.Find(model[i].member, model[i].id)
				store.Fill(e, quantity)
				if model[i].open -= quantity; model[i].open == 0 {
					model = slices.Delete(model, i, i+1)
				}
			},
			"": func(t *rapid.T) {
				side, limit, now := sides.Draw(t, "side"), units.Draw(t, "limit"), rapid.Int64Range(0, 20).Draw(t, "now")
				sign := map[trading.Side]int64{trading.Buy: -1, trading.Sell: 1}[side]
				want := where(func(o plain) bool { return o.side == side })
				slices.SortStableFunc(want, func(a, b plain) int { return cmp.Compare(sign*a.units, sign*b.units) })
				var shown []*ladder.Entry
				for e := store.Best(side); e != nil; e = store.Next(e) {
					shown = append(shown, e)
				}
				var volume int64
				for _, o := range want {
					if sign*o.units <= sign*limit {
						volume += int64(o.open)
					}
				}
				if got := store.Volume(side, price.FromUnits(limit)); got != volume || !slices.Equal(read(shown), want) {
					t.Fatalf("volume %d, want %d; orders %v, want %v", got, volume, read(shown), want)
				}
				if got, want := read(store.Expiring(nil, now)), where(func(o plain) bool { return o.expiry <= now }); !slices.Equal(got, want) {
					t.Fatalf("expiring %v, want %v", got, want)
				}
			},
		})
	})
}
