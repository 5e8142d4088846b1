package server

import (
	"net/http"

	"github.com/hicert-go/hicert/venue/internal/gateway"
	"github.com/hicert-go/hicert/venue/internal/setup"
)

func (v *Server) pageHandler(*setup.Setup, *gateway.Gateway) http.Handler {
	return http.NotFoundHandler()
}
