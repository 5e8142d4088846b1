package server_test

import (
	"bytes"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fixtest"
	"github.com/hicert-go/hicert/venue/internal/server"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

// The robot quotes these samples 1% wide: the call at 1.99 and 2.01 with RFE, and the bull at 11.94 and 12.06 without.
const (
	call = "IT00HICERT04"
	bull = "IT00HICERT38"
)

func ok(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start runs a venue on free ports, with these lines as its set-up file. A nil clock is the machine's.
func start(t testing.TB, clock calendar.Clock, lines ...string) *server.Server {
	t.Helper()
	file := filepath.Join(t.TempDir(), "venue.conf")
	ok(t, os.WriteFile(file, []byte(strings.Join(lines, "\n")), 0o600))
	s, err := setup.Parse([]string{"-config", file, "-fix", "127.0.0.1:0", "-page", "127.0.0.1:0"}, t.Output())
	ok(t, err)
	v, err := server.Start(t.Context(), s, clock, slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn})))
	ok(t, err)
	t.Cleanup(func() { ok(t, v.Close()) })
	return v
}

// dictionary is the stock FIX44.xml, which comes with the engine's source.
var dictionary = sync.OnceValues(func() (*datadictionary.DataDictionary, error) {
	dir, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/quickfixgo/quickfix").Output()
	if err != nil {
		return nil, err
	}
	return datadictionary.Parse(filepath.Join(strings.TrimSpace(string(dir)), "spec", "FIX44.xml"))
})

// client is a session that holds every message to the stock dictionary, and every ExecID to be new.
type client struct {
	*fixtest.Client
	t     *testing.T
	execs map[string]bool
}

// connect logs members on together, since each first logon may take the engine a second.
func connect(t *testing.T, v *server.Server, members ...string) []*client {
	t.Helper()
	clients, execs := make([]*client, len(members)), map[string]bool{}
	var logons sync.WaitGroup
	for i, member := range members {
		clients[i] = &client{&fixtest.Client{Addr: v.FIX, Member: member}, t, execs}
		t.Cleanup(clients[i].Close)
		logons.Go(func() {
			if _, err := clients[i].Logon(); err != nil {
				t.Error(err)
			}
		})
	}
	logons.Wait()
	return clients
}

// play goes through a script. A line that starts with > is sent, and any other is the next message expected.
// It returns the last of those.
func (c *client) play(script string) (last fixtest.Message) {
	c.t.Helper()
	for line := range strings.Lines(strings.NewReplacer("CALL", call, "BULL", bull).Replace(script)) {
		line = strings.TrimSpace(line)
		if text, send := strings.CutPrefix(line, "> "); send {
			c.MustSend(c.t, text)
		} else if line != "" {
			last = c.Expect(c.t, line)
			c.check(last)
		}
	}
	return last
}

func (c *client) check(m fixtest.Message) {
	c.t.Helper()
	d, err := dictionary()
	ok(c.t, err)
	parsed := quickfix.NewMessage()
	ok(c.t, quickfix.ParseMessageWithDataDictionary(parsed, bytes.NewBufferString(strings.ReplaceAll(m.String(), "|", "\x01")), d, d))
	strict := quickfix.ValidatorSettings{CheckFieldsOutOfOrder: true, RejectInvalidMessage: true, CheckUserDefinedFields: true}
	if fault := quickfix.NewValidator(strict, d, nil).Validate(parsed); fault != nil {
		c.t.Errorf("%v in %s", fault, m)
	}
	if id := m.Get(17); id != "" && !m.PossDup {
		if c.execs[id] {
			c.t.Errorf("the ExecID is used again in %s", m)
		}
		c.execs[id] = true
	}
}

// quiet shows that nothing more is on its way, by a request that is answered after all before it.
func (c *client) quiet() {
	c.t.Helper()
	c.play("> 35=e|324=quiet|55=CALL|263=0\n35=f|324=quiet")
}

func bustFirst(t *testing.T, v *server.Server, isin string) {
	t.Helper()
	request := mistrade.Request{Procedure: mistrade.Joint, Trades: []trading.TradeNumber{1}}
	ok(t, v.Market.Apply(t.Context(), market.Mistrade{ISIN: trading.MustParseISIN(isin), Request: request}))
}

// morning returns a clock that stands on a Sunday, on which only a venue that is always open trades.
func morning() *calendar.ManualClock {
	return calendar.NewManualClock(calendar.NewDate(2026, 3, 1).At(calendar.NewTimeOfDay(10, 0, 0)))
}
