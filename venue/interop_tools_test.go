package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"
)

// interop is what the tests with QuickFIX for C++ run: its client, the stock dictionary, and the venue's own binary.
type interop struct{ client, dictionary, venue string }

func noFault(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func outputOf(t *testing.T, name string, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &complaints)
	}
	return strings.TrimSpace(string(out))
}

func buildInterop(t *testing.T) interop {
	t.Helper()
	probe := exec.CommandContext(t.Context(), "g++", "-std=c++14", "-E", "-x", "c++", "-include", "quickfix/Exceptions.h", "-")
	if err := probe.Run(); err != nil {
		giveUp := t.Skipf
		if os.Getenv("HICERT_NEED_TOOLS") == "1" {
			giveUp = t.Fatalf
		}
		giveUp("this needs g++ and QuickFIX for C++ (Debian's g++ and libquickfix-dev): %v", err)
	}
	dir, engine := t.TempDir(), outputOf(t, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/quickfixgo/quickfix")
	tools := interop{filepath.Join(dir, "client"), filepath.Join(engine, "spec", "FIX44.xml"), filepath.Join(dir, "venue")}
	outputOf(t, "g++", "-std=c++14", "-w", "testdata/client.cpp", "-o", tools.client, "-lquickfix", "-lpthread")
	outputOf(t, "go", "build", "-buildvcs=false", "-o", tools.venue, ".")
	return tools
}

// startVenue runs the binary on free ports, away from the checkout, and returns the FIX address that it prints.
func (tools interop) startVenue(t *testing.T, flags ...string) (*exec.Cmd, string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), tools.venue, append([]string{"-fix", "127.0.0.1:0", "-page", "127.0.0.1:0"}, flags...)...)
	cmd.Dir, cmd.Stderr = t.TempDir(), t.Output()
	cmd.Env = append(os.Environ(), "TMPDIR="+cmd.Dir)
	out, err := cmd.StdoutPipe()
	noFault(t, err)
	noFault(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it, unless the test has ended it
	address := regexp.MustCompile(`FIX +(127\.0\.0\.1:\d+)`)
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if found := address.FindStringSubmatch(lines.Text()); found != nil {
			return cmd, found[1]
		}
	}
	t.Fatal("the venue has not said how to connect")
	return nil, ""
}

func callPage(t *testing.T, url, body string) {
	t.Helper()
	answer, err := http.Post(url, "application/json", strings.NewReader(body))
	noFault(t, err)
	noFault(t, answer.Body.Close())
	if answer.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s", url, answer.Status)
	}
}

const sessionConfig = `[DEFAULT]
ConnectionType=initiator
ReconnectInterval=1
[SESSION]
BeginString=FIX.4.4
SenderCompID=%s
TargetCompID=HICERT
SocketConnectHost=%s
SocketConnectPort=%s
SocketNodelay=Y
HeartBtInt=30
StartTime=00:00:00
EndTime=00:00:00
FileStorePath=%s
UseDataDictionary=Y
DataDictionary=%s
ValidateFieldsOutOfOrder=Y
ValidateFieldsHaveValues=Y
ValidateUserDefinedFields=Y
`

// peer is a running client. Any message that it rejects, or that the venue rejects, fails the test.
type peer struct {
	t      *testing.T
	member string
	in     io.Writer
	lines  chan string
	stop   func()
}

// connect starts a member's client, which keeps its numbers and messages in dir. The script must wait for "logon".
func (tools interop) connect(t *testing.T, address, member, dir string) *peer {
	t.Helper()
	host, port, err := net.SplitHostPort(address)
	noFault(t, err)
	config := filepath.Join(dir, member+".cfg")
	noFault(t, os.WriteFile(config, fmt.Appendf(nil, sessionConfig, member, host, port, dir, tools.dictionary), 0o600))
	cmd := exec.Command(tools.client, config) // which ends with its input
	in, err := cmd.StdinPipe()
	noFault(t, err)
	out, err := cmd.StdoutPipe()
	noFault(t, err)
	noFault(t, cmd.Start())
	p, read := &peer{t: t, member: member, in: in, lines: make(chan string, 1000)}, make(chan struct{})
	go func() {
		defer close(read)
		for lines := bufio.NewScanner(out); lines.Scan(); {
			t.Log(member, lines.Text())
			switch kind, _, _ := strings.Cut(lines.Text(), " "); kind {
			case "fault":
				t.Errorf("%s: %s", member, lines.Text())
			case "event":
			default:
				p.lines <- lines.Text()
			}
		}
	}()
	p.stop = sync.OnceFunc(func() {
		noFault(t, in.Close())
		<-read
		noFault(t, cmd.Wait())
	})
	t.Cleanup(p.stop)
	return p
}

var (
	samples   = strings.NewReplacer("CALL", "55=IT00HICERT04|48=IT00HICERT04|22=4", "BULL", "55=IT00HICERT38|48=IT00HICERT38|22=4", "ISIN", "IT00HICERT04")
	needsTime = regexp.MustCompile(`^35=[DGFq]\|`)
)

// play goes through a script. A line that starts with > goes to the client, and any other has fields of what must
// come next, where one with no value must be absent. It returns the fields of the last that came.
func (p *peer) play(script string) (last map[string]string) {
	p.t.Helper()
	for line := range strings.Lines(samples.Replace(strings.TrimSpace(script))) {
		line, send := strings.CutPrefix(strings.TrimSpace(line), "> ")
		if !send {
			last = p.expect(line)
			continue
		}
		if needsTime.MatchString(line) {
			line += "|60=" + time.Now().UTC().Format("20060102-15:04:05")
		}
		_, err := fmt.Fprintln(p.in, line)
		noFault(p.t, err)
	}
	return last
}

func (p *peer) expect(want string) map[string]string {
	p.t.Helper()
	got, fields := "nothing", map[string]string{}
	select {
	case got = <-p.lines:
	case <-time.After(30 * time.Second):
	}
	for field := range strings.SplitSeq(want, "|") {
		if absent := strings.HasSuffix(field, "="); absent && strings.Contains(got, "|"+field) ||
			!absent && !strings.Contains("|"+got+"|", "|"+field+"|") {
			p.t.Fatalf("%s expected %s, but got %s", p.member, want, got)
		}
	}
	for field := range strings.SplitSeq(got, "|") {
		tag, value, _ := strings.Cut(field, "=")
		fields[tag] = value
	}
	return fields
}
