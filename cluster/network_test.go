package cluster

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// credentials returns a certificate for loopback, which is its own authority.
func credentials(name string) *tls.Config {
	key := ed25519.NewKeyFromSeed([]byte(rand.Text() + "......"))
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	der := must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	authority := x509.NewCertPool()
	authority.AddCert(must(x509.ParseCertificate(der)))
	return &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}, RootCAs: authority}
}

func TestBothEndsShowACertificate(t *testing.T) {
	ours, theirs := credentials("ours"), credentials("theirs")
	g := open(t, func(c *Config) { c.TLS = ours }, ids...)
	g.events(g.follower())
	for _, certificate := range []*tls.Certificate{{}, &theirs.Certificates[0]} {
		conn := must(tls.Dial("tcp", g.leader().Addr(), &tls.Config{
			RootCAs:              ours.RootCAs,
			GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return certificate, nil },
		}))
		wantErr(t, conn.SetDeadline(time.Now().Add(patience)), nil)
		if _, err := conn.Read(make([]byte, 1)); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("a caller without our certificate got %v", err)
		}
		_ = conn.Close()
	}
	stranger := open(t, func(c *Config) { c.TLS = theirs }, "d").leader()
	var refusal *tls.CertificateVerificationError
	if err := g.leader().Add(g.ctx, "d", stranger.Addr()); !errors.As(err, &refusal) {
		t.Errorf("adding a node of another authority: %v", err)
	}
}

// The check only reads the text of a Config, so nothing here is dialled or listened on.
func TestTheCheckOfAConfig(t *testing.T) {
	secure := credentials("ours")
	for want, change := range map[string]func(*Config){
		"":                          func(c *Config) { c.Peers["b"], c.Peers["c"] = "localhost:2", "[::1]:3" },
		" ":                         func(c *Config) { c.Peers["b"], c.TLS = "b.invalid:1", secure },
		"needs an ID":               func(c *Config) { c.ID = "" },
		"and a Dir":                 func(c *Config) { c.Dir = "" },
		"its own ID":                func(c *Config) { c.ID = "b" },
		"Timeout":                   func(c *Config) { c.Timeout = time.Millisecond },
		"SnapshotAfter":             func(c *Config) { c.SnapshotAfter = -1 },
		"host and a port":           func(c *Config) { c.Peers = nil },
		`"b.invalid:1" is not on`:   func(c *Config) { c.Peers["b"] = "b.invalid:1" },
		`"192.0.2.1:1" is not on`:   func(c *Config) { c.Peers["b"] = "192.0.2.1:1" },
		`":1" is not on loopback`:   func(c *Config) { c.Addr = ":1" },
		"the node's certificate":    func(c *Config) { c.TLS = &tls.Config{RootCAs: secure.RootCAs} },
		"RootCAs":                   func(c *Config) { c.TLS = &tls.Config{Certificates: secure.Certificates} },
		"InsecureSkipVerify":        func(c *Config) { c.TLS = secure.Clone(); c.TLS.InsecureSkipVerify = true },
		"retention":                 func(c *Config) { c.Market = []market.Option{market.WithRetention(0)} },
		"Settle must not be negati": func(c *Config) { c.Live.Settle = -1 },
	} {
		c := Config{ID: "a", Dir: "unused", Peers: map[string]string{"a": "127.0.0.1:1"}}
		change(&c)
		err := c.withDefaults().check()
		if sound := strings.TrimSpace(want) == ""; sound != (err == nil) || !sound && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestADirectoryHasOneOwner(t *testing.T) {
	g := open(t, nil, "a")
	second := g.configs["a"]
	second.Addr, second.Peers = "127.0.0.1:0", nil
	if _, err := Start(second); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second node on the directory got %v", err)
	}
	wantErr(t, g.leader().Remove(g.ctx, "a"), trading.ErrInvalid)
	wantErr(t, g.leader().Close(), nil)
	second.ID = "b"
	_, err := Start(second)
	wantErr(t, err, trading.ErrInvalid)
}
