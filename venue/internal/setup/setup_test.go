package setup_test

import (
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/venue/internal/exchange"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

func parse(t testing.TB, file string, args ...string) (*setup.Setup, error) {
	t.Helper()
	dir := t.TempDir()
	err := errors.Join(os.WriteFile(filepath.Join(dir, "venue.conf"), []byte(file), 0o600),
		os.WriteFile(filepath.Join(dir, "bad.csv"), []byte("isin,type,reference,specialist\nIT00HICERT04,CALL,two,SPEC\n"), 0o600),
		os.WriteFile(filepath.Join(dir, "my list.csv"), []byte("isin;type;reference;specialist\nIT00HICERT04;CALL;2,05;SPEC\n"), 0o600))
	if err != nil {
		t.Fatal(err)
	}
	return setup.Parse(append([]string{"-config", filepath.Join(dir, "venue.conf")}, args...), io.Discard)
}

func TestTheDefaultsAreOnLoopbackAndOpenToAnyName(t *testing.T) {
	s, err := setup.Parse(nil, io.Discard)
	if err != nil || s.FIX != "127.0.0.1:9878" || s.Page != "127.0.0.1:9879" || s.CompID != "HICERT" || len(s.Instruments) != 5 || s.Authenticate("ANYONE", "") != nil {
		t.Errorf("got %+v, %v", s, err)
	}
	var help strings.Builder
	if _, err := setup.Parse([]string{"-help"}, &help); !errors.Is(err, flag.ErrHelp) || !strings.Contains(help.String(), "-insecure-no-tls") {
		t.Errorf("got %v and %s", err, &help)
	}
}

func TestAFileAsWindowsSavesItAndFlagsOverIt(t *testing.T) {
	s, err := parse(t, "\ufeff# ours\r\nHours = Real # not always\r\nrate 10\r\ninstruments = \"my list.csv\"\r\ncancel-on-disconnect\r\n\r\n"+
		"member\tALFA password=a#b=c role=Specialist cancel-on-disconnect=no\r\nmember BETA\r\n", "-rate", "20")
	if err != nil {
		t.Fatal(err)
	}
	if !s.RealHours || s.Rate != 20 || s.Instruments[0].Reference.String() != "2.05" ||
		s.Member("ALFA") != (exchange.Member{Role: exchange.Specialist}) || s.Member("BETA") != (exchange.Member{Role: exchange.Broker, CancelOnDisconnect: true}) {
		t.Errorf("got %+v", s)
	}
	if s.Authenticate("ALFA", "a#b=c") != nil || s.Authenticate("BETA", "") != nil || s.Authenticate("ALFA", "") == nil || s.Authenticate("GAMMA", "") == nil {
		t.Error("the wrong members get in")
	}
}

func TestAMistakeNamesItsLineAndNoPassword(t *testing.T) {
	const member = "member ALFA password=s3cret\n"
	for file, want := range map[string]string{
		"\nhours = sometimes":                          "line 2: hours: it must be always or real",
		"colour = red":                                 `line 1: there is no setting "colour"`,
		"s3cret":                                       "line 1: this is not a setting",
		"rate = 1\nrate = 2":                           "line 2: rate has been set already",
		"fix = 9878":                                   "line 1: fix: it must be a host and a port",
		"data":                                         "line 1: data needs a value",
		"member ALFA s3cret":                           "line 1: word 3: it is not password=",
		"member ALFA password= s3cret":                 "line 1: word 3: password= needs a word",
		"member password=s3cret":                       "line 1: a member needs a name",
		"member ALFA role=king":                        `the role "king" is not`,
		member + member:                                "line 2: ALFA is a member already",
		"\n\ninstruments = bad.csv":                    `bad.csv, line 2, column "reference"`,
		"\n\ninstruments = none.csv":                   "line 3: open ",
		"tls-cert = bad.csv":                           "line 1: a certificate needs tls-key",
		"tls-cert = bad.csv\ntls-key = bad.csv":        "line 1: tls: ",
		member + "fix = :9878":                         "line 2: :9878 is beyond loopback, which needs tls-cert",
		"insecure-no-tls\nfix = 0.0.0.0:9878":          "line 2: 0.0.0.0:9878 is beyond loopback, which needs members",
		"insecure-no-tls\nfix = [::]:1\nmember B":      "line 3: B needs a password",
		"insecure-no-tls\npage = 0.0.0.0:9879":         "needs a page-password",
		"page-password = s3cret\npage = 0.0.0.0:80":    "needs tls-cert",
		"node = a":                                     `line 1: "a" is not in -nodes`,
		"nodes = a=127.0.0.1:1":                        "line 1: nodes: ",
		"node = a\nnodes = a=127.0.0.1:1/127.0.0.1:2":  "needs a data folder",
		"data = d\nnode = a\nnodes = a=:1/127.0.0.1:2": "line 3: :1 is beyond loopback, which needs nodes-ca",
		"data = d\nnode = a\nnodes = a=127.0.0.1:1/:2": "line 3: :2 is beyond loopback, which needs members",
		"h\x00o\x00":                                   "not UTF-8",
	} {
		if _, err := parse(t, file); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%q gives %v, and should give %q", file, err, want)
		}
	}
	if _, err := parse(t, member+"fix = :9878\ninsecure-no-tls = yes"); err != nil {
		t.Errorf("told so by name, it still refuses: %v", err)
	}
}

func FuzzFile(f *testing.F) {
	f.Add("hours = real\nmember ALFA password=x role=viewer cancel-on-disconnect\nfix = :1\ninsecure-no-tls")
	f.Fuzz(func(t *testing.T, file string) {
		if strings.Contains(file, "/") { // which could name a file of this machine
			return
		}
		s, err := parse(t, file)
		if err == nil && !setup.IsLoopback(s.FIX) && s.Authenticate("ALFA", "") == nil {
			t.Error("it listens beyond loopback, and lets a member in with no password")
		}
	})
}
