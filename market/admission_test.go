package market_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func TestFromApplicationToKnockOut(t *testing.T) {
	instrument, today := certificate(isin(1)), calendar.DateOf(at("10:00"))
	var register admission.Register
	n := must(register.Submit(today, admission.Application{
		Applicant:  admission.Applicant{Member: instrument.Specialist, Role: trading.Specialist, Tie: admission.IsIssuer, Accounts: true, RFESystems: true, RFEPriceOnly: true, RFELimitsMisses: true},
		Instrument: instrument,
		Document:   admission.Document{Public: true, Language: "it", Prospectus: true},
		Issue: admission.Issue{
			Transferable: true, Settleable: true, FairAndOrderly: true, UnderlyingPrice: true,
			Parity: price.MustParse("0.1"), AutomaticExercise: true, Adjustments: true, KID: true,
		},
	}))
	if err := register.Complete(today, n); err != nil {
		t.Fatal(err)
	}
	file, _ := register.File(today, n)
	if _, err := market.FromAdmission(file); !errors.Is(err, admission.ErrStatus) {
		t.Errorf("a file under examination gives %v", err)
	}
	admitted := must(register.Admit(today, n))
	file, _ = register.File(today, n)
	list := must(market.FromAdmission(file))
	same(t, admitted, list.Instrument)

	v := open(t, market.Rules{})
	v.given(list, quote(instrument.ISIN, "1000@99", "1000@101"), submit(instrument.ISIN, "A", 1, trading.Buy, "10@101"))
	v.given(must(market.FromNotice(admission.Notice{
		ISIN: instrument.ISIN, Specialist: instrument.Specialist, Topic: admission.EarlyRedemption, KnockOut: at("09:30"),
	}, admitted))...)
	same(t, true, must(v.Trades(instrument.ISIN))[0].Busted)
	v.refuses(quote(instrument.ISIN, "1000@99", "1000@101"), trading.ErrPhase)
}

func TestFromNotice(t *testing.T) {
	instrument, day, one := certificate(isin(1)), calendar.NewDate(2026, 6, 15), price.MustParse("1")
	instrument.Lot = 10
	knockOut := []market.Command{market.KnockOut{ISIN: instrument.ISIN, At: at("10:00")}}
	for _, c := range []struct {
		notice admission.Notice
		want   []market.Command
		fault  string
	}{
		{notice: admission.Notice{Topic: admission.Coupon, Amount: one, Effective: day}},
		{notice: admission.Notice{Topic: admission.Outstanding, Amount: one}},
		{notice: admission.Notice{Topic: admission.Outstanding, MinSize: 5}},
		{notice: admission.Notice{Topic: admission.Outstanding, MinSize: 20}, fault: "no command changes a lot"},
		{notice: admission.Notice{Topic: admission.Modification, Detail: "re-strike"}},
		{notice: admission.Notice{Topic: admission.Adjustment, Detail: "split", Effective: day}},
		{notice: admission.Notice{Topic: admission.Buyback, Detail: "tender"}},
		{notice: admission.Notice{Topic: admission.EarlyRedemption, KnockOut: at("10:00")}, want: knockOut},
		{notice: admission.Notice{Topic: admission.EarlyRedemption, KnockOut: at("10:00"), Effective: day}, want: knockOut},
		{
			notice: admission.Notice{Topic: admission.EarlyRedemption, Detail: "call", Effective: day},
			want:   []market.Command{market.Redeem{ISIN: instrument.ISIN, Date: day}},
		},
		{notice: admission.Notice{Topic: admission.EarlyRedemption, Detail: "call"}, fault: "needs KnockOut or Effective"},
		{notice: admission.Notice{Topic: admission.Coupon}, fault: "Amount is missing"},
	} {
		c.notice.ISIN, c.notice.Specialist = instrument.ISIN, instrument.Specialist
		got, err := market.FromNotice(c.notice, instrument)
		same(t, c.want, got)
		if c.fault == "" && err != nil || c.fault != "" && (!errors.Is(err, trading.ErrInvalid) || !strings.Contains(err.Error(), c.fault)) {
			t.Errorf("%+v gives %v, want %q", c.notice, err, c.fault)
		}
	}
	stranger := admission.Notice{ISIN: instrument.ISIN, Specialist: "OTHER", Topic: admission.EarlyRedemption, KnockOut: at("10:00")}
	if _, err := market.FromNotice(stranger, instrument); !errors.Is(err, admission.ErrApplicant) {
		t.Errorf("another member's notice gives %v", err)
	}
}
