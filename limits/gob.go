package limits

import (
	"encoding/json"

	"github.com/hicert-go/hicert/internal/stored"
)

// GobEncode lets encoding/gob write l, as its text.
func (l Limit) GobEncode() ([]byte, error) { return l.MarshalText() }

// GobDecode reads what [Limit.GobEncode] writes.
func (l *Limit) GobDecode(data []byte) error { return l.UnmarshalText(data) }

// GobEncode lets encoding/gob write t, as its JSON.
func (t Table) GobEncode() ([]byte, error) { return json.Marshal(t) }

// GobDecode reads what [Table.GobEncode] writes.
func (t *Table) GobDecode(data []byte) error { return stored.FromJSON(t, data) }
