// Three runs a cluster of three nodes on loopback, in one process and a temporary directory. It stops the
// leader in the middle of an RFE, and prints the events that a reader of a follower gets.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/cluster"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func main() {
	if err := run(os.Stdout); err != nil {
		log.Fatal(err)
	}
}

// morning is a clock that starts in continuous trading, whatever the time is.
type morning struct{ started time.Time }

func (m morning) Now() time.Time {
	return time.Date(2026, 3, 2, 10, 0, 0, 0, calendar.Rome()).Add(time.Since(m.started))
}

type nodes map[string]*cluster.Node

// start founds a cluster with node a, and adds b and c.
func (ns nodes) start(ctx context.Context, dir string) error {
	clock, peers := morning{time.Now()}, map[string]string{"a": "127.0.0.1:0"}
	for _, id := range []string{"a", "b", "c"} {
		n, err := cluster.Start(cluster.Config{
			ID: id, Addr: "127.0.0.1:0", Peers: peers, Dir: filepath.Join(dir, id), Clock: clock, Log: slog.New(slog.DiscardHandler),
		})
		if err != nil {
			return err
		}
		ns[id], peers = n, nil
		if _, err := ns["a"].Lead(ctx); err != nil {
			return err
		}
		if err := ns["a"].Add(ctx, id, n.Addr()); err != nil {
			return err
		}
	}
	return nil
}

// send tries the nodes until one answers for the market, and returns its ID. The key makes that safe.
func (ns nodes) send(ctx context.Context, key string, command market.Command) (string, error) {
	for ; ; time.Sleep(10 * time.Millisecond) {
		for id, n := range ns {
			err := n.Apply(ctx, market.Keyed{Key: key, Command: command})
			if !errors.Is(err, cluster.ErrNotLeader) && !errors.Is(err, cluster.ErrUnknownOutcome) {
				return id, err
			}
		}
	}
}

func run(out io.Writer) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	dir, err := os.MkdirTemp("", "hicert-three")
	if err != nil {
		return err
	}
	ns := nodes{}
	defer func() {
		for _, n := range ns {
			_ = n.Close()
		}
		_ = os.RemoveAll(dir)
	}()
	if err := ns.start(ctx, dir); err != nil {
		return err
	}
	return trade(ctx, ns, out)
}

func trade(ctx context.Context, ns nodes, out io.Writer) (err error) {
	isin, ask := trading.MustParseISIN("IT0005000002"), price.MustParse("2.01")
	order := market.Submit{ISIN: isin, Order: book.Order{Member: "ALFA", ID: 1, Side: trading.Buy, Quantity: 100, Price: ask}}
	leader := ""
	for i, c := range []market.Command{
		market.List{Instrument: trading.Instrument{ISIN: isin, Type: trading.Call, Reference: price.MustParse("2"), Specialist: "SPEC", RFE: true}},
		market.Quote{ISIN: isin, Member: "SPEC", Quote: trading.Quote{
			Bid: trading.QuoteSide{Quantity: 10_000, Price: price.MustParse("1.99")},
			Ask: trading.QuoteSide{Quantity: 10_000, Price: ask}, RFE: true,
		}},
		order,
	} {
		leader, err = ns.send(ctx, fmt.Sprint(i), c)
		if err != nil {
			return err
		}
	}
	fmt.Fprintf(out, "Node %s has taken an order, which opens an RFE. It now stops.\n", leader)
	if err := ns[leader].Close(); err != nil {
		return err
	}
	delete(ns, leader)
	leader, err = ns.send(ctx, "2", order)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Node %s leads, and has answered the same order again without repeating it.\n", leader)
	// The outage has aborted RFE 1 and opened RFE 2, so the Specialist has its whole window again.
	if _, err := ns.send(ctx, "3", market.Validate{ISIN: isin, Member: "SPEC", RFE: 2}); err != nil {
		return err
	}

	follower := ""
	for id := range ns {
		if id != leader {
			follower = id
		}
	}
	fmt.Fprintf(out, "The events on node %s:\n", follower)
	s, err := ns[follower].Resume(ctx, "", 0, 1000)
	if err != nil {
		return err
	}
	for e := range s.Events {
		fmt.Fprintln(out, e)
		if e.Kind == book.Traded {
			return nil
		}
	}
	return s.Err()
}
