module github.com/hicert-go/hicert

go 1.25

require (
	github.com/cockroachdb/apd/v3 v3.2.3
	github.com/google/go-cmp v0.7.0
	pgregory.net/rapid v1.3.0
)
