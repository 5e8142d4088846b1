package mistrade

import (
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/nils"
	"github.com/hicert-go/hicert/trading"
)

// The reasons for refusing a request, in the order in which they are checked. Before them come
// [trading.ErrInvalid], and [trading.ErrUnknown] for a number that no trade ever had. The last
// three are for a unilateral request only.
const (
	ErrNotParty        trading.Reason = "not-party"         // the member that asks is on neither side of one of the trades
	ErrLate            trading.Reason = "late"              // past the deadline, or the trade is no longer kept
	ErrAlreadyBusted   trading.Reason = "already-busted"    // one of the trades is cancelled
	ErrTooMany         trading.Reason = "too-many"          // more trades than one request may name
	ErrTooFarApart     trading.Reason = "too-far-apart"     // too long from the first trade to the last
	ErrNoManifestError trading.Reason = "no-manifest-error" // the venue has not found one
)

const article = "art. 22"

// Check refuses a request that is not admissible. It needs no theoretical price.
func (r Rules) Check(request Request, received time.Time, register Register) error {
	_, err := r.admit(request, received, register)
	return err
}

// admit returns the trades of an admissible request, in its order.
func (r Rules) admit(request Request, received time.Time, register Register) (Records, error) {
	var f faults.List
	f.Add(r.Validate())
	f.Require(procedures.Has(request.Procedure), "Procedure is missing or unknown")
	f.Require(len(request.Trades) > 0, "it names no trade")
	if request.By != "" {
		f.Add(request.By.Validate())
		f.Require(request.Procedure != ByVenue, "By is for a member's request, not the venue's own")
	}
	f.Add(calendar.Check(received))
	f.Require(!nils.Is(register), "there is no register")
	if err := f.Err("request"); err != nil {
		return nil, err
	}
	records, err := lookUp(request.Trades, register)
	if err != nil {
		return nil, err
	}
	if err := checkParty(request.By, records); err != nil {
		return nil, err
	}
	byTime := func(a, b Record) int { return a.Trade.Time.Compare(b.Trade.Time) }
	first, last := slices.MinFunc(records, byTime).Trade, slices.MaxFunc(records, byTime).Trade
	if request.Procedure != ByVenue {
		if err := r.timely(first, last, received); err != nil {
			return nil, err
		}
	}
	for _, record := range records {
		if record.Busted {
			return nil, faults.Refuse(ErrAlreadyBusted, fmt.Sprintf("trade %d is already busted", record.Trade.Number), article)
		}
	}
	if request.Procedure == Unilateral {
		err = r.WithDefaults().oneError(len(records), last.Time.Sub(first.Time), request.ManifestError)
	}
	return records, err
}

func lookUp(numbers []trading.TradeNumber, register Register) (Records, error) {
	if all, ok := register.(Records); ok { // among several instruments, a number is ambiguous
		if err := all.check(); err != nil {
			return nil, err
		}
	}
	last := register.Last()
	for _, n := range numbers {
		if n == 0 || n > last {
			return nil, faults.Refuse(trading.ErrUnknown, fmt.Sprintf("there is no trade %d", n), "")
		}
	}
	var records Records
	seen := map[trading.TradeNumber]bool{}
	for _, n := range numbers {
		if seen[n] {
			continue
		}
		record, kept := register.Find(n)
		if !kept {
			return nil, faults.Refuse(ErrLate, fmt.Sprintf("trade %d is no longer in the register", n), article)
		}
		seen[n], records = true, append(records, record)
	}
	return records, records.check()
}

// checkParty refuses a member that contests a trade between others: art. 22 gives that right to
// the counterparties alone. A request that names no member passes.
func checkParty(member trading.Member, records Records) error {
	for _, record := range records {
		if t := record.Trade; member != "" && member != t.Buyer.Member && member != t.Seller.Member {
			return faults.Refuse(ErrNotParty, fmt.Sprintf("%s is no party to trade %d", member, t.Number), article)
		}
	}
	return nil
}

func (r Rules) timely(first, last trading.Trade, received time.Time) error {
	if received.Before(last.Time) {
		return faults.Invalid("request", fmt.Sprintf("it was received before trade %d", last.Number))
	}
	if deadline := r.Deadline(first.Time); received.After(deadline) {
		detail := fmt.Sprintf("the deadline for trade %d was %s on %s", first.Number, calendar.TimeOfDayOf(deadline), calendar.DateOf(deadline))
		return faults.Refuse(ErrLate, detail, article)
	}
	return nil
}

func (r Rules) oneError(trades int, span time.Duration, manifest bool) error {
	switch {
	case trades > r.MaxTrades:
		return faults.Refuse(ErrTooMany, fmt.Sprintf("%d trades are more than the %d allowed", trades, r.MaxTrades), article)
	case span > r.MaxSpan:
		return faults.Refuse(ErrTooFarApart, fmt.Sprintf("the trades are %s apart, more than the %s allowed", span, r.MaxSpan), article)
	case !manifest:
		return faults.Refuse(ErrNoManifestError, "the trades were not found to come from one manifest error", article)
	}
	return nil
}
