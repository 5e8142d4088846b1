package book

import "github.com/hicert-go/hicert/internal/enum"

// Kind says what an [Event] is, and so which of its fields are set. Later releases may add kinds.
type Kind uint8

// The kinds of event, each with the fields that it sets.
const (
	Accepted     Kind = iota + 1 // Order, Open
	Modified                     // Order, Open, Replaced
	Cancelled                    // Order, Open (the quantity cancelled), Cause
	Traded                       // Trade
	Quoted                       // Quote
	Unquoted                     // Quote (what was left of it), Cause
	RFEOpened                    // RFE
	RFEClosed                    // RFE, Result; in a market, Conditions
	PhaseChanged                 // Phase; Cause if suspended
	DynamicSet                   // Price, on a refresh or by the venue; a trade sets it too
	StaticSet                    // Price, by the venue
	ReferenceSet                 // Price, which is the static and the dynamic price too
	Breached                     // Price of the trade that Limit 2 stopped; MayDeclareStress
	TermsChanged                 // in a market, Terms
	LevelChanged                 // Level, of the orders alone; see [WithLevels]

	// Only a market gives these.

	Listed           // Phase, Terms
	Busted           // Trade, Cause
	Upheld           // Trade
	StressChanged    // Conditions
	ExemptionChanged // Conditions
	// TooLate says that a knock-out could not bust Trade, nor the earlier trades that it covers,
	// because they have settled (art. 21). It sets Trade and Cause.
	TooLate
	Freed // none: the market has forgotten a delisted instrument
	Noted // Note: the host's own text, which has no ISIN and is for the venue alone
)

var kinds = enum.New[Kind]("kind", "", "accepted", "modified", "cancelled", "traded", "quoted", "unquoted",
	"rfe-opened", "rfe-closed", "phase", "dynamic", "static", "reference", "breached", "terms", "level",
	"listed", "busted", "upheld", "stress", "exempt", "too-late", "freed", "noted")

// String returns the name of k.
func (k Kind) String() string { return kinds.String(k) }

// MarshalText returns the name of k.
func (k Kind) MarshalText() ([]byte, error) { return kinds.Marshal(k) }

// UnmarshalText reads a name, in any case.
func (k *Kind) UnmarshalText(text []byte) error { return kinds.Unmarshal(k, text) }

// Cause is why an order was cancelled, a quote removed, trading suspended or a trade busted.
type Cause uint8

// The causes.
const (
	CauseRequested    Cause = iota + 1 // the member asked for it
	CauseIOC                           // the rest of an IOC order
	CauseFOK                           // a FOK order that could not fill
	CauseExpired                       // a good-till order's time came
	CauseOutsideQuote                  // after an RFE, it would have traded outside the quote (art. 15)
	CauseLimit2                        // a breach of Limit 2 (art. 19)
	CauseClose                         // the close
	CauseDelisted                      // the delisting
	CauseTimeout                       // the Specialist did not answer an RFE
	CauseKillSwitch                    // [Book.CancelAll]
	CauseHalt                          // [Book.Halt]
	CauseMistrade                      // art. 22
	CauseKnockOut                      // art. 21
	CauseOutage                        // the venue was down
)

var causes = enum.New[Cause]("cause", "", "requested", "ioc", "fok", "expired", "outside-quote", "limit2",
	"close", "delisted", "timeout", "kill-switch", "halt", "mistrade", "knock-out", "outage")

// String returns the name of c.
func (c Cause) String() string { return causes.String(c) }

// MarshalText returns the name of c.
func (c Cause) MarshalText() ([]byte, error) { return causes.Marshal(c) }

// UnmarshalText reads a name, in any case.
func (c *Cause) UnmarshalText(text []byte) error { return causes.Unmarshal(c, text) }
