package gateway

import (
	"cmp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

func open(t testing.TB, c Config) *Gateway {
	t.Helper()
	c.Addr, c.CompID = cmp.Or(c.Addr, "127.0.0.1:0"), "HICERT"
	g, err := Open(c)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = g.Close() })
	g.Admit(false)
	return g
}

func connect(t testing.TB, g *Gateway, member string) *fixtest.Client {
	t.Helper()
	c := fixtest.Connect(t, g.Addr().String(), member)
	take(t, g, Logon)
	return c
}

// take returns the next inbound, which must be of this kind.
func take(t testing.TB, g *Gateway, kind Kind) (in *Inbound) {
	t.Helper()
	for in == nil {
		if !within(fixtest.Timeout, g.Ready()) {
			t.Fatalf("no inbound of kind %d came", kind)
		}
		g.Take(1, func(next *Inbound) bool { in = next; return true })
	}
	if in.Kind != kind {
		t.Fatalf("got %+v, want kind %d", in, kind)
	}
	return in
}

func message(text string) fix.Message {
	fields := strings.Split(text, "|")
	m := fix.Message{Type: strings.TrimPrefix(fields[0], "35=")}
	for _, field := range fields[1:] {
		name, value, _ := strings.Cut(field, "=")
		tag, _ := strconv.Atoi(name)
		m.Add(fix.Tag(tag), value)
	}
	return m
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(fixtest.Timeout); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatal("never: " + what)
		}
	}
}

func noted(t testing.TB, g *Gateway, member trading.Member, cause string) {
	t.Helper()
	eventually(t, "a note of "+cause, func() bool {
		for _, s := range g.Sessions() {
			for _, line := range s.Refusals {
				if s.Member == member && strings.Contains(line.Text, cause) {
					return true
				}
			}
		}
		return false
	})
}

// quiet checks that nothing more is on its way to a client.
func quiet(t testing.TB, c *fixtest.Client) {
	t.Helper()
	c.MustSend(t, "35=1|112=quiet")
	c.Expect(t, "35=0|112=quiet")
}

func TestMessagesKeepTheirOrderBothWays(t *testing.T) {
	t.Parallel()
	g := open(t, Config{})
	c := connect(t, g, "A")
	c.MustSend(t, "35=V|50=desk|262=r|146=2|55=Y|55=X", "35=D|97=Y|11=a")
	in := take(t, g, App)
	if got := string(encode(nil, in.Message)); got != "35=V\x01262=r\x01146=2\x0155=Y\x0155=X\x01" || in.Seq != 2 ||
		in.Resent || in.Member != "A" {
		t.Errorf("got %+v", in)
	}
	if in := take(t, g, App); !in.Resent || in.Seq != 3 {
		t.Errorf("got %+v", in)
	}
	g.Report("A", 1, message("35=8|37=o|11=a"))
	g.Tell("A", message("35=3|45=2|373=1"))
	g.Report("A", 1, message("35=8|11=repeat"))
	g.Report("A", 0, message("35=8|11=b"))
	if m := c.Expect(t, "35=8|34=2"); !strings.Contains(m.String(), "|37=o|11=a|10=") || len(m.Get(52)) != 21 {
		t.Errorf("got %v", m)
	}
	c.Expect(t, "35=3|45=2|373=1")
	c.Expect(t, "35=8|11=b")
	if err := c.Logout(); err != nil {
		t.Fatal(err)
	}
	take(t, g, Logout)
}

func TestMissedReportsFollowTheNextLogon(t *testing.T) {
	t.Parallel()
	g := open(t, Config{Dir: t.TempDir()})
	g.Report("A", 1, message("35=8|11=first"))
	if !g.Known("A") || g.Known("B") {
		t.Error("only A has a store")
	}
	c := connect(t, g, "A")
	c.Expect(t, "11=first|43=")
	for i, flag := range []string{"141=N", "141=Y"} {
		c.Close()
		take(t, g, Logout)
		g.Tell("A", message("35=f|55=lost"))
		g.Report("A", uint64(i+2), message("35=8|11=missed"))
		c.MustLogon(t, flag)
		take(t, g, Logon)
		c.Expect(t, "11=missed|43=")
		quiet(t, c)
	}
}

func TestRefuseAndAdmit(t *testing.T) {
	t.Parallel()
	g := open(t, Config{})
	c := connect(t, g, "A")
	g.Refuse("not the leader")
	c.Expect(t, "35=5|58=not the leader")
	take(t, g, Logout)
	g.Refuse("try the other")
	if m, _ := c.Logon(); !m.Has("35=5|58=try the other") {
		t.Fatalf("got %v", m)
	}
	g.Admit(false)
	c.MustLogon(t)
	quiet(t, c)
	if c.NextIn != 5 || c.NextOut != 5 {
		t.Errorf("next in %d and out %d, after Logon, Logout, Logon and a test each way", c.NextIn, c.NextOut)
	}
	c.Close()
	take(t, g, Logon)
	take(t, g, Logout)
	g.Report("A", 9, message("35=8|11=forgotten"))
	g.Admit(true)
	c = connect(t, g, "A")
	g.Report("A", 1, message("35=8|11=new"))
	c.Expect(t, "11=new|34=2")
	go func() { _ = g.Close() }()
	c.Expect(t, "35=5|58=the venue is shutting down")
}
