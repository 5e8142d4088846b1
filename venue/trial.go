package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/hicert-go/hicert/venue/internal/setup"
)

// childMark is in the environment of a trial's nodes. Each then stops when its standard input closes, as it
// does however the trial ends.
const childMark = "HICERT_VENUE_TRIAL"

// comeBack is how long a node that has been killed stays away.
const comeBack = 10 * time.Second

// tryCluster runs three nodes as processes of their own, so that one can be killed, until ctx is done.
func tryCluster(ctx context.Context, s *setup.Setup, args []string, stdout, stderr io.Writer) (err error) {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	host, text, _ := net.SplitHostPort(s.FIX)
	first, _ := strconv.Atoi(text) // the set-up has checked it
	if first == 0 || first > 65535-8 {
		return errors.New("a trial needs nine ports from that of -fix, which must be from 1 to 65527")
	}
	at := func(offset int) string { return net.JoinHostPort(host, strconv.Itoa(first+offset)) }
	data := s.Data
	if data == "" {
		if data, err = os.MkdirTemp("", "hicert-cluster-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(data)) }()
	}
	names := []string{"a", "b", "c"}
	var nodes []string
	for i, name := range names {
		nodes = append(nodes, fmt.Sprintf("%s=%s/%s", name, at(6+i), at(2*i)))
	}
	fmt.Fprintf(stdout, "A cluster of three is starting. Its leader takes FIX as %s, and the others answer a logon with the\n"+
		"leader's address. Kill one to see a failover, and it comes back after %s. Stop them all with Ctrl-C.\n\n", s.CompID, comeBack)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var running sync.WaitGroup
	for i, name := range names {
		own := slices.Concat(args, []string{
			"-try-cluster=no", "-node", name, "-nodes", strings.Join(nodes, ","), "-fix", at(2 * i), "-page", at(2*i + 1), "-data", filepath.Join(data, name),
		})
		running.Go(func() {
			stop(keepRunning(ctx, program, own, stderr, func(pid int) {
				fmt.Fprintf(stdout, "  node %s  process %d  FIX %s  page http://%s\n", name, pid, at(2*i), at(2*i+1))
			}))
		})
	}
	running.Wait()
	return context.Cause(ctx)
}

// keepRunning starts a node again whenever it has been stopped, until ctx is done or the node fails.
func keepRunning(ctx context.Context, program string, args []string, stderr io.Writer, started func(pid int)) error {
	for ctx.Err() == nil {
		node := exec.CommandContext(ctx, program, args...)
		stdin, err := node.StdinPipe()
		if err != nil {
			return err
		}
		node.Env, node.Stderr, node.Cancel, node.WaitDelay = append(os.Environ(), childMark+"=1"), stderr, stdin.Close, 10*time.Second
		if err := node.Start(); err != nil {
			return err
		}
		started(node.Process.Pid)
		if err := node.Wait(); ctx.Err() == nil && node.ProcessState.ExitCode() > 0 {
			return fmt.Errorf("a node has failed: %w", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(comeBack):
		}
	}
	return nil
}
