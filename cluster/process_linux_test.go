package cluster

import (
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/rpc"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"github.com/hicert-go/hicert/market"
)

const childVariable = "HICERT_CLUSTER_NODE"

// TestMain turns the test binary into a node, if it was started as one.
func TestMain(m *testing.M) {
	if spec := os.Getenv(childVariable); spec != "" {
		runChild(spec)
	}
	m.Run()
}

// childSpec is a child's orders.
type childSpec struct {
	ID, Dir, Witness string
	Peers, Routes    map[string]string
	Clock            shifted
	Timeout          time.Duration
}

// childAddrs is where a child listens, for raft and for the test.
type childAddrs struct{ Raft, Test string }

func runChild(text string) {
	var spec childSpec
	must(0, json.Unmarshal([]byte(text), &spec))
	witness := gob.NewEncoder(must(os.Create(spec.Witness)))
	n := must(Start(Config{
		ID: spec.ID, Addr: "127.0.0.1:0", Peers: spec.Peers, Dir: spec.Dir, Clock: spec.Clock, Timeout: spec.Timeout,
		Market: faultOptions, SnapshotAfter: 200, Save: func() []byte { return []byte(spec.ID) },
		Log:     slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError})),
		route:   func(addr string) string { return spec.Routes[addr] },
		witness: func(entry *raft.Log) { must(0, witness.Encode(logged{entry.Index, entry.Term, entry.Data})) },
	}))
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	must(0, rpc.Register(Child{n}))
	go rpc.Accept(listener)
	must(0, json.NewEncoder(os.Stdout).Encode(childAddrs{n.Addr(), listener.Addr().String()}))
	_, _ = io.Copy(io.Discard, os.Stdin) // until the test is gone
	os.Exit(0)
}

// Child is what the test can ask of a node's process.
type Child struct{ node *Node }

// Answer is the text of the market's answer, unless the command must be sent again.
type Answer struct {
	Text, Leader string
	Again        bool
}

// Status is a node's view of itself.
type Status struct {
	Leads, Compacted, FromSnapshot bool
	Seq                            uint64
	Raft                           string
}

func (c Child) Apply(command market.Keyed, a *Answer) error {
	err := c.node.Apply(context.Background(), command)
	*a = Answer{Text: fmt.Sprint(err), Leader: c.node.Leader(), Again: retriable(err)}
	return c.node.Err()
}

func (c Child) Status(_ int, s *Status) error {
	n := c.node
	*s = Status{
		Leads: n.checkLeads() == nil, Compacted: must(n.raft.store.FirstIndex()) > 1, FromSnapshot: len(n.Saved()) > 0,
		Seq: n.machine.current().lastSeq, Raft: fmt.Sprint(n.raft.Stats()),
	}
	return c.node.Err()
}

// Events gives those that follow a Seq, for a short while.
func (c Child) Events(after uint64, prints *[]uint64) error {
	ctx, cancel := context.WithTimeout(context.Background(), 50*time.Millisecond)
	defer cancel()
	s, err := c.node.Resume(ctx, "", after, 1_000_000)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	if err != nil {
		return err
	}
	for e := range s.Events {
		*prints = append(*prints, fingerprint(e))
		if len(*prints) == 500 { // a longer answer might come too late, again and again
			break
		}
	}
	return nil
}

// process is a node's place in the test, which one child after another fills.
type process struct {
	t     testing.TB
	id    string
	links *links
	spec  childSpec
	cmd   *exec.Cmd // nil while it is down
	lives int

	mu     sync.Mutex
	client *rpc.Client
}

func (p *process) start() {
	p.lives++
	p.spec.Witness = filepath.Join(filepath.Dir(p.spec.Dir), fmt.Sprintf("%s.%d.witness", p.id, p.lives))
	p.cmd = exec.Command(must(os.Executable()))
	p.cmd.Env = append(os.Environ(), childVariable+"="+string(must(json.Marshal(p.spec))), "GORACE=halt_on_error=1")
	p.cmd.Stderr = os.Stderr
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // which ends even one that is paused
	must(p.cmd.StdinPipe())
	out := must(p.cmd.StdoutPipe())
	wantErr(p.t, p.cmd.Start(), nil)
	var addrs childAddrs
	wantErr(p.t, json.NewDecoder(out).Decode(&addrs), nil)
	p.links.point(p.id, addrs.Raft)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.client = must(rpc.Dial("tcp", addrs.Test))
}

func (p *process) signal(s syscall.Signal) { wantErr(p.t, p.cmd.Process.Signal(s), nil) }

func (p *process) kill() {
	if p.cmd == nil {
		return
	}
	p.links.point(p.id, "")
	_ = p.cmd.Process.Kill()
	if err := p.cmd.Wait(); p.cmd.ProcessState.Exited() {
		p.t.Errorf("node %s had ended by itself: %v", p.id, err)
	}
	p.cmd = nil
	if p.client != nil {
		_ = p.client.Close()
	}
}

// ask reports false if the child is down or slow. An error of the node's own fails the test.
func ask[Reply, Argument any](p *process, method string, argument Argument) (none Reply, ok bool) {
	p.mu.Lock()
	client := p.client
	p.mu.Unlock()
	reply, done := new(Reply), make(chan error, 1)
	go func() { done <- client.Call("Child."+method, argument, reply) }()
	select {
	case err := <-done:
		if errors.As(err, new(rpc.ServerError)) {
			p.t.Errorf("%s on node %s: %v", method, p.id, err)
		}
		return *reply, err == nil
	case <-time.After(400 * time.Millisecond):
		return none, false
	}
}
