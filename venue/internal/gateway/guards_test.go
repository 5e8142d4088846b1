package gateway

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

func TestARefusedLogonSaysWhyAndDisturbsNothing(t *testing.T) {
	t.Parallel()
	const password = "s3cret"
	var log bytes.Buffer
	dir := t.TempDir()
	g := open(t, Config{Dir: dir, Log: slog.New(slog.NewTextHandler(&log, nil)),
		Authenticate: func(_ trading.Member, given string) error {
			if given != password {
				return fmt.Errorf("wrong password %s", given)
			}
			return nil
		}})
	c := (&fixtest.Client{Addr: g.Addr().String(), Member: "A", Password: password}).MustLogon(t)
	take(t, g, Logon)
	now := time.Now().UTC().Format(timeLayout)
	good := "35=A|49=A|56=HICERT|34=1|52=" + now + "|98=0|108=30|141=Y|554=" + password
	for _, test := range []struct{ old, new, cause string }{
		{"", "", "logged on already"},
		{password, password + "2", "wrong password"},
		{"|554=" + password, "", "wrong password"},
		{"554=", "554", "field 11"},
		{"56=HICERT", "56=OTHER", "must be HICERT"},
		{"49=A", "49=A\n", "SenderCompID"},
		{"35=A", "35=D", "must be a Logon"},
		{"34=1", "34=0", "MsgSeqNum"},
		{"108=30", "108=-1", "HeartBtInt"},
		{"108=30", "108=3601", "HeartBtInt"},
		{"98=0", "98=1", "EncryptMethod"},
		{"141=Y", "141=yes", "ResetSeqNumFlag"},
		{now, "20220404-09:00:00", "SendingTime"},
	} {
		loggedOut(t, dial(t, g, string(fixtest.Frame(strings.Replace(good, test.old, test.new, 1)))), test.cause)
	}
	loggedOut(t, dial(t, g, string(frame(nil, "FIX.4.2", encode(nil, message(good))))), "must be FIX.4.4")
	loggedOut(t, dial(t, g, "GET /"+password), "must start with")
	loggedOut(t, dial(t, g, string(fixtest.Frame(strings.NewReplacer("49=A", "49=B", "554", "925").Replace(good)))), "wrong")
	noted(t, g, "B", "wrong password")
	if g.Known("B") {
		t.Error("a refused logon made a store")
	}

	c.MustSend(t, "35=BE|923=r|553=A|554="+password+"|925="+password+"|95=6|96="+password)
	if in := take(t, g, App); len(in.Message.Fields) != 1 || in.Seq != 2 {
		t.Errorf("got %+v", in)
	}
	g.Tell("A", message("35=BF|923=r"))
	c.Expect(t, "35=BF|34=2")
	g.Refused("A", "no such instrument")
	noted(t, g, "A", "no such instrument")
	page, err := json.Marshal(g.Sessions())
	c.Close()
	err = errors.Join(err, g.Close())
	file, readErr := os.ReadFile(filepath.Join(dir, "41.session"))
	if err != nil || readErr != nil || !bytes.Contains(page, []byte("|923=r|")) || !strings.Contains(log.String(), "wrong") {
		t.Fatalf("%v, %v, page %s, log %s", err, readErr, page, &log)
	}
	if all := slices.Concat(page, log.Bytes(), file); bytes.Contains(all, []byte(password)) {
		t.Errorf("the password is in %s", all)
	}
}

func TestABadClientIsDroppedAndTheOthersTradeOn(t *testing.T) {
	t.Parallel()
	g := open(t, Config{Rate: 200})
	other := connect(t, g, "OTHER")
	bad := &fixtest.Client{Addr: g.Addr().String(), Member: "BAD"}
	send := func(text string) func() error { return func() error { return bad.Send(text) } }
	raw := func(data string) func() error { return func() error { return bad.SendRaw([]byte(data)) } }
	for cause, act := range map[string]func() error{
		"must start with":    raw("\x00\xffrubbish"),
		"CheckSum (10) is w": raw("8=FIX.4.4\x019=5\x0135=0\x0110=000\x01"),
		"BodyLength (9) say": raw("8=FIX.4.4\x019=4\x0135=0\x0110=000\x01"),
		"XMLDataLen":         send("35=D|212=9999|213=x"),
		"tag 10 appears":     send("35=D|10=000|11=a"),
		"not tag=value":      send("35=D|010=000"),
		"tag 7 has no value": send("35=2|7=|16=0"),
		"tag 36 must be":     send("35=4|36=9223372036854775807"),
		"one MsgSeqNum":      send("35=D|34=9"),
		"second Logon":       send("35=A|98=0|108=0|141=Y"),
		"rate is above 200":  func() error { return bad.Send(slices.Repeat([]string{"35=0"}, 5000)...) },
		"message 2 was missing": func() error {
			bad.NextOut, bad.Forgetful = 10, true
			err := bad.Send(slices.Repeat([]string{"35=D|58=" + strings.Repeat("x", 8000)}, 300)...)
			noted(t, g, "BAD", "was missing") // Reading sooner would fill the gap.
			return err
		},
	} {
		bad.MustLogon(t, "141=Y")
		take(t, g, Logon)
		if err := act(); err != nil {
			t.Fatalf("%s: %v", cause, err)
		}
		if cause != "message 2 was missing" {
			loggedOut(t, bad, cause)
		}
		take(t, g, Logout)
		noted(t, g, "BAD", cause)
		quiet(t, other)

		// The member starts its next connection with a clean sheet.
		quiet(t, bad.MustLogon(t, "141=Y"))
		bad.Close()
		take(t, g, Logon)
		take(t, g, Logout)
	}
}

func TestAMemberActsOnlyAsItself(t *testing.T) {
	t.Parallel()
	g := open(t, Config{})
	c := connect(t, g, "A")
	c.Member = "B"
	c.MustSend(t, "35=D|11=a")
	c.Member = "A"
	c.Expect(t, "35=3|373=9")
	c.Expect(t, "35=5")
	take(t, g, Logout)
}

func TestResendsHaveARateOfTheirOwn(t *testing.T) {
	g := open(t, Config{})
	c := connect(t, g, "A")
	c.MustSend(t, slices.Repeat([]string{"35=2|7=1|16=0"}, 4900)...)
	loggedOut(t, c, "too many resends")
}

func TestIdleConnectionsCannotLockMembersOut(t *testing.T) {
	g := open(t, Config{})
	before := connect(t, g, "A")
	for range MaxConnections + 10 {
		dial(t, g, "")
	}
	noted(t, g, "", "too many connections")
	quiet(t, connect(t, g, "B"))
	quiet(t, before)
}

func TestTheNumbersOfMembersAndSessionsAreLimited(t *testing.T) {
	g := open(t, Config{})
	for i := range MaxMembers {
		g.Report(trading.Member(fmt.Sprint(i)), 0, message("35=8|11=a"))
	}
	if m, _ := (&fixtest.Client{Addr: g.Addr().String(), Member: "NEW"}).Logon(); !strings.Contains(m.Get(58), "1000 members") {
		t.Errorf("got %v", m)
	}
	now := time.Now().UTC().Format(timeLayout)
	for i := range MaxConnections {
		dial(t, g, string(fixtest.Frame(fmt.Sprintf("35=A|49=%d|56=HICERT|34=1|52=%s|108=0", i, now))))
	}
	for range MaxConnections {
		take(t, g, Logon)
	}
	if m, _ := (&fixtest.Client{Addr: g.Addr().String(), Member: "999"}).Logon(); !strings.Contains(m.Get(58), "256 sessions") {
		t.Errorf("got %v", m)
	}
}

func TestHeartbeats(t *testing.T) {
	t.Parallel()
	g := open(t, Config{})
	never := &fixtest.Client{Addr: g.Addr().String(), Member: "NEVER"}
	defer never.Close()
	if m, err := never.Logon(); err != nil || !m.Has("108=0") {
		t.Fatalf("got %v, %v", m, err)
	}
	(&fixtest.Client{Addr: g.Addr().String(), Member: "SILENT", Heartbeat: 1}).MustLogon(t)
	noted(t, g, "SILENT", "no answer to a TestRequest")
	never.MustSend(t, "35=1|112=a")
	never.Expect(t, "35=0|112=a|34=2")
}

func TestTakeIsFairAndKeepsEachMembersOrder(t *testing.T) {
	g := open(t, Config{})
	for _, member := range []trading.Member{"A", "B", "C"} {
		for seq := range 3 {
			g.inbox.push(g.session(member), &Inbound{Member: member, Kind: App, Seq: seq})
		}
	}
	for _, test := range []struct {
		most          int
		refused, want string
		ready         bool
	}{{2, "", "A0 B0", true}, {9, "A1", "C0 A1 B1 C1 B2 C2", true}, {9, "", "A1 A2", false}} {
		<-g.Ready()
		var offered []string
		g.Take(test.most, func(in *Inbound) bool {
			offered = append(offered, fmt.Sprint(string(in.Member), in.Seq))
			return offered[len(offered)-1] != test.refused
		})
		if got := strings.Join(offered, " "); got != test.want || (len(g.Ready()) == 1) != test.ready {
			t.Fatalf("offered %s with %d tokens, want %+v", got, len(g.Ready()), test)
		}
	}
}

func TestAClientIsHeldBackWhileTheApplicationIsBehind(t *testing.T) {
	g := open(t, Config{Rate: 1 << 20})
	c := connect(t, g, "A")
	const total = 3 * maxWaiting
	sent := spawn(func() { _ = c.Send(slices.Repeat([]string{"35=D|11=a"}, total)...) })
	eventually(t, "a full queue", func() bool { return g.inbox.full(g.find("A")) })
	for i := range total {
		if in := take(t, g, App); in.Seq != i+2 {
			t.Fatalf("got %+v, want number %d", in, i+2)
		}
	}
	<-sent
	quiet(t, c)
}
