package market

import (
	"fmt"

	"github.com/hicert-go/hicert/admission"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/trading"
)

// FromAdmission returns the command that lists the instrument of an admitted application (art. 7).
// Any other file, a programme's among them, is refused with [admission.ErrStatus].
func FromAdmission(f admission.File) (List, error) {
	if f.Status != admission.Admitted {
		return List{}, faults.Refuse(admission.ErrStatus, fmt.Sprintf("application %d is %s, not admitted", f.Number, f.Status), "art. 7")
	}
	instrument := f.Application.Instrument
	if err := instrument.Validate(); err != nil {
		return List{}, err
	}
	return List{instrument.WithDefaults()}, nil
}

// FromNotice returns the commands that a Specialist's notice about an instrument calls for
// (art. 10), after the checks of [admission.Notice.Check]. An early redemption gives a [KnockOut] if
// it has that time, and otherwise a [Redeem] on its Effective date. The other topics change nothing
// that a market keeps, and give none.
//
// What no command can express is refused with [trading.ErrInvalid]: an early redemption with
// neither a time nor a date, and a minimum size that would need another lot.
func FromNotice(n admission.Notice, instrument trading.Instrument) ([]Command, error) {
	if err := n.Check(instrument); err != nil {
		return nil, err
	}
	lot := instrument.WithDefaults().Lot
	switch {
	case n.Topic == admission.EarlyRedemption:
		return earlyRedemption(n)
	case n.MinSize != 0 && lot%n.MinSize != 0:
		return nil, faults.Invalid("notice", fmt.Sprintf("the lot of %d is no multiple of MinSize %d, and no command changes a lot", lot, n.MinSize))
	}
	return nil, nil
}

// earlyRedemption returns the command for a Specialist's notice that an instrument is redeemed early
// (art. 10 e). A knock-out ends trading at once (art. 21), so the day on which it is paid does not
// matter to the market.
func earlyRedemption(n admission.Notice) ([]Command, error) {
	switch {
	case !n.KnockOut.IsZero():
		return []Command{KnockOut{ISIN: n.ISIN, At: n.KnockOut}}, nil
	case !n.Effective.IsZero():
		return []Command{Redeem{ISIN: n.ISIN, Date: n.Effective}}, nil
	}
	return nil, faults.Invalid("notice", "an early redemption needs KnockOut or Effective to say when trading ends")
}
