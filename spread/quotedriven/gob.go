package quotedriven

import (
	"encoding/json"

	"github.com/hicert-go/hicert/internal/stored"
)

// GobEncode lets encoding/gob write t, as its JSON.
func (t QuantityTable) GobEncode() ([]byte, error) { return json.Marshal(t) }

// GobDecode reads what [QuantityTable.GobEncode] writes.
func (t *QuantityTable) GobDecode(data []byte) error { return stored.FromJSON(t, data) }

// GobEncode lets encoding/gob write t, as its JSON.
func (t SpreadTable) GobEncode() ([]byte, error) { return json.Marshal(t) }

// GobDecode reads what [SpreadTable.GobEncode] writes.
func (t *SpreadTable) GobDecode(data []byte) error { return stored.FromJSON(t, data) }
