// Package server puts a venue together: a market, the FIX gateway, the exchange between them, and the page.
package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/cluster"
	"github.com/hicert-go/hicert/venue/internal/exchange"
	"github.com/hicert-go/hicert/venue/internal/gateway"
	"github.com/hicert-go/hicert/venue/internal/page"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

// Server is a venue that is running.
type Server struct {
	// FIX is the gateway's address, and Page the control page's URL.
	FIX, Page string
	Market    exchange.Market
	Exchange  *exchange.Exchange
	Node      *cluster.Node // nil for a venue that runs alone

	log     *slog.Logger
	closers []func() error // to be called last first
	stop    context.CancelFunc
	stopped chan struct{}
	err     error
}

// Start starts a venue, and returns once it is ready. A clock other than nil is believed as it is, for a test
// that moves its own.
func Start(ctx context.Context, s *setup.Setup, clock calendar.Clock, log *slog.Logger) (*Server, error) {
	v := &Server{log: log, stopped: make(chan struct{})}
	config, err := v.open(s, clock)
	if err == nil {
		v.Exchange = exchange.New(config)
		err = v.servePage(s, config.Gateway)
	}
	if err != nil {
		return nil, errors.Join(err, v.release())
	}
	ctx, v.stop = context.WithCancel(ctx)
	go func() {
		defer close(v.stopped)
		v.err = v.Exchange.Run(ctx)
		v.err = errors.Join(v.err, v.release())
	}()
	select {
	case <-v.Exchange.Ready():
		return v, nil
	case <-v.stopped:
		return nil, errors.Join(v.err, context.Cause(ctx))
	}
}

func (v *Server) open(s *setup.Setup, clock calendar.Clock) (c exchange.Config, err error) {
	c = exchange.Config{Dir: s.Data, Instruments: s.Instruments, Member: s.Member, Volatility: s.Volatility, Log: v.log}
	sessions := ""
	if s.Data == "" {
		c.Dir, err = os.MkdirTemp("", "hicert-venue-") // for the day's log alone
		v.closers = append(v.closers, func() error { return os.RemoveAll(c.Dir) })
	} else {
		sessions, err = filepath.Join(s.Data, "sessions"), os.MkdirAll(s.Data, 0o700)
	}
	if err == nil {
		err = v.openMarket(s, clock, &c) // whose lock keeps a second venue out of the folder
	}
	if err != nil {
		return c, err
	}
	v.Market = c.Market
	c.Gateway, err = gateway.Open(gateway.Config{
		Addr: s.FIX, CompID: s.CompID, TLS: s.TLS, Dir: sessions, Authenticate: s.Authenticate, Rate: s.Rate, Log: v.log,
	})
	if err != nil {
		return c, fmt.Errorf("FIX: %w", err)
	}
	v.FIX, v.closers = c.Gateway.Addr().String(), append(v.closers, c.Gateway.Close)
	return c, nil
}

func (v *Server) servePage(s *setup.Setup, g *gateway.Gateway) error {
	listener, err := net.Listen("tcp", s.Page)
	if err != nil {
		return fmt.Errorf("the control page: %w", err)
	}
	v.Page = "http://" + listener.Addr().String()
	if s.TLS != nil && !setup.IsLoopback(s.Page) {
		listener, v.Page = tls.NewListener(listener, s.TLS), "https://"+listener.Addr().String()
	}
	web := &http.Server{
		Handler: v.pageHandler(s, g), ErrorLog: slog.NewLogLogger(v.log.Handler(), slog.LevelDebug), MaxHeaderBytes: 16 << 10,
		ReadTimeout: 10 * time.Second, WriteTimeout: 5 * time.Minute, IdleTimeout: time.Minute, ConnState: page.BoundConnections(),
	}
	go func() { _ = web.Serve(listener) }() // it ends only when it is closed
	v.closers = append(v.closers, web.Close)
	return nil
}

func (v *Server) release() (err error) {
	for _, closer := range slices.Backward(v.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

// Wait returns once the venue has stopped, with the failure that stopped it, if any.
func (v *Server) Wait() error {
	<-v.stopped
	return v.err
}

// Close logs the members out, stores what is to be kept, and stops the venue.
func (v *Server) Close() error {
	v.stop()
	return v.Wait()
}
