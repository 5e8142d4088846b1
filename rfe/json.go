package rfe

import "github.com/hicert-go/hicert/internal/lenient"

// UnmarshalJSON reads a whole number, written as 7, 7.0 or "7".
func (n *Number) UnmarshalJSON(data []byte) error { return lenient.Whole(n, data) }
