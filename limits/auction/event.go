package auction

import (
	"fmt"

	"github.com/hicert-go/hicert/internal/enum"
)

// Event is a change, or the end of an intermediate period that brought none.
type Event struct {
	Kind  Kind  `json:"kind"`
	Cause Cause `json:"cause"`
	// State is the share just after. Its Date is the day on which the change took effect, which
	// for the end of a period is the first day of the next.
	State State `json:"state"`
}

// String prints e as "2026-03-01 widened (minimum-missed): observation 2 at 10.00, entry …".
func (e Event) String() string {
	return fmt.Sprintf("%s %s (%s): %s", e.State.Date, e.Kind, e.Cause, e.State)
}

// Kind is what happened.
type Kind uint8

// The kinds of event. During an intervention, the first four are about the ordinary limits
// beneath it, while the event's State shows the venue's.
const (
	Widened            Kind = iota + 1 // the limits grew by the issuer's next step
	Held                               // the limits stay as they were
	SteppedBack                        // the limits are again those of the period before
	Doubled                            // the limits doubled
	ObservationStarted                 // a new average reference price, with everything reset
	ControlStarted                     // the cause says where the reference price comes from
	ExtensionStarted                   // the limits stay until the reference threshold is reached
	Changed                            // the issuer's notice took effect
	Lapsed                             // the observation period ended before the notice was due
	Intervened                         // the venue's own limits are in force
	Restored                           // they no longer are
)

var kinds = enum.New[Kind]("kind", "", "widened", "held", "stepped-back", "doubled", "observation-started",
	"control-started", "extension-started", "changed", "lapsed", "intervened", "restored")

// String returns the name of k.
func (k Kind) String() string { return kinds.String(k) }

// MarshalText returns the name of k.
func (k Kind) MarshalText() ([]byte, error) { return kinds.Marshal(k) }

// UnmarshalText reads a name, in any case.
func (k *Kind) UnmarshalText(text []byte) error { return kinds.Unmarshal(k, text) }

// Cause is why it happened.
type Cause uint8

// The causes, each with the kinds of event that it leads to.
const (
	MinimumMissed    Cause = iota + 1 // Widened, Doubled
	IssuerAsked                       // Widened: see [Share.AskWidening]
	CumulativeMissed                  // Held
	NothingNarrower                   // Held: no period before, or its limits were no narrower
	AverageOutside                    // Held: the period's average price is beyond the earlier limits
	AverageInside                     // SteppedBack
	MinimumReached                    // Held: in this intermediate control period or an earlier one
	ReferenceReached                  // ObservationStarted
	LiquidityMet                      // ObservationStarted
	SellersPrevail                    // ControlStarted, at the lowest sell order's price
	BuyersPrevail                     // ControlStarted, at the highest buy order's price
	IssuerPrice                       // ControlStarted: see [Share.OfferReference]
	NoPrevalence                      // ControlStarted, at the same price
	LiquidityMissed                   // ExtensionStarted
	RatesNotice                       // Changed, Lapsed: see [Share.ChangeRates]
	RevisionNotice                    // Changed, Lapsed: see [Share.Revise]
	VenueDecision                     // Intervened, Restored: see [Share.Intervene]
)

var causes = enum.New[Cause]("cause", "", "minimum-missed", "issuer-asked", "cumulative-missed", "nothing-narrower",
	"average-outside", "average-inside", "minimum-reached", "reference-reached", "liquidity-met", "sellers-prevail",
	"buyers-prevail", "issuer-price", "no-prevalence", "liquidity-missed", "rates-notice", "revision-notice", "venue-decision")

// String returns the name of c.
func (c Cause) String() string { return causes.String(c) }

// MarshalText returns the name of c.
func (c Cause) MarshalText() ([]byte, error) { return causes.Marshal(c) }

// UnmarshalText reads a name, in any case.
func (c *Cause) UnmarshalText(text []byte) error { return causes.Unmarshal(c, text) }
