package breaker

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Kind is what an [Event] reports.
type Kind uint8

// The kinds. Cancelled is for the owner of the order alone, and the others are public.
const (
	Suspended Kind = iota + 1 // a trade would have broken a limit (sospensione automatica)
	Cancelled                 // the host must remove what is left of the order that caused it
	Extended                  // the venue has put off the end
	Resumed                   // continuous trading is back
)

var kinds = enum.New[Kind]("kind", "", "suspended", "cancelled", "extended", "resumed")

// String returns the name of k.
func (k Kind) String() string { return kinds.String(k) }

// MarshalText returns the name of k.
func (k Kind) MarshalText() ([]byte, error) { return kinds.Marshal(k) }

// UnmarshalText reads a name, in any case.
func (k *Kind) UnmarshalText(text []byte) error { return kinds.Unmarshal(k, text) }

// Event is something that a [Breaker] did.
type Event struct {
	Kind Kind      `json:"kind"`
	Time time.Time `json:"time"`
	// Until is when trading is to resume, on Suspended and Extended. Zero is until further notice.
	Until time.Time `json:"until,omitzero"`

	// On Cancelled: the order, with the quantity to cancel in Open; the price at which it would
	// have traded; and the limits that this broke.
	Order  trading.Party `json:"order,omitzero"`
	Price  price.Price   `json:"price,omitzero"`
	Limit1 bool          `json:"limit1,omitzero"`
	Limit2 bool          `json:"limit2,omitzero"`
}

// String prints e in Rome time, as in "10:00:00 suspended until 10:02:00".
func (e Event) String() string {
	s := clock(e.Time) + " " + e.Kind.String()
	switch e.Kind {
	case Suspended, Extended:
		return s + " " + until(e.Until)
	case Cancelled:
		broken := "both limits"
		if !e.Limit2 {
			broken = "Limit 1"
		} else if !e.Limit1 {
			broken = "Limit 2"
		}
		return fmt.Sprintf("%s %d of %s: %s is beyond %s", s, e.Order.Open, e.Order, e.Price, broken)
	default:
		return s
	}
}

func clock(t time.Time) string { return t.In(calendar.Rome()).Format("15:04:05.999999999") }

func until(t time.Time) string {
	if t.IsZero() {
		return "until further notice"
	}
	return "until " + clock(t)
}
