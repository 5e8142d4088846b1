package server

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/cluster"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/market/journal"
	"github.com/hicert-go/hicert/market/live"
	"github.com/hicert-go/hicert/venue/internal/exchange"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

// compactAfter is the size of a journal's records at which it starts again from a snapshot.
const compactAfter = 256 << 20

func (v *Server) openMarket(s *setup.Setup, clock calendar.Clock, c *exchange.Config) error {
	options := []market.Option{market.WithRules(s.Rules()), market.WithRetention(exchange.Retention)}
	// A test venue may lie unused for a long time, and should then start without being asked twice.
	config := live.Config{Outage: true, MaxAhead: 10 * 365 * 24 * time.Hour, Believe: clock != nil, OnStep: func(step live.Step) {
		v.log.Warn("the clock has stepped", "what", step.Kind, "clock", step.Clock, "market", step.Market)
	}}
	if clock == nil {
		clock = calendar.SystemClock{}
	}
	if err := checkFolder(s); err != nil {
		return err
	}
	if s.Cluster.Node != "" {
		return v.openNode(s, cluster.Config{Market: options, Live: config, Clock: clock}, c)
	}
	engine, err := v.openEngine(s, clock, options, c)
	if err != nil {
		return err
	}
	m, err := live.StartWith(engine, config)
	if err != nil {
		return err
	}
	c.Market, v.closers = m, append(v.closers, m.Close)
	return nil
}

func (v *Server) openEngine(s *setup.Setup, clock calendar.Clock, options []market.Option, c *exchange.Config) (live.Engine, error) {
	if s.Data == "" {
		return market.New(clock, options...)
	}
	j, recovery, err := journal.Open(filepath.Join(s.Data, journalFile), clock, nil, options...)
	if errors.Is(err, market.ErrRules) {
		return nil, fmt.Errorf("%s was made with other hours, so start with those, or with another folder: %w", s.Data, err)
	}
	if err != nil {
		return nil, err
	}
	v.closers, c.Fresh = append(v.closers, j.Close), recovery.Created
	if !recovery.Created {
		v.log.Info("the market has been recovered", "records", recovery.Records, "torn", recovery.Torn)
	}
	return j, j.CompactAfter(compactAfter)
}
