package page_test

import (
	"context"
	"encoding/base64"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/page"
)

const haltAll = `POST /api/halt {"all":true}`

func TestAnotherSiteIsRefused(t *testing.T) {
	t.Parallel()
	v := start(t)
	for _, request := range []string{haltAll, "GET /api/sessions", "GET /api/log"} {
		ok(t, v.differs(request, "403 reason=origin", "Sec-Fetch-Site", "cross-site"))
		ok(t, v.differs(request, "403 reason=origin", "Sec-Fetch-Site", "same-site"))
		ok(t, v.differs(request, "403 reason=origin", "Origin", "http://other.test"))
		ok(t, v.differs(request, "403 reason=origin", "Origin", "null"))
		ok(t, v.differs(request, "403 reason=host", "Host", "localhost.other.test:9879", "Sec-Fetch-Site", "same-origin"))
	}
	ok(t, v.differs(haltAll, "415 reason=content-type", "Content-Type", "text/plain"))
	for _, host := range []string{"localhost", "LOCALHOST:1", "[::1]:9879", "127.0.0.1"} {
		ok(t, v.differs("GET /api/instruments", "200 items.0.phase=continuous", "Host", host))
	}
	link, _ := v.send("GET /", "Sec-Fetch-Site", "cross-site")
	if link.StatusCode != http.StatusOK || !strings.Contains(link.Header.Get("Content-Security-Policy"), "frame-ancestors 'none'") {
		t.Errorf("a link to the page gives %s, with %v", link.Status, link.Header)
	}
}

func TestAPasswordGuardsAllButTheHealthCheck(t *testing.T) {
	t.Parallel()
	v := start(t, "page-password = open-sesame")
	basic := func(word string) string { return "Basic " + base64.StdEncoding.EncodeToString([]byte("tester:"+word)) }
	for _, request := range []string{haltAll, "GET /", "GET /page.js", "GET /api/log", "GET /api/sessions"} {
		for _, given := range []string{"", basic(""), basic("open-sesam"), basic("open-sesame!")} {
			ok(t, v.differs(request, "401 reason=password", "Authorization", given))
		}
	}
	ok(t, v.differs("GET /api/instruments", "200 items.0.phase=continuous", "Authorization", basic("open-sesame")))
	v.play("GET /healthz -> 200 status=ok")
}

func TestAStoppedVenueBeyondLoopback(t *testing.T) {
	t.Parallel()
	v := start(t)
	ok(t, v.Close())
	extra := page.Read(func(context.Context, page.Query) (string, error) { return "more", nil })
	web := httptest.NewServer(page.New(page.Config{
		Exchange: v.Exchange, Password: "x", Routes: map[string]http.Handler{"GET /api/extra": extra},
	}))
	defer web.Close()
	v.Page = web.URL
	const password = "Basic Ong=" // :x
	ok(t, v.differs("GET /healthz", "503 reason=unavailable", "Host", "venue.test"))
	ok(t, v.differs(haltAll, "503 reason=unavailable", "Authorization", password))
	ok(t, v.differs("GET /api/extra", "401"))
	ok(t, v.differs("GET /api/extra", "200", "Authorization", password))
}

func TestTheOldestSilentConnectionGivesWay(t *testing.T) {
	t.Parallel()
	web := httptest.NewUnstartedServer(http.NotFoundHandler())
	web.Config.ConnState = page.BoundConnections()
	web.Start()
	defer web.Close()
	var silent []net.Conn
	for range page.MaxConnections {
		c, err := net.Dial("tcp", web.Listener.Addr().String())
		ok(t, err)
		t.Cleanup(func() { ok(t, c.Close()) })
		silent = append(silent, c)
	}
	response, err := web.Client().Get(web.URL)
	ok(t, err)
	ok(t, response.Body.Close())
	for i, wait := range []time.Duration{15 * time.Second, 50 * time.Millisecond} {
		ok(t, silent[i].SetDeadline(time.Now().Add(wait)))
		if _, err := silent[i].Read(make([]byte, 1)); errors.Is(err, io.EOF) != (i == 0) {
			t.Errorf("connection %d: %v", i, err)
		}
	}
}
