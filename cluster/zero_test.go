package cluster

import (
	"errors"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

func errOf[T any](_ T, err error) error { return err }

func TestAZeroNodeHasStopped(t *testing.T) {
	n, ctx := new(Node), t.Context()
	<-n.Done()
	for i, err := range []error{
		n.Err(), n.Close(), n.AcceptClock(ctx), n.Add(ctx, "b", "127.0.0.1:0"), n.Remove(ctx, "b"), n.HandOver(ctx, "b"),
		n.Apply(ctx, market.Wait{}), n.ApplyBatch(ctx, []market.Command{market.Wait{}})[0], n.Do(ctx, nil),
		n.Restore(ctx, strings.NewReader("")), errOf(n.Lead(ctx)), errOf(n.Backup(ctx)), errOf(n.Picture(ctx, "")),
		errOf(n.Report(ctx)), errOf(n.Snapshot(ctx)), errOf(n.Subscribe(ctx, 1)), errOf(n.Resume(ctx, "", 0, 1)),
	} {
		if !errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), "not made by Start") {
			t.Errorf("call %d: got %v", i, err)
		}
	}
	if n.Addr() != "" || n.Leader() != "" || n.Members() != nil || n.Saved() != nil {
		t.Error("a zero node has an address, a leader, members or saved bytes")
	}
}

func TestNilArgumentsAreRefused(t *testing.T) {
	n, ctx := open(t, func(*Config) {}, "a").leader(), t.Context()
	for i, err := range []error{
		errOf(Start(Config{})), n.Apply(ctx, nil), n.Apply(ctx, (*market.Wait)(nil)), n.Apply(ctx, market.Keyed{Key: "k"}),
		n.ApplyBatch(ctx, []market.Command{nil})[0], n.Restore(ctx, nil), errOf(n.Subscribe(ctx, 0)),
	} {
		if !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("call %d: got %v", i, err)
		}
	}
	wantErr(t, n.Do(ctx, nil), nil) // it only waits for a turn, as in a live market
	wantErr(t, n.Apply(ctx, market.Wait{}), nil)
}
