package nils_test

import (
	"testing"

	"github.com/hicert-go/hicert/internal/nils"
)

func TestIs(t *testing.T) {
	for _, v := range []any{nil, (*int)(nil), (func())(nil)} {
		if !nils.Is(v) {
			t.Errorf("a nil %T is not found", v)
		}
	}
	for _, v := range []any{0, struct{}{}, new(int), func() {}, []int(nil), map[int]int(nil)} {
		if nils.Is(v) {
			t.Errorf("a usable %T is taken for nil", v)
		}
	}
}
