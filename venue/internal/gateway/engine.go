package gateway

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"

	"github.com/hicert-go/hicert/trading"
)

// An empty host would have the engine listen on every interface.
const engineHost = "127.0.0.1"

// engine is one member's quickfixgo acceptor. It can only be reached through a port of its own, so that port is on
// loopback and wants a certificate that only this gateway has.
type engine struct {
	acceptor *quickfix.Acceptor
	addr     string
}

// privateTLS returns the configuration of both ends of a connection to an engine.
func privateTLS() (*tls.Config, error) {
	const name = "engine.invalid"
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{DNSNames: []string{name}, NotAfter: time.Now().AddDate(100, 0, 0)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		return nil, err
	}
	certificate, err := x509.ParseCertificate(der)
	if err != nil {
		return nil, err
	}
	pool := x509.NewCertPool()
	pool.AddCert(certificate)
	return &tls.Config{
		Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}},
		ServerName:   name, RootCAs: pool, ClientCAs: pool, ClientAuth: tls.RequireAndVerifyClientCert,
		MinVersion: tls.VersionTLS13, SessionTicketsDisabled: true, DynamicRecordSizingDisabled: true,
	}, nil
}

// Prepare starts the engine of a member who is expected. A new engine sleeps until the next whole second, which
// would cost a Specialist the RFE that waits for it after a failover.
func (g *Gateway) Prepare(member trading.Member) {
	if g.engines.Load() >= MaxConnections {
		return
	}
	if s := g.session(member); s != nil {
		_, _ = s.engineAddr() // The logon tries again.
	}
}

func (s *session) dialEngine() (*tls.Conn, error) {
	addr, err := s.engineAddr()
	if err != nil {
		return nil, err
	}
	return tls.DialWithDialer(&net.Dialer{Timeout: Patience}, "tcp", addr, s.g.private)
}

// engineAddr returns the address of the member's engine, which it starts if need be.
func (s *session) engineAddr() (string, error) {
	s.engineMu.Lock()
	defer s.engineMu.Unlock()
	// The engine does not tell which port it got, so it is given a free one, which someone else may take first.
	for tries := 1; s.engine == nil; tries++ {
		if err := s.startEngine(); err != nil && tries == 10 {
			return "", fmt.Errorf("starting the FIX engine: %w", err)
		}
	}
	return s.engine.addr, nil
}

func (s *session) startEngine() error {
	probe, err := net.Listen("tcp", engineHost+":0")
	if err != nil {
		return err
	}
	addr := probe.Addr().(*net.TCPAddr)
	if err := probe.Close(); err != nil {
		return err
	}
	settings, own := quickfix.NewSettings(), quickfix.NewSessionSettings()
	settings.GlobalSettings().Set(config.SocketAcceptHost, engineHost)
	settings.GlobalSettings().Set(config.SocketAcceptPort, strconv.Itoa(addr.Port))
	own.Set(config.BeginString, s.id.BeginString)
	own.Set(config.SenderCompID, s.id.SenderCompID)
	own.Set(config.TargetCompID, s.id.TargetCompID)
	own.Set(config.SessionQualifier, s.id.Qualifier)
	own.Set(config.TimeStampPrecision, "MILLIS")
	own.Set(config.MaxLatency, strconv.Itoa(int(maxSkew.Seconds())))
	if _, err := settings.AddSession(own); err != nil {
		return err
	}
	h := &hooks{session: s, resends: bucket{rate: resendRate, burst: resendBurst}}
	acceptor, err := quickfix.NewAcceptor(h, storeFactory{h}, settings, logFactory{h})
	if err != nil {
		return err
	}
	acceptor.SetTLSConfig(s.g.private)
	if err := acceptor.Start(); err != nil {
		_ = quickfix.UnregisterSession(s.id)
		return err
	}
	s.engine = &engine{acceptor, addr.String()}
	s.g.engines.Add(1)
	return nil
}

func (s *session) stopEngine() {
	s.engineMu.Lock()
	defer s.engineMu.Unlock()
	if s.engine != nil {
		s.engine.acceptor.Stop()
		s.engine = nil
		s.g.engines.Add(-1)
	}
}
