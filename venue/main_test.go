//go:build unix

package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

const asVenue = "HICERT_TEST_AS_VENUE"

// TestMain lets the test binary stand in for the venue's, which a trial starts again for each node.
func TestMain(m *testing.M) {
	if os.Getenv(asVenue) != "" {
		main()
	}
	m.Run()
}

// process is a venue that a test can signal.
type process struct {
	*exec.Cmd
	t     *testing.T
	lines *bufio.Scanner
	temp  string
}

func launch(t *testing.T, flags ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), os.Args[0], flags...), t: t, temp: t.TempDir()}
	// With the mark it stops when its input closes, and so cannot outlive the test.
	p.Env, p.Stderr = append(os.Environ(), asVenue+"=1", childMark+"=1", "TMPDIR="+p.temp), t.Output()
	_, err := p.StdinPipe()
	noFault(t, err)
	out, err := p.StdoutPipe()
	noFault(t, err)
	noFault(t, p.Start())
	t.Cleanup(func() { _ = p.Wait() }) // the test's context has killed it, unless the test has ended it
	p.lines = bufio.NewScanner(out)
	return p
}

// prints returns the groups of the next line that matches.
func (p *process) prints(pattern string) []string {
	p.t.Helper()
	for wanted := regexp.MustCompile(pattern); p.lines.Scan(); {
		if found := wanted.FindStringSubmatch(p.lines.Text()); found != nil {
			return found[1:]
		}
	}
	p.t.Fatalf("the venue has not printed %s", pattern)
	return nil
}

// terminate holds that a signal logs the member out, and ends the venue with status 0 and no temporary file.
func (p *process) terminate(member *fixtest.Client) {
	p.t.Helper()
	noFault(p.t, p.Process.Signal(syscall.SIGTERM))
	member.Expect(p.t, "35=5")
	member.Close()
	noFault(p.t, p.Wait())
	if left, err := os.ReadDir(p.temp); err != nil || len(left) > 0 {
		p.t.Errorf("it has left %v: %v", left, err)
	}
}

const (
	restingOrder = "35=D|11=a|55=IT00HICERT38|54=1|38=100|40=2|44=12"
	itsStatus    = "35=H|11=a|55=IT00HICERT38|54=1"
)

func TestASignalLogsMembersOutAndKeepsTheirOrdersAndNumbers(t *testing.T) {
	t.Parallel()
	alfa, data := &fixtest.Client{Member: "ALFA"}, t.TempDir()
	for _, step := range [][2]string{{restingOrder, "150=0|34=2"}, {itsStatus, "150=I|151=100|34=5"}} {
		venue := launch(t, "-fix", "127.0.0.1:0", "-page", "127.0.0.1:0", "-data", data)
		alfa.Addr = venue.prints(`FIX +(127\.0\.0\.1:\d+)`)[0]
		alfa.MustLogon(t).MustSend(t, step[0])
		alfa.Expect(t, step[1])
		venue.terminate(alfa)
	}
}

// ninePorts returns the first of nine free ports, below those that the system hands out.
func ninePorts(t *testing.T) int {
	t.Helper()
	first := 20_000 + rand.IntN(10_000)
	for port := first; port < first+9; port++ {
		l, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
		if err != nil {
			first = port + 1
			continue
		}
		noFault(t, l.Close())
	}
	return first
}

func TestATrialClusterOutlivesItsLeaderAndEndsOnASignal(t *testing.T) {
	t.Parallel()
	trial := launch(t, "-try-cluster", "-log", "error", "-fix", fmt.Sprint("127.0.0.1:", ninePorts(t)))
	nodes := map[string]int{} // the processes, by their addresses for FIX
	for range 3 {
		found := trial.prints(`process (\d+) +FIX (\S+)`)
		nodes[found[1]], _ = strconv.Atoi(found[0])
	}
	alfa := &fixtest.Client{Member: "ALFA"}
	t.Cleanup(alfa.Close)
	logOn := func() {
		var err error
		for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
			for alfa.Addr = range nodes {
				if _, err = alfa.Logon("141=Y"); err == nil {
					return
				}
			}
		}
		t.Fatal(err)
	}
	logOn()
	alfa.MustSend(t, restingOrder)
	alfa.Expect(t, "150=0")
	noFault(t, syscall.Kill(nodes[alfa.Addr], syscall.SIGKILL))
	delete(nodes, alfa.Addr)
	logOn()
	alfa.MustSend(t, itsStatus)
	alfa.Expect(t, "150=I|151=100")
	trial.terminate(alfa)
	for address, pid := range nodes {
		if syscall.Kill(pid, 0) == nil {
			t.Errorf("the node at %s is still running", address)
		}
	}
}
