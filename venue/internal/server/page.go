package server

import (
	"context"
	"net/http"

	"github.com/hicert-go/hicert/venue/internal/gateway"
	"github.com/hicert-go/hicert/venue/internal/page"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

func (v *Server) pageHandler(s *setup.Setup, g *gateway.Gateway) http.Handler {
	return page.New(page.Config{
		Exchange: v.Exchange, Sessions: g.Sessions, Loopback: setup.IsLoopback(s.Page), Password: s.PagePassword, Routes: v.nodeCalls(s),
	})
}

// nodeCalls are the calls with which an operator runs a cluster. A venue that runs alone has none.
func (v *Server) nodeCalls(s *setup.Setup) map[string]http.Handler {
	if v.Node == nil {
		return nil
	}
	type (
		overview struct {
			Node   string            `json:"node"`
			Leader string            `json:"leader"`
			Nodes  map[string]string `json:"nodes"`
		}
		named struct {
			Node string `json:"node"`
		}
		added struct {
			Node    string `json:"node"`
			Address string `json:"address"`
		}
	)
	after := func(err error) (overview, error) {
		return overview{s.Cluster.Node, v.Node.Leader(), v.Node.Members()}, err
	}
	return map[string]http.Handler{
		"GET /api/cluster": page.Read(func(context.Context, page.Query) (overview, error) { return after(nil) }),
		"POST /api/cluster/add": page.Change(func(ctx context.Context, n added) (overview, error) {
			return after(v.Node.Add(ctx, n.Node, n.Address))
		}),
		"POST /api/cluster/remove":    page.Change(func(ctx context.Context, n named) (overview, error) { return after(v.Node.Remove(ctx, n.Node)) }),
		"POST /api/cluster/hand-over": page.Change(func(ctx context.Context, n named) (overview, error) { return after(v.Node.HandOver(ctx, n.Node)) }),
	}
}
