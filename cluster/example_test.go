package cluster_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/hicert-go/hicert/cluster"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A cluster starts with one node here, and takes in two more. The first then goes, and a sender that is
// not sure of its command sends it again.
func Example() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	dir := must(os.MkdirTemp("", "cluster"))
	defer func() { _ = os.RemoveAll(dir) }()
	start := func(id string, peers map[string]string) *cluster.Node {
		return must(cluster.Start(cluster.Config{
			ID: id, Addr: "127.0.0.1:0", Peers: peers, Dir: dir + "/" + id, Timeout: time.Second,
			Log: slog.New(slog.DiscardHandler),
		}))
	}
	a, b, c := start("a", map[string]string{"a": "127.0.0.1:0"}), start("b", nil), start("c", nil)
	defer func() { _ = errors.Join(a.Close(), b.Close(), c.Close()) }()
	must(a.Lead(ctx))
	fmt.Println(a.Add(ctx, "b", b.Addr()), a.Add(ctx, "c", c.Addr()))

	list := market.Keyed{Key: "listing-1", Command: market.List{Instrument: trading.Instrument{
		ISIN: trading.MustParseISIN("IT0005000002"), Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC",
	}}}
	fmt.Println(a.Apply(ctx, list))
	must(b.Report(ctx)) // which waits until b has heard from the leader
	fmt.Println(b.Apply(ctx, list))

	fmt.Println(a.HandOver(ctx, "b"), a.Close())
	must(b.Lead(ctx))
	fmt.Println(b.Apply(ctx, list), len(must(b.Report(ctx)).Instruments))
	// Output:
	// <nil> <nil>
	// <nil>
	// this node is not the leader: try "a"
	// <nil> <nil>
	// <nil> 1
}
