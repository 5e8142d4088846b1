package server

import (
	"net/http"

	"github.com/hicert-go/hicert/venue/internal/gateway"
	"github.com/hicert-go/hicert/venue/internal/page"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

func (v *Server) pageHandler(s *setup.Setup, g *gateway.Gateway) http.Handler {
	return page.New(page.Config{
		Exchange: v.Exchange, Sessions: g.Sessions, Loopback: setup.IsLoopback(s.Page), Password: s.PagePassword,
	})
}
