package mistrade

import (
	"fmt"
	"strings"
	"time"

	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Decision is the answer to an admissible request.
type Decision struct {
	Procedure Procedure `json:"procedure"`
	// Findings has one for each trade, in the order of the request.
	Findings []Finding `json:"findings"`
}

// String prints the procedure, and then a line for each finding.
func (d Decision) String() string {
	lines := []string{d.Procedure.String()}
	for _, f := range d.Findings {
		lines = append(lines, f.String())
	}
	return strings.Join(lines, "\n")
}

// Finding is what becomes of one trade. Only a unilateral request turns on the price, so only
// that fills in the working.
type Finding struct {
	Trade  trading.Trade `json:"trade"`
	Busted bool          `json:"busted"`

	Theoretical price.Price `json:"theoretical,omitzero"`
	// Deviation is the trade's distance from Theoretical, cut to eight decimals for display.
	Deviation price.Percent `json:"deviation,omitzero"`
	Threshold Threshold     `json:"threshold,omitzero"`
	// Range is the no-cancel range, which is what decides.
	Range price.Band `json:"range,omitzero"`
}

// String reads like "trade 2 at 11.01 busted: 10.1% from 10.00, where 10% allows 9.00 to 11.00".
func (f Finding) String() string {
	outcome := "upheld"
	if f.Busted {
		outcome = "busted"
	}
	s := fmt.Sprintf("trade %d at %s %s", f.Trade.Number, f.Trade.Price, outcome)
	if f.Theoretical.IsZero() {
		return s
	}
	return fmt.Sprintf("%s: %s from %s, where %s allows %s", s, f.Deviation, f.Theoretical, f.Threshold, f.Range)
}

// Decide judges a request about an instrument of that class, or refuses it as [Rules.Check] does.
// It is for the caller to record the busts, for instance with [Records.Apply].
func (r Rules) Decide(class trading.Class, request Request, received time.Time, register Register) (Decision, error) {
	var f faults.List
	f.Require(class.IsValid(), "the class is missing or unknown")
	f.Require(request.Procedure != Unilateral || request.Theoretical.IsPositive(), "Theoretical must be above zero")
	if err := f.Err("request"); err != nil {
		return Decision{}, err
	}
	records, err := r.admit(request, received, register)
	if err != nil {
		return Decision{}, err
	}
	findings := make([]Finding, len(records))
	for i, record := range records {
		findings[i] = Finding{Trade: record.Trade, Busted: true}
		if request.Procedure == Unilateral {
			findings[i] = r.Thresholds.judge(class, request.Theoretical, record.Trade)
		}
	}
	return Decision{request.Procedure, findings}, nil
}

// judge needs both prices above zero, so that their difference cannot overflow.
func (t Table) judge(class trading.Class, theoretical price.Price, trade trading.Trade) Finding {
	band, distance := t.Range(class, theoretical), trade.Price.Units()-theoretical.Units()
	return Finding{
		Trade: trade, Busted: !band.Contains(trade.Price),
		Theoretical: theoretical, Threshold: t.Threshold(class, theoretical), Range: band,
		Deviation: price.Ratio(uint64(max(distance, -distance)), uint64(theoretical.Units())),
	}
}
