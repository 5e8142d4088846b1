package page

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/hicert-go/hicert/venue/internal/setup"
)

// MaxConnections is how many connections the page's server keeps.
const MaxConnections = 128

var headers = map[string]string{
	"Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
	"Cross-Origin-Resource-Policy": "same-origin",
	"X-Frame-Options":              "DENY",
	"X-Content-Type-Options":       "nosniff",
	"Cache-Control":                "no-store",
}

func (p *page) guard(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range headers {
			w.Header().Set(name, value)
		}
		switch {
		case p.Loopback && !isLoopbackHost(r.Host):
			// Another site can point its own name at 127.0.0.1, and is then the same origin to a browser.
			refuse(w, &failure{http.StatusForbidden, "host", "on loopback the host must be localhost or a loopback address"})
		case r.URL.Path != "/" && origins.Check(withMethod(r, http.MethodPost)) != nil:
			// The check lets every GET pass, so a read is put to it as a change. Only a link to the page is let in.
			refuse(w, &failure{http.StatusForbidden, "origin", "another site may not use the venue: use its own page, or curl"})
		case r.URL.Path != "/healthz" && !p.hasPassword(r):
			w.Header().Set("WWW-Authenticate", `Basic realm="Hi-Cert test venue", charset="UTF-8"`)
			refuse(w, &failure{http.StatusUnauthorized, "password", "give the page-password under any user name, as with curl -u tester"})
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func isLoopbackHost(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return setup.IsLoopback(net.JoinHostPort(strings.ToLower(name), "0"))
}

// hasPassword compares hashes, so that the time taken does not tell the password's length either.
func (p *page) hasPassword(r *http.Request) bool {
	_, given, _ := r.BasicAuth()
	got, want := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(p.Password))
	return p.Password == "" || subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

// BoundConnections returns an [http.Server.ConnState] that keeps to [MaxConnections]. The connection that has
// been silent for longest gives way to a new one, so that idle clients cannot shut out the tester.
func BoundConnections() func(net.Conn, http.ConnState) {
	var (
		mu     sync.Mutex
		open   = map[net.Conn]bool{}
		silent []net.Conn // those with no request under way, oldest first
	)
	return func(c net.Conn, state http.ConnState) {
		mu.Lock()
		defer mu.Unlock()
		silent = slices.DeleteFunc(silent, func(other net.Conn) bool { return other == c })
		switch {
		case state == http.StateNew || state == http.StateIdle && open[c]:
			open[c], silent = true, append(silent, c)
		case state == http.StateClosed || state == http.StateHijacked:
			delete(open, c)
		}
		if len(open) > MaxConnections {
			oldest := silent[0] // at worst, the new one itself
			silent = silent[1:]
			delete(open, oldest)
			go func() { _ = oldest.Close() }() // closing TLS may wait for the client
		}
	}
}
