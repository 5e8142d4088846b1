package page_test

import (
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/audit"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/server"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

// The robot quotes these samples 1% wide: the call at 1.99 and 2.01 with RFE, and the bull at 11.94 and 12.06 without.
const (
	call = "IT00HICERT04"
	bull = "IT00HICERT38"
)

var samples = strings.NewReplacer("$CALL", call, "$BULL", bull)

func ok(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type venue struct {
	*server.Server
	t     *testing.T
	clock *calendar.ManualClock
}

// start runs a venue with these lines as its set-up file, on a clock that stands at ten in the morning.
func start(t *testing.T, lines ...string) venue {
	t.Helper()
	file := filepath.Join(t.TempDir(), "venue.conf")
	ok(t, os.WriteFile(file, []byte(strings.Join(lines, "\n")), 0o600))
	s, err := setup.Parse([]string{"-config", file, "-fix", "127.0.0.1:0", "-page", "127.0.0.1:0"}, t.Output())
	ok(t, err)
	clock := calendar.NewManualClock(calendar.NewDate(2026, 3, 2).At(calendar.NewTimeOfDay(10, 0, 0)))
	v, err := server.Start(t.Context(), s, clock, slog.New(slog.DiscardHandler))
	ok(t, err)
	t.Cleanup(func() { ok(t, v.Close()) })
	return venue{v, t, clock}
}

// send makes a request such as `POST /api/halt {"all":true}`. The headers are pairs of name and value.
func (v venue) send(request string, headers ...string) (*http.Response, string) {
	v.t.Helper()
	method, rest, _ := strings.Cut(samples.Replace(request), " ")
	path, body, _ := strings.Cut(rest, " ")
	r, err := http.NewRequestWithContext(v.t.Context(), method, v.Page+path, strings.NewReader(body))
	ok(v.t, err)
	r.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	r.Host = r.Header.Get("Host")
	response, err := http.DefaultClient.Do(r)
	ok(v.t, err)
	text, err := io.ReadAll(response.Body)
	ok(v.t, err)
	ok(v.t, response.Body.Close())
	return response, string(text)
}

// differs holds the answer to a request against a status and fields, such as "200 items.0.phase=continuous".
func (v venue) differs(request, want string, headers ...string) error {
	v.t.Helper()
	response, text := v.send(request, headers...)
	wanted := strings.Fields(samples.Replace(want))
	var answer any
	if err := json.Unmarshal([]byte(text), &answer); err != nil || strconv.Itoa(response.StatusCode) != wanted[0] {
		return fmt.Errorf("%.200s: got %d %s, want %s", request, response.StatusCode, text, want)
	}
	for _, field := range wanted[1:] {
		path, value, _ := strings.Cut(field, "=")
		if got := pick(answer, path); got != value {
			return fmt.Errorf("%.200s: %s is %q, want %q, in %s", request, path, got, value, text)
		}
	}
	return nil
}

// pick returns the value at a path, or nothing if there is none. A list gives its length.
func pick(value any, path string) string {
	for step := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		list, _ := value.([]any)
		value = object[step]
		if i, err := strconv.Atoi(step); err == nil && i < len(list) {
			value = list[i]
		}
	}
	if list, isList := value.([]any); isList {
		return strconv.Itoa(len(list))
	}
	if value == nil {
		return ""
	}
	return fmt.Sprint(value)
}

// play goes through lines of "request -> answer". It repeats a read until it is right, since the robot takes its time.
func (v venue) play(script string) {
	v.t.Helper()
	for line := range strings.Lines(strings.TrimSpace(script)) {
		request, want, _ := strings.Cut(strings.TrimSpace(line), " -> ")
		if strings.HasPrefix(request, "GET") {
			eventually(v.t, func() error { return v.differs(request, want) })
		} else {
			ok(v.t, v.differs(request, want))
		}
	}
}

func eventually(t *testing.T, check func() error) {
	t.Helper()
	err := check()
	for end := time.Now().Add(15 * time.Second); err != nil && time.Now().Before(end); err = check() {
		time.Sleep(20 * time.Millisecond)
	}
	ok(t, err)
}

// audited plays an hour with one trade, and audits the two downloads.
func (v venue) audited() *audit.Report {
	v.t.Helper()
	v.play(`
		GET /api/book?isin=$BULL -> 200 quote.ask.price=12.06
		POST /api/order {"isin":"$BULL","member":"ALFA","side":"buy","quantity":10,"price":"12.06"} -> 200`)
	v.clock.Advance(time.Hour)
	_, listed := v.send("GET /api/log/instruments")
	_, log := v.send("GET /api/log?date=2026-03-02")
	instruments, err := trading.ReadInstruments(strings.NewReader(listed))
	ok(v.t, err)
	report, err := audit.Run(instruments, audit.Config{}, strings.NewReader(log))
	ok(v.t, err)
	return report
}
