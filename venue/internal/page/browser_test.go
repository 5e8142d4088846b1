package page_test

import (
	"flag"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/venue/internal/fixtest"
)

var picture = flag.String("picture", "", "write a picture of the page to this PNG `file`, for the manual")

func TestATesterUsesThePage(t *testing.T) {
	b, v := openBrowser(t), start(t)
	b.visit(v.Page)
	b.see("#quote", "2.01, with RFE")
	v.clock.Advance(time.Minute)

	b.write("#order [name=price]", "2,01")
	alfa := fixtest.Connect(t, v.FIX, "ALFA")
	alfa.MustSend(t, "35=D|11=1|55="+call+"|54=1|38=500|40=2|44=1.98", "35=D|11=2|55="+call+"|54=1|38=10|40=2|44=2.00001")
	b.see("#book", "1 order 500 1.98")
	b.see("#sessions", "tick")
	b.see("#messages", "44=2.00001")
	if got := b.run(`return document.activeElement.value`); got != "2,01" {
		t.Errorf("after a refresh, the field with the focus has %q", got)
	}
	b.click("#order button")
	b.see("#trades", "100 @ 2.01 TESTER SPECIALIST")
	b.see("#rfes", "validated")
	b.see("#otr", "TESTER 1 1")
	b.see("#presence", "1 opened, 1 validated")

	b.click("#robot [value=silent]")
	b.click("#robot button")
	b.see("#robot-now", "silent")
	b.click("#order button")
	b.see("#rfe", "RFE 2 is open")
	if *picture != "" {
		var png []byte
		ok(t, b.command("GET /screenshot", nil, &png))
		ok(t, os.WriteFile(*picture, png, 0o600))
	}
	b.click("#trades button")
	b.see("#trades", "busted")
	b.click("[data-call=halt]")
	b.see("#chosen", "suspended")
	b.see("#rfes", "aborted")
	b.click("[data-call=resume]")
	b.click("[data-call=stress][data-on=true]")
	b.see("#chosen", "continuous, stress")

	b.run(`for (const d of document.querySelectorAll("details")) d.open = true`)
	b.write("#cancel [name=member]", "ALFA")
	b.write("#cancel [name=id]", "1")
	b.click("#cancel button")
	b.see("#cancel output", "Done")
	b.click("[data-key=" + bull + "]")
	b.write("#robot [name=fair]", "14")
	b.click("#robot button")
	b.see("#quote", "14.07")
	b.write("#price [name=dynamic]", "14")
	b.click("#price button")
	b.see("#limits", "dynamic 14.00")
	b.click("#knock-out button")
	ok(t, b.command("POST /alert/accept", object{}, nil))
	b.see("#chosen", bull+" · delisted")
	b.write("#list [name=isin]", "IT0005000010")
	b.write("#list [name=reference]", "4")
	b.click("#list button")
	b.see("#instruments", "IT0005000010 CALL")
	b.noConsoleErrors()

	b.click("#order button")
	b.see("#order output.bad", "delisted")
	ok(t, v.Close())
	b.see("#state", "No answer")
}

func TestAMembersTextStaysText(t *testing.T) {
	const name = "<img/src/onerror=alert(1)><i>"
	b, v := openBrowser(t), start(t, "page-password = open-sesame")
	b.visit(strings.Replace(v.Page, "//", "//tester:open-sesame@", 1) + "#" + bull)
	b.see("#quote", "12.06")
	fixtest.Connect(t, v.FIX, name).MustSend(t, "35=D|11=<i>|55="+bull+"|54=1|38=10|40=2|44=12.06")
	for _, table := range []string{"#sessions", "#messages", "#trades", "#otr"} {
		b.see(table, name)
	}
	if got := b.run(`return document.querySelector("img, i")?.outerHTML ?? ""`); got != "" {
		t.Errorf("the name has become %s", got)
	}
	b.noConsoleErrors()
}

func TestAnotherSiteCannotDriveThePage(t *testing.T) {
	b, v := openBrowser(t), start(t)
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "<!doctype html><title>Another site</title><body>")
	}))
	defer other.Close()
	const try = `
		const [venue] = arguments, body = '{"all":true}', headers = {"Content-Type": "application/json"};
		return Promise.all([
			fetch(venue + "/api/halt", {method: "POST", body, headers}),
			fetch(venue + "/api/halt", {method: "POST", body, headers, mode: "no-cors"}),
			fetch(venue + "/api/sessions"),
		].map(p => p.then(r => r.ok, () => false))).then(String)`
	b.visit(other.URL)
	if got := b.run(try, v.Page); got != "false,false,false" {
		t.Errorf("from another site: %s", got)
	}
	b.run(`return new Promise(done => document.body.append(
		Object.assign(document.createElement("iframe"), {src: arguments[0], onload: () => done("")})))`, v.Page)
	ok(t, b.command("POST /frame", object{"id": 0}, nil))
	if got := b.run(`return document.getElementById("order") ? "framed" : ""`); got != "" {
		t.Error("another site can frame the page")
	}
	b.visit(other.URL)
	b.run(`const form = Object.assign(document.createElement("form"), {method: "post", action: arguments[0] + "/api/halt"});
		document.body.append(form);
		form.submit()`, v.Page)
	b.see("body", "another site may not")
	v.play("GET /api/instruments -> 200 items.0.phase=continuous")

	b.visit(v.Page) // from which the same script does work
	if got := b.run(try, v.Page); got != "true,false,true" {
		t.Errorf("from the page itself: %s", got)
	}
	v.play("GET /api/instruments -> 200 items.0.phase=suspended")
}

func TestTheAuditsPageOpensADay(t *testing.T) {
	b := openBrowser(t)
	file, err := os.Create(filepath.Join(t.TempDir(), "audit.html"))
	ok(t, err)
	ok(t, start(t).audited().WriteHTML(file))
	ok(t, file.Close())
	b.visit("file://" + file.Name())
	b.write("#isin", bull)
	b.see("#grid tbody", bull)
	b.click("#grid button")
	b.see("#day", bull)
	b.see("#day", "ALFA")
	b.noConsoleErrors()
}
