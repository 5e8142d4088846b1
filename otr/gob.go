package otr

import (
	"encoding/json"

	"github.com/hicert-go/hicert/internal/stored"
)

// GobEncode lets encoding/gob write t, as its JSON.
func (t Table) GobEncode() ([]byte, error) { return json.Marshal(t) }

// GobDecode reads what [Table.GobEncode] writes.
func (t *Table) GobDecode(data []byte) error { return stored.FromJSON(t, data) }

// GobEncode lets encoding/gob write t, as its JSON.
func (t CapacityTable) GobEncode() ([]byte, error) { return json.Marshal(t) }

// GobDecode reads what [CapacityTable.GobEncode] writes.
func (t *CapacityTable) GobDecode(data []byte) error { return stored.FromJSON(t, data) }
