module github.com/hicert-go/hicert/venue

go 1.25

require (
	github.com/hicert-go/hicert v0.0.0
	github.com/quickfixgo/quickfix v0.9.10
)

require (
	github.com/cockroachdb/apd/v3 v3.2.3 // indirect
	github.com/pires/go-proxyproto v0.7.0 // indirect
	github.com/pkg/errors v0.9.1 // indirect
	github.com/quagmt/udecimal v1.8.0 // indirect
	github.com/shopspring/decimal v1.4.0 // indirect
	golang.org/x/net v0.24.0 // indirect
)

// The library is not published yet, so it comes from this checkout.
replace github.com/hicert-go/hicert => ../
