// Package page is the venue's control page, the JSON calls behind it, and the health check.
package page

import (
	"embed"
	"net/http"

	"github.com/hicert-go/hicert/venue/internal/exchange"
	"github.com/hicert-go/hicert/venue/internal/gateway"
)

//go:embed static
var static embed.FS

// Config is what a page shows and drives, and who may use it.
type Config struct {
	Exchange *exchange.Exchange
	Sessions func() []gateway.Session
	// Loopback says that the page listens on loopback, and so answers to no other host name.
	Loopback bool
	// Password, if set, is asked for by all but the health check.
	Password string
	// Routes are further calls, by patterns such as "GET /api/cluster". They stand behind the same guards.
	// See [Read] and [Change].
	Routes map[string]http.Handler
}

type page struct {
	Config
	market exchange.Market
	recent recent
}

// New returns the handler of the page and its calls. Give its server [BoundConnections] too.
func New(config Config) http.Handler {
	p := &page{Config: config, market: config.Exchange.Market}
	mux := http.NewServeMux()
	for _, routes := range []map[string]http.Handler{p.routes(), config.Routes} {
		for pattern, handler := range routes {
			mux.Handle(pattern, handler)
		}
	}
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { unrouted(mux, w, r) })
	return p.guard(mux)
}

func (p *page) routes() map[string]http.Handler {
	return map[string]http.Handler{
		"GET /{$}":      file("index.html", "text/html"),
		"GET /page.css": file("page.css", "text/css"),
		"GET /page.js":  file("page.js", "text/javascript"),
		"GET /healthz":  http.HandlerFunc(p.health),

		"GET /api/instruments":     Read(p.instruments, "find", "offset", "limit"),
		"GET /api/report":          Read(p.report, "find", "offset", "limit"),
		"GET /api/sessions":        Read(p.sessions, "find", "offset", "limit"),
		"GET /api/trades":          Read(p.trades, "isin", "offset", "limit"),
		"GET /api/book":            Read(p.book, "isin", "limit"),
		"GET /api/robot":           Read(p.robot, "isin"),
		"GET /api/log":             p.download(false),
		"GET /api/log/instruments": p.download(true),

		"POST /api/order":     Change(p.order),
		"POST /api/robot":     Change(p.setRobot),
		"POST /api/cancel":    Change(p.cancel),
		"POST /api/halt":      apply(p, halt),
		"POST /api/resume":    apply(p, resume),
		"POST /api/stress":    apply(p, stress),
		"POST /api/exempt":    apply(p, exempt),
		"POST /api/bust":      apply(p, bust),
		"POST /api/list":      apply(p, list),
		"POST /api/price":     apply(p, setPrice),
		"POST /api/knock-out": Change(p.knockOut),
	}
}

// file names the type itself, since some machines' own tables have a wrong one for scripts.
func file(name, contentType string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", contentType+"; charset=utf-8")
		http.ServeFileFS(w, r, static, "static/"+name)
	})
}

func (p *page) health(w http.ResponseWriter, r *http.Request) {
	reply(w, map[string]string{"status": "ok"}, p.Exchange.Health(r.Context()))
}

// unrouted answers in JSON what the mux would answer in plain text.
func unrouted(mux *http.ServeMux, w http.ResponseWriter, r *http.Request) {
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		if _, pattern := mux.Handler(withMethod(r, method)); pattern != "/" {
			w.Header().Add("Allow", method)
		}
	}
	if allowed := w.Header().Get("Allow"); allowed != "" {
		refuse(w, &failure{http.StatusMethodNotAllowed, "method", r.URL.Path + " takes " + allowed})
		return
	}
	refuse(w, &failure{http.StatusNotFound, "unknown", "there is no call " + r.URL.Path})
}

func withMethod(r *http.Request, method string) *http.Request {
	other := *r
	other.Method = method
	return &other
}
