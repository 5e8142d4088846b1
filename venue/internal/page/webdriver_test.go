package page_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"
)

type object = map[string]any

// browser is a headless Chromium, driven through WebDriver.
type browser struct {
	t   *testing.T
	url string
}

func tool(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("HICERT_NEED_TOOLS") != "1" {
		t.Skip(err)
	}
	ok(t, err)
	return path
}

func openBrowser(t *testing.T) *browser {
	t.Helper()
	chromium, driver := tool(t, "chromium"), exec.Command(tool(t, "chromedriver"), "--port=0")
	out, err := driver.StdoutPipe()
	ok(t, err)
	ok(t, driver.Start())
	stop := func() { _ = driver.Process.Kill() }
	t.Cleanup(func() {
		stop()
		_ = driver.Wait() // which says that it was killed
	})
	b, late := &browser{t: t}, time.AfterFunc(time.Minute, stop)
	for lines := bufio.NewScanner(out); b.url == "" && lines.Scan(); {
		if port := regexp.MustCompile(`successfully on port (\d+)`).FindStringSubmatch(lines.Text()); port != nil {
			b.url = "http://127.0.0.1:" + port[1]
		}
	}
	if !late.Stop() || b.url == "" {
		t.Fatal("chromedriver did not start")
	}
	go func() { _, _ = io.Copy(io.Discard, out) }()
	args := strings.Fields(`--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
		--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1280,1000`)
	args = append(args, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	var session struct{ SessionID string }
	ok(t, b.command("POST /session", object{"capabilities": object{"alwaysMatch": object{
		"goog:chromeOptions": object{"binary": chromium, "args": args}, "goog:loggingPrefs": object{"browser": "SEVERE"},
	}}}, &session))
	b.url += "/session/" + session.SessionID
	t.Cleanup(func() { ok(t, b.command("DELETE ", nil, nil)) })
	return b
}

func (b *browser) command(request string, body object, result any) error {
	method, path, _ := strings.Cut(request, " ")
	var text []byte
	if body != nil {
		text, _ = json.Marshal(body) // of strings, lists and maps
	}
	r, err := http.NewRequest(method, b.url+path, bytes.NewReader(text))
	if err != nil {
		return err
	}
	response, err := (&http.Client{Timeout: time.Minute}).Do(r)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	text, err = io.ReadAll(response.Body)
	if err != nil {
		return err
	}
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s %v: %.300s", request, body, text)
	}
	return json.Unmarshal(text, &struct{ Value any }{result})
}

func (b *browser) visit(url string) {
	b.t.Helper()
	ok(b.t, b.command("POST /url", object{"url": url}, nil))
}

// run returns the text that the body of a JavaScript function returns or promises.
func (b *browser) run(script string, args ...string) (result string) {
	b.t.Helper()
	ok(b.t, b.command("POST /execute/sync", object{"script": script, "args": append([]string{}, args...)}, &result))
	return result
}

// act waits for an element, and does something to it as a user would.
func (b *browser) act(selector, action string, body object) {
	b.t.Helper()
	eventually(b.t, func() error {
		var element map[string]string
		if err := b.command("POST /element", object{"using": "css selector", "value": selector}, &element); err != nil {
			return err
		}
		return b.command("POST /element/"+element["element-6066-11e4-a52e-4f735466cecf"]+"/"+action, body, nil)
	})
}

func (b *browser) click(selector string) {
	b.t.Helper()
	b.act(selector, "click", object{})
}

func (b *browser) write(selector, text string) {
	b.t.Helper()
	b.act(selector, "clear", object{})
	b.act(selector, "value", object{"text": text})
}

// see waits until an element shows some text, with any run of white space as one space.
func (b *browser) see(selector, want string) {
	b.t.Helper()
	eventually(b.t, func() error {
		got := b.run(`const e = document.querySelector(arguments[0]); return e?.checkVisibility() ? e.innerText : ""`, selector)
		if !strings.Contains(strings.Join(strings.Fields(got), " "), want) {
			return fmt.Errorf("%s shows %q, want %q", selector, got, want)
		}
		return nil
	})
}

func (b *browser) noConsoleErrors() {
	b.t.Helper()
	var entries []struct{ Message string }
	ok(b.t, b.command("POST /se/log", object{"type": "browser"}, &entries))
	if len(entries) > 0 {
		b.t.Errorf("the console has %v", entries)
	}
}
