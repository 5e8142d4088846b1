package mistrade_test

import (
	"testing"

	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/trading"
)

func TestATypedNilRegisterIsRefused(t *testing.T) {
	var rules mistrade.Rules
	_, err := rules.Decide(trading.Leverage, joint(1), at("10:00"), (*mistrade.Records)(nil))
	refused(t, err, trading.ErrInvalid, "invalid request: there is no register")
	// A nil slice is an empty register, and no fault.
	refused(t, rules.Check(joint(1), at("10:00"), mistrade.Records(nil)), trading.ErrUnknown, "there is no trade 1")
}
