package admission

import (
	"encoding/json"

	"github.com/hicert-go/hicert/internal/stored"
)

// GobEncode lets encoding/gob write r, as its JSON.
func (r Register) GobEncode() ([]byte, error) { return json.Marshal(r) }

// GobDecode reads what [Register.GobEncode] writes.
func (r *Register) GobDecode(data []byte) error { return stored.FromJSON(r, data) }
