package book

import (
	"bytes"
	"encoding/json"

	"github.com/hicert-go/hicert/internal/lenient"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Listing is the terms of an instrument that the venue makes public (art. 3, Trading Guide §2, §5).
// Whatever it leaves out follows from the rules and the reference price.
type Listing struct {
	// Instrument has the latest reference price, and the minimum quantity in force.
	Instrument trading.Instrument `json:"instrument"`
	// Notice and MaxSpread are the venue's exceptions for this instrument, if it has made any.
	Notice    *Notice       `json:"notice,omitzero"`
	MaxSpread price.Percent `json:"maxSpread,omitzero"`
}

// Published is the JSON of a [Listing]. As text it keeps an [Event] small, and comparable with ==.
type Published string

// Listing returns the terms, and false if there are none.
func (p Published) Listing() (Listing, bool) {
	var l Listing
	if p == "" || lenient.Unmarshal([]byte(p), &l) != nil {
		return Listing{}, false
	}
	return l, true
}

// MarshalJSON returns the listing as an object, or null.
func (p Published) MarshalJSON() ([]byte, error) {
	if p == "" {
		return []byte("null"), nil
	}
	return []byte(p), nil
}

// UnmarshalJSON reads what [Published.MarshalJSON] writes.
func (p *Published) UnmarshalJSON(data []byte) error {
	var l *Listing
	if err := lenient.Unmarshal(data, &l); err != nil || l == nil {
		return err
	}
	var compact bytes.Buffer
	err := json.Compact(&compact, data)
	*p = Published(compact.String())
	return err
}
