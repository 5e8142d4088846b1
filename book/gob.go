package book

import (
	"encoding/json"

	"github.com/hicert-go/hicert/internal/stored"
)

// GobEncode lets encoding/gob write r, as its JSON. Like JSON, it refuses a rule that is not a table.
func (r Rules) GobEncode() ([]byte, error) { return json.Marshal(r) }

// GobDecode reads what [Rules.GobEncode] writes.
func (r *Rules) GobDecode(data []byte) error { return stored.FromJSON(r, data) }

// GobEncode lets encoding/gob write n, as its JSON. Left to itself, gob would turn an empty list of
// refreshes, which means none, into nil, which means the usual ones.
func (n Notice) GobEncode() ([]byte, error) { return json.Marshal(n) }

// GobDecode reads what [Notice.GobEncode] writes.
func (n *Notice) GobDecode(data []byte) error { return stored.FromJSON(n, data) }
