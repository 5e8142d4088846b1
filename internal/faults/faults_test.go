package faults_test

import (
	"errors"
	"testing"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

func TestList(t *testing.T) {
	var f faults.List
	f.Require(true, "sound")
	f.Add(nil)
	if err := f.Err("thing"); err != nil {
		t.Errorf("no faults gave %v", err)
	}
	f.Require(false, "first")
	f.Add(faults.Refuse(trading.ErrTick, "second", "art. 16"))
	if err := f.Err("thing"); !errors.Is(err, trading.ErrInvalid) || err.Error() != "invalid thing: first; second (art. 16)" {
		t.Errorf("two faults gave %v", err)
	}
}
