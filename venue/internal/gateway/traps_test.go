package gateway

import (
	"crypto/tls"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

// Each test here guards against one way in which the bare engine goes wrong.

func TestAResendFillsTheGapOfMarketData(t *testing.T) {
	t.Parallel()
	g := open(t, Config{})
	c := connect(t, g, "A")
	const book = "55=X|268=2|269=0|270=1|269=1|270=2"
	g.Tell("A", message("35=W|"+book))
	g.Report("A", 1, message("35=8|37=o|11=a"))
	g.Tell("A", message("35=W|"+book))
	c.Expect(t, "35=W|34=2")
	first := c.Expect(t, "35=8|34=3")
	if m := c.Expect(t, "35=W|34=4"); !strings.Contains(m.String(), "|"+book+"|10=") {
		t.Errorf("got %v", m)
	}
	if err := c.Resend(1); err != nil {
		t.Fatal(err)
	}
	c.Expect(t, "35=8|34=3|43=Y|37=o|11=a|122="+first.Get(52))
	quiet(t, c)
	var fills []string
	for _, line := range g.Sessions()[0].Out {
		if _, rest, ok := strings.Cut(line.Text, "|36="); ok {
			fills = append(fills, rest[:1])
		}
	}
	if got := strings.Join(fills, " "); got != "3 5" {
		t.Errorf("gaps were filled up to %q, want 3 and 5", got)
	}
}

func TestAClientThatStopsReadingIsDropped(t *testing.T) {
	for cause, megabytes := range map[string]int{"stopped reading": 24, "32 MB": 64} {
		t.Run(cause, func(t *testing.T) {
			g := open(t, Config{})
			connect(t, g, "DEAF")
			other := connect(t, g, "B")
			large := message("35=B|148=" + strings.Repeat("x", 64<<10))
			for range 16 * megabytes {
				g.Tell("DEAF", large)
			}
			quiet(t, other)
			if in := take(t, g, Logout); in.Member != "DEAF" {
				t.Errorf("got %+v", in)
			}
			noted(t, g, "DEAF", cause)
			quiet(t, other)
		})
	}
}

func TestCloseStopsTheEngineOfAClientThatDoesNotRead(t *testing.T) {
	t.Parallel()
	g := open(t, Config{})
	connect(t, g, "DEAF")
	for range 300 {
		g.Tell("DEAF", message("35=B|148="+strings.Repeat("x", 64<<10)))
	}
	if err := g.Close(); err != nil || g.engines.Load() != 0 {
		t.Errorf("Close returned %v, and left %d engines", err, g.engines.Load())
	}
}

func dial(t testing.TB, g *Gateway, data string) *fixtest.Client {
	t.Helper()
	c := &fixtest.Client{Addr: g.Addr().String(), Member: "A"}
	t.Cleanup(c.Close)
	if err := errors.Join(c.Dial(), c.SendRaw([]byte(data))); err != nil {
		t.Fatal(err)
	}
	return c
}

// loggedOut expects a Logout with a cause, and then the end of the connection.
func loggedOut(t testing.TB, c *fixtest.Client, cause string) {
	t.Helper()
	if m := c.Expect(t, "35=5"); !strings.Contains(m.Get(58), cause) {
		t.Errorf("got %v, want the cause %q", m, cause)
	}
	if m, err := c.Receive(fixtest.Timeout); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("the connection is still open: %v, %v", m, err)
	}
}

func TestSizesAndDeadlines(t *testing.T) {
	t.Parallel()
	g := open(t, Config{})
	silent, slow := dial(t, g, ""), dial(t, g, "8=FIX.4.4\x019=70\x0135=A")
	loggedOut(t, dial(t, g, "8=FIX.4.4\x019=999999999\x01"), "at most 8192 bytes")
	idle, halting := connect(t, g, "IDLE"), connect(t, g, "HALTING")
	if err := halting.SendRaw([]byte("8=FIX.4.4\x019=70\x0135=D")); err != nil {
		t.Fatal(err)
	}
	loggedOut(t, silent, "no Logon within 5s")
	loggedOut(t, slow, "no Logon within 5s")
	loggedOut(t, halting, "not complete within 5s")
	take(t, g, Logout)

	spare := 8192 - len(fixtest.Frame("35=D|49=IDLE|56=HICERT|34=2|52=20220404-09:00:00.000|58="+strings.Repeat("x", 1000)))
	idle.MustSend(t, "35=D|58="+strings.Repeat("x", 1000+spare))
	take(t, g, App)
	idle.MustSend(t, "35=D|58="+strings.Repeat("x", 1000+spare+1))
	loggedOut(t, idle, "at most 8192 bytes")
}

func TestTwoGatewaysInOneProcess(t *testing.T) {
	t.Parallel()
	one, two := open(t, Config{}), open(t, Config{})
	a, b := connect(t, one, "A"), connect(t, two, "A")
	one.Tell("A", message("35=B|148=one"))
	a.Expect(t, "148=one")
	a.Close()
	if err := one.Close(); err != nil {
		t.Fatal(err)
	}
	two.Tell("A", message("35=B|148=two"))
	b.Expect(t, "148=two")
}

func TestNothingListensBeyondLoopbackUnasked(t *testing.T) {
	t.Parallel()
	g := open(t, Config{Addr: ":0"})
	if !g.Addr().(*net.TCPAddr).IP.IsLoopback() {
		t.Errorf("the gateway listens on %v", g.Addr())
	}
	connect(t, g, "A")
	addr := g.find("A").engine.addr

	// On Linux, a port that is held on every interface cannot be bound on a second address of loopback.
	_, port, _ := net.SplitHostPort(addr)
	if listener, err := net.Listen("tcp", "127.0.0.2:"+port); err == nil {
		_ = listener.Close()
	} else if strings.Contains(err.Error(), "in use") {
		t.Errorf("the engine listens on more than %s", addr)
	}

	config := g.private.Clone()
	config.Certificates = nil
	conn, err := tls.Dial("tcp", addr, config)
	if err == nil {
		defer func() { _ = conn.Close() }()
		_ = conn.SetDeadline(time.Now().Add(fixtest.Timeout))
		_, err = io.ReadAll(conn)
	}
	if err == nil || !strings.Contains(err.Error(), "certificate required") {
		t.Errorf("without the gateway's certificate, the engine gave %v", err)
	}
}

func TestTLSIsNeverSilentlyOff(t *testing.T) {
	t.Parallel()
	if _, err := Open(Config{Addr: ":0", CompID: "HICERT", TLS: &tls.Config{}}); err == nil {
		t.Error("TLS without a certificate was accepted")
	}
	both, err := privateTLS()
	if err != nil {
		t.Fatal(err)
	}
	g := open(t, Config{TLS: &tls.Config{Certificates: both.Certificates}})
	c := &fixtest.Client{Addr: g.Addr().String(), Member: "A"}
	if m, err := c.Logon(); err == nil {
		t.Fatalf("a client without TLS got %v", m)
	}
	noted(t, g, "", "TLS handshake")
	c.TLS = &tls.Config{RootCAs: both.RootCAs, ServerName: both.ServerName}
	quiet(t, c.MustLogon(t))
}

func TestTheStoreDoesNotSyncForEachMessage(t *testing.T) {
	t.Parallel()
	g := open(t, Config{Dir: t.TempDir()})
	start := time.Now()
	c := connect(t, g, "A")
	for range 300 {
		g.Report("A", 0, message("35=8|11=a"))
		c.Expect(t, "11=a")
	}
	s, syncs := g.find("A").store, 0
	eventually(t, "a sync", func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		syncs = s.syncs
		return s.synced == s.size
	})
	if syncs == 0 || syncs > 2+int(time.Since(start).Seconds()) {
		t.Errorf("%d syncs in %v", syncs, time.Since(start))
	}
}
