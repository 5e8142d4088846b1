package admission_test

import (
	"testing"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestValidateNotice(t *testing.T) {
	type notice = admission.Notice
	const (
		badAmount = "Amount must be above zero, and a coupon or a face value"
		badSize   = "MinSize must be above zero, and of what is outstanding"
		noDetail  = "Detail is missing (art. 10)"
	)
	one, noon := price.MustParse("1"), monday.At(calendar.NewTimeOfDay(12, 0, 0))
	for _, c := range []struct {
		notice notice
		fault  string
	}{
		{notice{Topic: admission.Coupon, Amount: one}, ""},
		{notice{Topic: admission.Coupon}, "Amount is missing (art. 10)"},
		{notice{Topic: admission.Coupon, Amount: price.MustParse("-1")}, badAmount},
		{notice{Topic: admission.Coupon, Amount: one, MinSize: 1}, badSize},
		{notice{Topic: admission.Outstanding, Amount: one}, ""},
		{notice{Topic: admission.Outstanding, MinSize: 1}, ""},
		{notice{Topic: admission.Outstanding, MinSize: -1}, badSize},
		{notice{Topic: admission.Outstanding}, "Amount or MinSize is missing (art. 10)"},
		{notice{Topic: admission.Modification, Detail: "strike 20"}, ""},
		{notice{Topic: admission.Modification, Amount: one}, badAmount + "; " + noDetail},
		{notice{Topic: admission.Adjustment, Detail: "a split", Effective: monday}, ""},
		{notice{Topic: admission.Adjustment}, noDetail + "; Effective is missing (art. 10)"},
		{notice{Topic: admission.EarlyRedemption, Detail: "called"}, ""},
		{notice{Topic: admission.EarlyRedemption, KnockOut: noon}, ""},
		{notice{Topic: admission.EarlyRedemption}, "Detail or KnockOut is missing (art. 10)"},
		{notice{Topic: admission.Buyback, Detail: "a downgrade"}, ""},
		{notice{Topic: admission.Buyback, KnockOut: noon}, "KnockOut is for an early redemption; " + noDetail},
		{notice{Topic: admission.Buyback + 1}, "Topic is not one of the six (art. 10)"},
	} {
		n := c.notice
		n.ISIN, n.Specialist = isin(1), "SPEC"
		if err := n.Validate(); c.fault == "" {
			ok(t, err)
			equal(t, roundTrip(t, n), n)
		} else {
			equal(t, text(err), "invalid notice: "+c.fault)
		}
	}
	equal(t, text(notice{}.Validate()), `invalid notice: ISIN is missing; member "" must be 1 to 64 bytes of printable UTF-8; `+
		"Topic is not one of the six (art. 10)")
}

func TestCheckNotice(t *testing.T) {
	n := admission.Notice{ISIN: isin(1), Specialist: "SPEC", Topic: admission.Buyback, Detail: "a downgrade"}
	ok(t, n.Check(warrant(1).Instrument))
	refused(t, n.Check(warrant(2).Instrument), trading.ErrUnknown)
	n.Specialist = "RIVAL"
	refused(t, n.Check(warrant(1).Instrument), admission.ErrApplicant)
	refused(t, admission.Notice{}.Check(trading.Instrument{}), trading.ErrInvalid)
}
