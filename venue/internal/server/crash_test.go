package server_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
	"github.com/hicert-go/hicert/venue/internal/server"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

const childFlags = "HICERT_TEST_VENUE"

// TestChild is a venue in a process of its own, for a test to kill. It ends when its parent does.
func TestChild(t *testing.T) {
	if os.Getenv(childFlags) == "" {
		return
	}
	s, err := setup.Parse(strings.Split(os.Getenv(childFlags), "\n"), io.Discard)
	ok(t, err)
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		stop()
	}()
	v, err := server.Start(ctx, s, nil, slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError})))
	ok(t, err)
	fmt.Println("ready")
	ok(t, v.Wait())
}

// spawn starts such a venue. It returns functions that wait until it is ready, and that kill it.
func spawn(t *testing.T, flags ...string) (ready, kill func()) {
	t.Helper()
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestChild$", "-test.timeout=3m")
	child.Env, child.Stderr = append(os.Environ(), childFlags+"="+strings.Join(flags, "\n")), t.Output()
	_, err := child.StdinPipe()
	ok(t, err)
	out, err := child.StdoutPipe()
	ok(t, err)
	ok(t, child.Start())
	kill = func() {
		_ = child.Process.Kill() // it may be dead already
		_ = child.Wait()
	}
	t.Cleanup(kill)
	return func() {
		if line, _ := bufio.NewReader(out).ReadString('\n'); line != "ready\n" {
			rest, _ := io.ReadAll(out)
			t.Fatalf("the venue says: %s%s", line, rest)
		}
	}, kill
}

// ledger is a client's record of its reports, by ClOrdID.
type ledger struct {
	accepted, filled map[string]int
	execs            map[string]bool
}

func newLedger() *ledger { return &ledger{map[string]int{}, map[string]int{}, map[string]bool{}} }

func (l *ledger) take(t *testing.T, m fixtest.Message) {
	t.Helper()
	switch {
	case l.execs[m.Get(17)] || m.Type != "8" || m.Has("150=8"):
		t.Fatalf("got %s", m)
	case m.Has("150=0"):
		l.accepted[m.Get(11)]++
	case m.Has("150=F"):
		l.filled[m.Get(11)]++
	}
	l.execs[m.Get(17)] = true
}

// crossing is order n of a series in which each sale trades with the purchase before it.
func crossing(n int) string {
	return fmt.Sprintf("35=D|11=%d|55=%s|54=%d|38=1|40=2|44=12", n, bull, 1+n%2)
}

func TestKillingTheVenueLosesAndRepeatsNothing(t *testing.T) {
	t.Parallel()
	const rounds, each = 4, 600
	flags := []string{"-data", t.TempDir(), "-fix", freeAddress(t), "-page", "127.0.0.1:0"}
	c, seen := &fixtest.Client{Addr: flags[3], Member: "ALFA"}, newLedger()
	receiveUntil := func(fills int) {
		for len(seen.filled) < fills {
			m, err := c.Receive(fixtest.Timeout)
			ok(t, err)
			seen.take(t, m)
		}
	}
	for round := range rounds {
		ready, kill := spawn(t, flags...)
		ready()
		c.MustLogon(t)
		receiveUntil(round * each)
		var orders []string
		for n := range each {
			orders = append(orders, crossing(round*each+n))
		}
		c.MustSend(t, orders...)
		receiveUntil(round*each + round*round*20) // so that it dies at another stage each time
		time.Sleep(time.Duration(round) * time.Millisecond)
		kill()
	}
	ready, _ := spawn(t, flags...)
	ready()
	c.MustLogon(t)
	receiveUntil(rounds * each)
	for n := range rounds * each {
		if id := strconv.Itoa(n); seen.accepted[id] != 1 || seen.filled[id] != 1 {
			t.Fatalf("order %d was accepted %d times, and filled %d times", n, seen.accepted[id], seen.filled[id])
		}
	}
	c.MustSend(t, crossing(rounds*each), crossing(rounds*each+1))
	for m := (fixtest.Message{}); !m.Has(fmt.Sprint("527=", rounds*each/2+1)); { // the next trade's number
		m = c.Expect(t, "35=8")
		if m.Has("150=F") && !m.Has(fmt.Sprint("527=", rounds*each/2+1)) {
			t.Fatalf("got %s", m)
		}
	}
}
