package market

import (
	"encoding/json"

	"github.com/hicert-go/hicert/trading"
)

// listRow reads a stored [List] with its currency as it was written. JSON turns "eur" into "EUR", but a
// journal may hold a keyed List that was refused for its "eur", and a replay must refuse it again.
func listRow(code byte, name string) kind {
	k := row(code, name, venueOnly[List])
	k.unpack = func(data []byte) (Command, error) {
		command, err := k.fromJSON(data)
		if err != nil {
			return nil, err
		}
		var written struct{ Instrument struct{ Currency string } }
		if err := json.Unmarshal(data, &written); err != nil {
			return nil, err
		}
		list := command.(List)
		list.Instrument.Currency = trading.Currency(written.Instrument.Currency)
		return list, nil
	}
	return k
}
